import { lazyAddon, type Shared } from "../system/addons.js";
import { INTERFACE_TABLE } from "./generated/interfaces.js";
import type { InterfaceRow } from "./interface.js";
import type { RelayOutcome, RelayPlan, RelayTargets } from "./relay.js";

/** An argument as the addon takes it: objects are handles. Descriptors are duplicated, not taken. */
export type WireValue = number | string | null | ArrayBufferView;

/** Takes a batch of incoming messages. The words are valid only during the call. */
export type Receiver = (words: Int32Array, count: number) => void;

/** Calls on a handle that is gone do nothing. */
export interface NativeServer {
  /** Readable when `dispatch` has work. */
  fd(): number;
  dispatch(): void;
  /** Also delivers the notices of clients that are gone. */
  flush(): void;
  /** Audience zero is everyone. */
  addGlobal(interfaceIndex: number, audience: number): number;
  /** Tells its audience that it is gone. It can still be bound until it is destroyed. */
  withdrawGlobal(global: number): void;
  destroyGlobal(global: number): void;
  admit(client: number, audience: number): void;
  /** Takes the descriptor, unless it throws. */
  addClient(fd: number): number;
  describeClient(client: number): { pid: number; fd: number } | undefined;
  destroyClient(client: number): void;
  logClient(client: number, log: NativeMessageLog): void;
  createResource(client: number, interfaceIndex: number, version: number): number;
  destroyResource(resource: number): void;
  resourceId(resource: number): number;
  send(resource: number, opcode: number, ...values: WireValue[]): void;
  postError(client: number, resource: number, code: number, text: string): void;
  /** Dispatches without JavaScript while a relay runs. */
  filter(): Shared<"filter">;
  startRelay(plan: RelayPlan): number;
  hostReady(relay: number): void;
  /** Gives up one of the locks that a buffer had when the relay started. */
  unlockRelayed(relay: number, buffer: number): void;
  /** The requests that it had kept come with the next batch. */
  finishRelay(relay: number): RelayOutcome;
  close(): void;
}

export interface NativeConnection {
  /** Returns whether the connection still works. */
  dispatch(read: boolean): boolean;
  /** Leaves the reading to a thread. Returns a descriptor that is readable when there may be events to dispatch. */
  readInThread(): number;
  /** Returns whether the socket is full. */
  flush(): boolean;
  send(proxy: number, opcode: number, ...values: WireValue[]): void;
  create(
    proxy: number,
    opcode: number,
    interfaceIndex: number,
    version: number,
    ...values: WireValue[]
  ): number;
  destroy(proxy: number): void;
  address(proxy: number): bigint;
  failure(): { message: string; code?: number; interface?: string } | undefined;
  /** Dispatches without JavaScript while a relay runs. */
  filter(): Shared<"filter">;
  /** It lasts as long as the relay that it is given to. */
  openRelayOutput(targets: RelayTargets): Shared<"relay output">;
  close(): void;
}

/** Both give a JSON array and a comma for each message. */
export interface NativeMessageLog {
  recent(): string;
  takeUnread(): string;
}

interface WaylandAddon {
  MessageLog: new (keepsUnread: boolean) => NativeMessageLog;
  defineInterfaces(table: readonly InterfaceRow[]): void;
  Server: new (receiver: Receiver) => NativeServer;
  /** Takes the descriptor. */
  Connection: new (
    fd: number,
    receiver: Receiver,
  ) => NativeConnection;
}

const load = lazyAddon<WaylandAddon>("wayland");
let defined = false;

export function waylandAddon(): WaylandAddon {
  if (!defined) load().defineInterfaces(INTERFACE_TABLE);
  defined = true;
  return load();
}
