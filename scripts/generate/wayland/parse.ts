// Reads protocol XML into the model that the emitters share.
import { readFileSync } from "node:fs";
import { XMLParser } from "fast-xml-parser";
import type { ProtocolSource } from "./protocols.js";

export type ArgumentType = "int" | "uint" | "fixed" | "string" | "object" | "new_id" | "array" | "fd";

export interface Argument {
  readonly name: string;
  readonly type: ArgumentType;
  readonly interface: string | undefined;
  readonly nullable: boolean;
}

export interface Message {
  readonly name: string;
  readonly since: number;
  readonly destructor: boolean;
  readonly args: readonly Argument[];
}

export interface Enumeration {
  readonly name: string;
  readonly entries: readonly { readonly name: string; readonly value: number }[];
}

export interface Interface {
  readonly name: string;
  readonly version: number;
  readonly requests: readonly Message[];
  readonly events: readonly Message[];
  readonly enums: readonly Enumeration[];
}

interface Element {
  name: string;
}

interface MessageElement extends Element {
  since?: string;
  type?: string;
  arg?: (Element & { type: ArgumentType; interface?: string; "allow-null"?: string })[];
}

interface InterfaceElement extends Element {
  version: string;
  request?: MessageElement[];
  event?: MessageElement[];
  enum?: (Element & { entry: (Element & { value: string })[] })[];
}

const REPEATED = new Set(["interface", "request", "event", "arg", "enum", "entry"]);
const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  isArray: (name, _path, _isLeaf, isAttribute) => !isAttribute && REPEATED.has(name),
});

export function parseProtocol(path: string, wanted: ProtocolSource["version"]): Interface[] {
  const elements: InterfaceElement[] = parser.parse(readFileSync(path, "utf8")).protocol.interface;
  return elements.flatMap((element) => {
    const version = typeof wanted === "number" ? wanted : wanted[element.name];
    if (version === undefined) return [];
    if (Number.isFinite(version) && Number(element.version) < version) {
      throw new Error(
        `${path} has ${element.name} version ${element.version}, and Mullion needs ${version}. ` +
          "Install libwayland 1.21 and wayland-protocols 1.31, or later ones.",
      );
    }
    return [parseInterface(element, Math.min(version, Number(element.version)))];
  });
}

function parseInterface(element: InterfaceElement, version: number): Interface {
  const upToVersion = (messages: MessageElement[] = []): MessageElement[] =>
    messages.filter(({ since }) => Number(since ?? 1) <= version);
  return {
    name: element.name,
    version,
    requests: upToVersion(element.request).map(parseMessage),
    events: upToVersion(element.event).map(parseMessage),
    // Enums are kept whole. They take no opcode, and a later release may give an old one a `since`.
    enums: (element.enum ?? []).map(({ name, entry }) => ({
      name,
      entries: entry.map(({ name, value }) => ({ name, value: Number(value) })),
    })),
  };
}

function parseMessage(element: MessageElement): Message {
  return {
    name: element.name,
    since: Number(element.since ?? 1),
    destructor: element.type === "destructor",
    args: (element.arg ?? []).flatMap(({ name, type, interface: target, "allow-null": nullable }) => {
      const argument = { name, type, interface: target, nullable: nullable === "true" };
      if (type !== "new_id" || target) return [argument];
      // On the wire, a new object of no fixed interface follows its interface's name and its version.
      return [
        { ...argument, name: "interface_name", type: "string" as const },
        { ...argument, name: "version", type: "uint" as const },
        argument,
      ];
    }),
  };
}
