// The generated files that both sides share.
import { camelCase, pascalCase } from "./names.js";
import type { ArgumentType, Interface, Message } from "./parse.js";

const SIGNATURE_LETTERS: Record<ArgumentType, string> = {
  int: "i",
  uint: "u",
  fixed: "f",
  string: "s",
  object: "o",
  new_id: "n",
  array: "a",
  fd: "h",
};

export function emitInterfaceTable(interfaces: readonly Interface[]): string {
  const row = ({ name, since, args, destructor }: Message): unknown[] => [
    name,
    (since > 1 ? since : "") +
      args.map((arg) => (arg.nullable ? "?" : "") + SIGNATURE_LETTERS[arg.type]).join(""),
    args.map((arg) => interfaces.findIndex((other) => other.name === arg.interface)),
    destructor,
  ];
  const rows = interfaces.map(({ name, version, requests, events }) =>
    JSON.stringify([name, version, requests.map(row), events.map(row)]),
  );
  return `import type { InterfaceRow } from "../interface.js";

export const INTERFACE_TABLE: readonly InterfaceRow[] = [
  ${rows.join(",\n  ")},
];
`;
}

export function emitEnums(interfaces: readonly Interface[]): string {
  return interfaces
    .flatMap((owner) =>
      owner.enums.map(({ name, entries }) => {
        const members = entries.map(
          (entry) => `  ${JSON.stringify(camelCase(entry.name))}: ${entry.value},\n`,
        );
        return `export const ${pascalCase(`${owner.name}_${name}`)} = {\n${members.join("")}} as const;\n`;
      }),
    )
    .join("\n");
}
