import { INTERFACE_TABLE } from "./generated/interfaces.js";

/** The signature is libwayland's. `types` holds each argument's position in the table, or -1. */
type MessageRow = readonly [name: string, signature: string, types: readonly number[], destructor: boolean];

export type InterfaceRow = readonly [
  name: string,
  version: number,
  requests: readonly MessageRow[],
  events: readonly MessageRow[],
];

export interface Message {
  readonly name: string;
  /** The name of its handler. */
  readonly method: string;
  /** A letter of libwayland's for each argument. */
  readonly letters: string;
  readonly types: readonly number[];
  readonly destructor: boolean;
}

export interface Interface {
  readonly name: string;
  /** The latest version that the binding has. */
  readonly version: number;
  readonly requests: readonly Message[];
  readonly events: readonly Message[];
}

const described: Interface[] = [];

/** The interface at a position of the generated table. */
export function interfaceAt(index: number): Interface {
  described[index] ??= describe(index);
  return described[index];
}

function describe(index: number): Interface {
  const row = INTERFACE_TABLE[index];
  if (!row) throw new RangeError(`There is no Wayland interface number ${index}.`);
  const [name, version, requests, events] = row;
  return { name, version, requests: requests.map(describeMessage), events: events.map(describeMessage) };
}

function describeMessage([name, signature, types, destructor]: MessageRow): Message {
  const method = name.replace(/_(.)/g, (_match, letter: string) => letter.toUpperCase());
  return { name, method, letters: signature.replace(/[\d?]/g, ""), types, destructor };
}
