// The types of native/x11. Requests keep xcb's names and the order of its arguments.

import type { Point, Rect } from "../../../geometry.js";
import type { Modifiers } from "../../../keyboard/modifiers.js";
import { lazyAddon, type Shared } from "../../../system/addons.js";
import type { PixelRows } from "../../../system/pixels-addon.js";

export interface DisplayAddress {
  readonly name: string;
  /** An MIT-MAGIC-COOKIE-1. Without one, xcb looks in this process's own authority file. */
  readonly cookie: Uint8Array | undefined;
}

export interface ServerFacts {
  readonly fd: number;
  /** Of the xcb_connection_t. */
  readonly address: bigint;
  /** Whether the socket can carry descriptors. */
  readonly isLocal: boolean;
  readonly screen: number;
  readonly root: number;
  /** A visual of depth 24 whose images are "xrgb8888", or zero. */
  readonly visual: number;
  /** Zero if the server lacks MIT-SHM. */
  readonly shmOpcode: number;
  readonly hasXkb: boolean;
  readonly hasXfixes: boolean;
  readonly hasRender: boolean;
}

interface InputFields {
  readonly window: number;
  /** The key code, the button, or how two windows are related. */
  readonly detail: number;
  readonly x: number;
  readonly y: number;
}

export type InputEvent =
  | (InputFields & { type: "key" | "button"; pressed: boolean })
  | (InputFields & { type: "motion" })
  | (InputFields & { type: "crossing"; entered: boolean; mode: number })
  | { type: "focus"; window: number; detail: number; mode: number; focused: boolean };

export interface SelectionRequest {
  readonly type: "selectionRequest";
  readonly window: number;
  readonly requestor: number;
  readonly selection: number;
  readonly target: number;
  readonly property: number;
  readonly time: number;
}

export type WindowEvent =
  | InputEvent
  | SelectionRequest
  | { type: "mapRequest" | "unmap" | "destroy"; window: number }
  | { type: "map"; window: number; overridesRedirect: boolean }
  | { type: "expose"; window: number; following: number }
  | (Rect & { type: "configure"; window: number })
  | (Rect & { type: "configureRequest"; window: number; mask: number })
  | { type: "message"; window: number; kind: number; fromServer: boolean; values: Uint32Array }
  | { type: "property"; window: number; property: number; deleted: boolean }
  | { type: "selectionReady"; window: number; property: number }
  | { type: "selectionOwner"; window: number; owner: number; time: number };

export type ServerEvent =
  | { type: "error"; opcode: number }
  | { type: "modifiers"; modifiers: Modifiers }
  | { type: "keymap" | "keyboardControls" };

export interface Property {
  /** The atom of its type, or zero if there is no such property. */
  readonly kind: number;
  readonly bytesAfter: number;
  readonly value: Buffer;
}

/** Gets undefined if the request failed, and is never called if the connection ends first. */
type OnReply<Reply> = (reply: Reply | undefined) => void;
type Box = [x: number, y: number, width: number, height: number];
type Values = [mask: number, values: Uint32Array | null];

