// Runs an xcb connection from Node's loop.
import { HostError } from "../../../errors.js";
import { Listeners } from "../../../listeners.js";
import type { Shared } from "../../../system/addons.js";
import { type FdWatch, READABLE, system, WRITABLE } from "../../../system/system.js";
import {
  Chore,
  type DisplayAddress,
  type Requests,
  type ServerEvent,
  type ServerFacts,
  type WindowEvent,
  type XcbConnection,
} from "./addon.js";
import { greet } from "./greeting.js";
import { Attribute, EventMask, NONE, PREDEFINED_ATOMS, WindowClass } from "./protocol.js";

const ATOM_NAMES = [
  "CLIPBOARD",
  "INCR",
  "TARGETS",
  "TEXT",
  "TIMESTAMP",
  "UTF8_STRING",
  "WM_DELETE_WINDOW",
  "WM_PROTOCOLS",
  "_NET_WM_NAME",
  "_NET_WM_PID",
  "_NET_WM_STATE",
  "_NET_WM_STATE_FULLSCREEN",
  "text/plain;charset=utf-8",
] as const;

export type AtomName = (typeof ATOM_NAMES)[number] | keyof typeof PREDEFINED_ATOMS;

/** A number, or the name of the atom that is meant. */
type Word<Extra> = number | AtomName | Extra;

const CLIENT_MESSAGE = 33;

/** By xcb's error codes. */
const CONNECT_FAILURES: Readonly<Record<number, string>> = {
  5: "is not the name of a display",
  6: "names a screen that the server lacks",
};

/** @typeParam Extra The names of atoms that its user needs besides the common ones. */
export class X11Connection<Extra extends string = never> {
  readonly server: ServerFacts;
  /** Events that concern no window. */
  readonly onEvent = new Listeners<[ServerEvent]>();
  /** Events of windows that nobody listens to. */
  readonly onStrayEvent = new Listeners<[WindowEvent]>();
  /** The connection broke or was closed. No callback of a reply comes after this. */
  readonly onEnd = new Listeners<[reason: "lost" | "closed"]>();
  /** It was lost because the server left too many requests unanswered. */
  overrun = false;
  ended = false;
  /** Is told the time that events took, and answers for how long no more may be read. */
  spend: ((milliseconds: number) => number) | undefined;
  readonly #native: XcbConnection;
  readonly #watch: FdWatch;
  readonly #atoms = new Map<string, number>(Object.entries(PREDEFINED_ATOMS));
  readonly #windows = new Map<number, Listeners<[WindowEvent]>>();
  #unflushed = false;
  #watched = READABLE;
  #rest: NodeJS.Timeout | undefined;
  #nextTurn: NodeJS.Immediate | undefined;

  /** @param options.socket Connected to that display already. It is taken. */
  static async open<Extra extends string = never>(
    address: DisplayAddress,
    givenUp: AbortSignal,
    options: { readonly socket?: number; readonly atoms?: readonly Extra[] } = {},
  ): Promise<X11Connection<Extra>> {
    return new X11Connection(address, await greet(options.socket ?? address, givenUp), options.atoms ?? []);
  }

