// A misspelt option would otherwise do nothing, and say nothing.

/** Names every option of a call. The compiler keeps it complete. */
export type OptionNames<Options> = Readonly<Record<keyof Options, true>>;

const MOST_WARNINGS = 100;
const LONGEST_NAME = 60;
const seen = new WeakSet<object>();
const warned = new Set<string>();

/**
 * Warns once for each name that is not known. Only the first look at an object counts, so a call names all its
 * options here and can then pass the same object on to code that knows fewer.
 */
export function warnOfUnknown<Options extends object>(
  options: Options | undefined,
  known: OptionNames<NoInfer<Options>>,
): void {
  if (typeof options !== "object" || options === null || seen.has(options)) return;
  // An instance of a class has fields of its own.
  if (Object.getPrototypeOf(Object.getPrototypeOf(options) ?? Object.prototype)) return;
  seen.add(options);
  for (const key of Object.keys(options)) {
    if (Object.hasOwn(known, key) || Reflect.get(options, key) === undefined) continue;
    const name = key.slice(0, LONGEST_NAME);
    if (warned.has(name) || warned.size >= MOST_WARNINGS) continue;
    warned.add(name);
    const names = Object.keys(known);
    const [nearest] = names.toSorted((a, b) => distance(name, a) - distance(name, b));
    process.emitWarning(
      `The option ${JSON.stringify(name)} is unknown, and is ignored. The nearest is "${nearest}".`,
      {
        code: "MULLION_UNKNOWN_OPTION",
        detail: `This call takes ${names.join(", ")}.`,
      },
    );
  }
}

/** The share of the two names' letters that are not in the longest sequence which they have in common. */
function distance(one: string, other: string): number {
  const [a, b] = [one.toLowerCase(), other.toLowerCase()];
  let row = new Array<number>(b.length + 1).fill(0);
  for (const letter of a) {
    const next = [0];
    for (let at = 0; at < b.length; at++)
      next.push(letter === b[at] ? (row[at] ?? 0) + 1 : Math.max(next[at] ?? 0, row[at + 1] ?? 0));
    row = next;
  }
  return 1 - (2 * (row.at(-1) ?? 0)) / (a.length + b.length);
}