/** The caller answers for each array being as long as the mask or count beside it says. */
export interface Requests {
  createWindow(
    depth: number,
    window: number,
    parent: number,
    ...rest: [...Box, border: number, windowClass: number, visual: number, ...Values]
  ): void;
  changeWindowAttributes(window: number, ...values: Values): void;
  getWindowAttributes(window: number, onReply: OnReply<{ allEventMasks: number }>): void;
  configureWindow(window: number, ...values: Values): void;
  mapWindow(window: number): void;
  translateCoordinates(from: number, to: number, x: number, y: number, onReply: OnReply<Point>): void;
  getGeometry(window: number, onReply: OnReply<Rect>): void;
  grabServer(): void;
  ungrabServer(): void;
  /** Disconnects the client that made the window. */
  killClient(window: number): void;
  /** Of the Composite extension, with manual updates. */
  redirectSubwindows(window: number): void;
  destroyWindow(window: number): void;
  createColormap(allocate: number, colormap: number, window: number, visual: number): void;
  createGc(gc: number, drawable: number, ...values: Values): void;
  freeGc(gc: number): void;
  createPixmap(depth: number, pixmap: number, drawable: number, width: number, height: number): void;
  freePixmap(pixmap: number): void;
  freeCursor(cursor: number): void;
  internAtom(onlyIfExists: number, length: number, name: Uint8Array, onReply: OnReply<number>): void;
  changeProperty(
    mode: number,
    window: number,
    property: number,
    kind: number,
    bits: number,
    count: number,
    data: Uint8Array | Uint32Array,
  ): void;
  getProperty(
    remove: number,
    window: number,
    property: number,
    kind: number,
    firstWord: number,
    words: number,
    onReply: OnReply<Property>,
  ): void;
  setSelectionOwner(owner: number, selection: number, time: number): void;
  convertSelection(
    requestor: number,
    selection: number,
    target: number,
    property: number,
    time: number,
  ): void;
  /** The event is 32 bytes. */
  sendEvent(propagate: number, window: number, mask: number, event: Uint32Array): void;
  getInputFocus(onReply: () => void): void;
  setInputFocus(revertTo: number, window: number, time: number): void;
  grabPointer(
    ownerEvents: number,
    window: number,
    mask: number,
    pointerMode: number,
    keyboardMode: number,
    confineTo: number,
    cursor: number,
    time: number,
    onReply: OnReply<boolean>,
  ): void;
  ungrabPointer(time: number): void;
  forceScreenSaver(mode: number): void;
  warpPointer(from: number, to: number, ...rest: [...Box, toX: number, toY: number]): void;
  /** Read-only. The descriptor stays the caller's. */
  shmAttach(segment: number, fd: number): void;
  shmDetach(segment: number): void;
  /** PutImage, in as many requests as it takes. */
  putPixels(
    drawable: number,
    gc: number,
    depth: number,
    pixels: PixelRows,
    width: number,
    height: number,
  ): void;
  /** Answers with the format of "argb8888". */
  renderQueryPictFormats(onReply: OnReply<number>): void;
  renderCreatePicture(picture: number, drawable: number, format: number, ...values: Values): void;
  renderFreePicture(picture: number): void;
  renderCreateCursor(cursor: number, picture: number, x: number, y: number): void;
  xfixesQueryVersion(major: number, minor: number): void;
  xfixesSelectSelectionInput(window: number, selection: number, mask: number): void;
  xkbUseExtension(major: number, minor: number): void;
  xkbSelectEvents(
    device: number,
    affect: number,
    clear: number,
    selectAll: number,
    affectMap: number,
    map: number,
    details: null,
  ): void;
  xkbPerClientFlags(device: number, change: number, value: number, ...controls: [0, 0, 0]): void;
  xkbGetState(device: number, onReply: OnReply<Modifiers>): void;
  xkbGetControls(
    device: number,
    onReply: OnReply<{ repeats: boolean; delay: number; interval: number }>,
  ): void;
}

/** `receive` has work that the socket will not announce; requests wait for room in the socket. */
export const Chore = { receive: 1, awaitRoom: 2 } as const;

/** Once it has failed or is closed, requests do nothing. */
export interface XcbConnection extends Requests {
  /** `error` is xcb's code for a connection that failed. */
  describe(): ServerFacts | { readonly error: number };
  generateId(): number;
  /** Writes what the socket has room for. Returns bits of `Chore`. */
  flush(): number;
  /** Calls `onEvent` and the callbacks of replies, for a few milliseconds. Says why, if the connection has failed. */
  receive(onEvent: (event: WindowEvent | ServerEvent) => void): "lost" | "overrun" | undefined;
  /** Receives, and leaves JavaScript alone if only sinks had replies. */
  filter(): Shared<"filter">;
  openSink(options: { window: number; hasSharedMemory: boolean }): Shared<"sink">;
  close(): void;
}

/** A connection that is being opened, on a thread of its own. */
interface Greeting {
  abandon(): void;
}

interface X11Addon {
  /** Takes both descriptors, and closes `notice` when it has finished. */
  Greeting: new (
    server: DisplayAddress | number,
    notice: number,
  ) => Greeting;
  Connection: new (finished: Greeting) => XcbConnection;
  /**
   * Pauses a process while our end of its socket holds much that is unread. `lifeline` is the end of a pipe
   * that the process has inherited: it is killed when the other end closes. The descriptors stay the caller's.
   */
  Brake: new (
    pid: number,
    lifeline: number,
    ours: number,
    theirs: number,
  ) => { pause(milliseconds: number): void; close(): void };
  readCookie(fd: number, hostname: string, displayNumber: string): Buffer | undefined;
  writeCookie(fd: number, hostname: string, displayNumber: string, cookie: Buffer): void;
  /** Works on a thread and a connection of its own. */
  readKeymap(address: DisplayAddress): Promise<string | undefined>;
}

export const x11: () => X11Addon = lazyAddon<X11Addon>("x11");
