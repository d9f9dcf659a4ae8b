// Finds a query's widgets in a tree, and the near ones when there are none.
import { describeWidget } from "./outline.js";
import { matches, normalize, type Query, type QueryStep, type RoleOptions } from "./query.js";
import { LABELLED_ROLES } from "./roles.js";
import type { Widget } from "./widget.js";

export interface Matches {
  readonly widgets: readonly Widget[];
  /** Lines that list the widgets, or if there are none, those that come nearest. */
  list(): Promise<string>;
}

const MOST_LISTED = 8;
const COMPARED_CHARACTERS = 200;

/** @param windowIdOf The id of the program's window that shows a top-level widget. */
export async function match(
  windows: readonly Widget[],
  query: Query,
  windowIdOf: (window: Widget) => Promise<number | undefined>,
): Promise<Matches> {
  let found: readonly Widget[] | undefined;
  for (const step of query) {
    const before = found ?? windows;
    const searches = step.kind.startsWith("getBy");
    const pool = searches ? within(before, found === undefined) : before;
    found = await take(step, pool, windowIdOf);
    if (found.length === 0) return { widgets: [], list: async () => listOf(await nearest(step, pool)) };
  }
  const widgets = found ?? windows;
  return { widgets, list: () => listOf(widgets) };
}

function within(roots: readonly Widget[], inclusive: boolean): Widget[] {
  const [all, found] = [new Set(roots), [] as Widget[]];
  for (const root of roots) {
    if (root.parent?.lineage.some((ancestor) => all.has(ancestor))) continue;
    if (inclusive) found.push(root);
    root.descendants(found);
  }
  return found;
}

async function take(
  step: QueryStep,
  pool: readonly Widget[],
  windowIdOf: (window: Widget) => Promise<number | undefined>,
): Promise<Widget[]> {
  switch (step.kind) {
    case "window":
      return keep(pool, async (window) => (await windowIdOf(window)) === step.subject);
    case "nth":
      return pool.slice(step.subject).slice(0, step.subject < -pool.length ? 0 : 1);
    case "filter": {
      const { hasText = "", hasNotText } = step.subject;
      return keep(pool, async (widget) => {
        const text = await widget.text();
        return matches(text, hasText) && (hasNotText === undefined || !matches(text, hasNotText));
      });
    }
    case "getByRole": {
      const { name, exact } = step.options;
      const ofRole = pool.filter((widget) => widget.role === step.subject && hasStates(widget, step.options));
      return name === undefined
        ? ofRole
        : keep(ofRole, async (widget) => matches(await widget.name(), name, exact));
    }
    case "getByText": {
      const all = await keep(pool, async (widget) =>
        matches(await widget.text(), step.subject, step.options.exact),
      );
      const holders = new Set(all.flatMap((widget) => widget.parent?.lineage ?? []));
      return all.filter((widget) => !holders.has(widget));
    }
    case "getByLabel": {
      const isLabelled = async (widget: Widget): Promise<boolean> =>
        (await Promise.all([widget.name(), widget.label()])).some(
          (label) => label !== "" && matches(label, step.subject, step.options.exact),
        );
      // AT-SPI does not say whether a button's name is a label or its text, so controls come first.
      const controls = await keep(
        pool.filter(({ role }) => LABELLED_ROLES.has(role)),
        isLabelled,
      );
      return controls.length > 0
        ? controls
        : keep(
            pool.filter(({ role, parent }) => parent && role !== "text"),
            isLabelled,
          );
    }
  }
}

function hasStates(widget: Widget, { checked, disabled, expanded, pressed, selected }: RoleOptions): boolean {
  return [
    [checked, widget.checked],
    [pressed, widget.checked],
    [disabled, !widget.enabled],
    [expanded, widget.is("expanded")],
    [selected, widget.is("selected")],
  ].every(([wanted, actual]) => wanted === undefined || wanted === actual);
}

async function keep(pool: readonly Widget[], test: (widget: Widget) => Promise<boolean>): Promise<Widget[]> {
  const verdicts = await Promise.all(pool.map(test));
  return pool.filter((_, index) => verdicts[index]);
}

async function nearest(step: QueryStep, pool: readonly Widget[]): Promise<readonly Widget[]> {
  if (!("options" in step)) return pool;
  const wanted = (step.kind === "getByRole" ? step.options.name : step.subject) ?? "";
  const pairs = pairsOf(typeof wanted === "string" ? wanted : wanted.source);
  const scored = pool.map(async (widget) => {
    const { role } = widget;
    const name = await widget.name();
    const own = pairsOf(name);
    const likeness = (2 * [...pairs].filter((pair) => own.has(pair)).length) / (pairs.size + own.size);
    const fits = step.kind === "getByLabel" ? LABELLED_ROLES.has(role) : role === step.subject;
    const plain = ["generic", "group", "scrollbar", "separator"].includes(role);
    const worthListing = fits || name !== "" || !plain;
    return {
      widget,
      score: worthListing ? 1 + likeness + (fits ? 0.6 : 0) + (role === "text" ? 0 : 0.01) : 0,
    };
  });
  const ranked = (await Promise.all(scored))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  return ranked.map(({ widget }) => widget);
}

/** Two texts are alike as far as they share pairs of letters. */
function pairsOf(text: string): Set<string> {
  const padded = ` ${normalize(text.slice(0, COMPARED_CHARACTERS)).toLowerCase()} `;
  return new Set(Array.from({ length: padded.length - 1 }, (_, index) => padded.slice(index, index + 2)));
}

async function listOf(widgets: readonly Widget[]): Promise<string> {
  const lines = await Promise.all(widgets.slice(0, MOST_LISTED).map(describeWidget));
  if (widgets.length > MOST_LISTED) lines.push(`and ${widgets.length - MOST_LISTED} more`);
  return lines.map((line) => `\n  ${line}`).join("");
}