  private constructor(
    readonly address: DisplayAddress,
    native: XcbConnection,
    extraAtoms: readonly Extra[],
  ) {
    this.#native = native;
    const server = this.#native.describe();
    if ("error" in server) {
      this.#native.close();
      const problem = CONNECT_FAILURES[server.error] ?? "has no X server, or one that refuses us";
      throw new HostError(`DISPLAY "${address.name}" ${problem}`);
    }
    this.server = server;
    this.#watch = new (system().FdWatch)(server.fd, this.#receive, this.#native.filter());
    for (const name of [...ATOM_NAMES, ...extraAtoms]) {
      this.send.internAtom(0, name.length, Buffer.from(name), (atom) => this.#atoms.set(name, atom ?? NONE));
    }
  }

  /** Requests go out together, when the code that is running has finished. */
  get send(): Requests {
    if (!this.#unflushed) void Promise.resolve().then(this.flush);
    this.#unflushed = true;
    return this.#native;
  }

  readonly flush = (): void => {
    this.#unflushed = false;
    const chores = this.#native.flush();
    if (this.ended) return;
    if (chores & Chore.receive && !this.#rest) this.#nextTurn ??= setImmediate(this.#receive);
    const watched = (this.#rest ? 0 : READABLE) | (chores & Chore.awaitRoom ? WRITABLE : 0);
    if (watched !== this.#watched) this.#watch.setEvents(watched);
    this.#watched = watched;
  };

  /** Known after the first round trip. */
  atom(name: AtomName | Extra): number {
    return this.#atoms.get(name) ?? NONE;
  }

  newId(): number {
    return this.#native.generateId();
  }

  /** Calls back when the server has carried out every request so far, even those that failed. */
  roundTrip(done: () => void): void {
    this.send.getInputFocus(done);
  }

  openSink(window: number, hasSharedMemory: boolean): Shared<"sink"> {
    return this.#native.openSink({ window, hasSharedMemory });
  }

  /** Returns a function that stops listening. */
  listen(window: number, listener: (event: WindowEvent) => void): () => void {
    const listeners = this.#windows.get(window) ?? new Listeners<[WindowEvent]>();
    this.#windows.set(window, listeners);
    const remove = listeners.add(listener);
    return () => {
      remove();
      if (listeners.isEmpty && this.#windows.get(window) === listeners) this.#windows.delete(window);
    };
  }

  /** A window that is never shown, to hold properties and to get events. */
  createHiddenWindow(): number {
    const window = this.newId();
    const values = Uint32Array.of(EventMask.property);
    const { root } = this.server;
    this.send.createWindow(
      0,
      window,
      root,
      0,
      0,
      1,
      1,
      0,
      WindowClass.inputOnly,
      0,
      Attribute.eventMask,
      values,
    );
    return window;
  }

  /** This replaces the events that we had selected on the window. */
  selectEvents(window: number, mask: number): void {
    this.send.changeWindowAttributes(window, Attribute.eventMask, Uint32Array.of(mask));
  }

  setProperty(
    window: number,
    property: Word<Extra>,
    kind: Word<Extra>,
    values: Uint8Array | Iterable<Word<Extra>>,
  ): void {
    const data = values instanceof Uint8Array ? values : Uint32Array.from(values, this.#word);
    const bits = data.BYTES_PER_ELEMENT * 8;
    this.send.changeProperty(0, window, this.#word(property), this.#word(kind), bits, data.length, data);
  }

  /** Sends a ClientMessage: the window that it concerns, its type and five values. */
  sendMessage(to: number, mask: number, words: readonly Word<Extra>[]): void {
    this.send.sendEvent(0, to, mask, Uint32Array.from([CLIENT_MESSAGE | (32 << 8), ...words], this.#word));
  }

  close(): void {
    this.#end("closed");
    this.#native.close();
  }

  readonly #word = (word: Word<Extra>): number => (typeof word === "number" ? word : this.atom(word));

  // A lost connection stays allocated until `close`, because EGL may still hold its address.
  #end(reason: "lost" | "closed"): void {
    if (this.ended) return;
    this.ended = true;
    this.#watch.close();
    clearTimeout(this.#rest);
    this.onEnd.emit(reason);
  }

  readonly #receive = (): void => {
    clearImmediate(this.#nextTurn);
    this.#nextTurn = undefined;
    if (this.ended) return;
    if (!this.#rest) this.#takeTurn();
    this.flush();
  };

  #takeTurn(): void {
    const start = performance.now();
    const failure = this.#native.receive(this.#dispatch);
    this.overrun = failure === "overrun";
    if (failure) this.#end("lost");
    const rest = this.spend?.(performance.now() - start);
    if (!rest || this.ended) return;
    this.#rest = setTimeout(() => {
      this.#rest = undefined;
      this.#receive();
    }, rest);
  }

  readonly #dispatch = (event: WindowEvent | ServerEvent): void => {
    if ("window" in event) (this.#windows.get(event.window) ?? this.onStrayEvent).emit(event);
    else this.onEvent.emit(event);
  };
}
