import { lazyAddon, type Shared } from "../system/addons.js";
import { INTERFACE_TABLE } from "./generated/interfaces.js";
import type { InterfaceRow } from "./interface.js";

/** An argument as the addon takes it: objects are handles. Descriptors are duplicated, not taken. */
export type WireValue = number | string | null | ArrayBufferView;

/** Takes a batch of incoming messages. The words are valid only during the call. */
export type Receiver = (words: Int32Array, count: number) => void;

/** Calls on a handle that is gone do nothing. */
export interface NativeServer {
  /** Readable when `dispatch` has work. */
  fd(): number;
  dispatch(): void;
  /** Also delivers the last requests that were read, and the notices of clients that are gone. */
  flush(): void;
  /** Audience zero is everyone. */
  addGlobal(interfaceIndex: number, audience: number): number;
  /** Tells its audience that it is gone. It can still be bound until it is destroyed. */
  withdrawGlobal(global: number): void;
  destroyGlobal(global: number): void;
  admit(client: number, audience: number): void;
  /** Takes the descriptor, unless it throws. */
  addClient(fd: number, objects: Int32Array, time: Shared<"time">): number;
  describeClient(client: number): { pid: number; fd: number } | undefined;
  destroyClient(client: number): void;
  logClient(client: number, log: NativeMessageLog): void;
  createResource(client: number, interfaceIndex: number, version: number): number;
  destroyResource(resource: number): void;
  resourceId(resource: number): number;
  send(resource: number, opcode: number, ...values: WireValue[]): void;
  postError(client: number, resource: number, code: number, text: string): void;
  /** Dispatches, and leaves JavaScript alone if only the requests of frames have come. */
  filter(): Shared<"filter">;
  /** Has native code handle a wl_surface's frames. `subject` is told when a flush leaves something to deliver. */
  serveSurface(resource: number, picture: Shared<"picture">, subject: number): Shared<"surface">;
  serveBuffer(resource: number, buffer: Shared<"buffer">): void;
  setUrgency(interfaceIndex: number, opcode: number, urgency: number): void;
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
  /** Dispatches, and leaves JavaScript alone if only sinks had events. */
  filter(): Shared<"filter">;
  openSink(options: SinkOptions, dmabufParamsIndex: number): Shared<"sink">;
  setHostScale(sink: Shared<"sink">, scale: number): void;
  close(): void;
}

/** Both give a JSON array and a comma for each message. */
export interface NativeMessageLog {
  recent(): string;
  takeUnread(): string;
}

/** Where native/wayland/sink.h shows frames. The bigints are the addresses of proxies. */
export interface SinkOptions
  extends Readonly<Record<"display" | "surface" | "compositor" | "subcompositor" | "shm", bigint>> {
  readonly dmabuf: bigint | undefined;
  readonly dmabufFormats: readonly { readonly fourcc: number; readonly modifier: bigint }[];
  readonly takesXbgr: boolean;
  readonly slowWithSubsurfaces: boolean;
}

/** native/wayland/surface.h documents these. */
interface SurfaceCalls {
  setAttended(surface: Shared<"surface">, attended: boolean): void;
  pendingBuffer(surface: Shared<"surface">): number;
  hold(
    surface: Shared<"surface">,
    matrix: number[],
    width: number,
    height: number,
    reshaped: boolean,
  ): number;
  merge(surface: Shared<"surface">, earlier: number, later: number): void;
  apply(surface: Shared<"surface">, commit: number): void;
  abandon(surface: Shared<"surface">, commit: number): void;
  wantsFrame(surface: Shared<"surface">): boolean;
  setOutputs(surface: Shared<"surface">, outputs: number[]): void;
  setClock(surface: Shared<"surface">, view: number, origin: number): void;
  setSpareBuffers(surface: Shared<"surface">, spare: boolean): void;
}

interface WaylandAddon extends SurfaceCalls {
  MessageLog: new (keepsUnread: boolean) => NativeMessageLog;
  /** native/wayland/time-share.h documents these two. */
  createTimeShare(): Shared<"time">;
  spendTime(time: Shared<"time">, milliseconds: number): number;
  defineInterfaces(table: readonly InterfaceRow[]): void;
  Server: new (receiver: Receiver) => NativeServer;
  /** Takes the descriptor. */
  Connection: new (
    fd: number,
    receiver: Receiver,
    paced: boolean,
  ) => NativeConnection;
}

const load = lazyAddon<WaylandAddon>("wayland");
let defined = false;

export function waylandAddon(): WaylandAddon {
  if (!defined) load().defineInterfaces(INTERFACE_TABLE);
  defined = true;
  return load();
}
