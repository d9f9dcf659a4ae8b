// Node's EventTarget knows no tree and no `on…` properties, so pages get this one.
import { setMaxListeners } from "node:events";
import type { PageInputEventMap } from "../input/events.js";

type Callback = EventListenerOrEventListenerObject;
type TypedCallback<Type extends string> = Type extends keyof PageInputEventMap
  ? (event: PageInputEventMap[Type]) => void
  : Callback | null;

interface Registration {
  readonly callback: Callback;
  readonly capture: boolean;
  readonly once: boolean;
}

interface Propagation {
  readonly path: readonly PageEventTarget[];
  current: PageEventTarget | null;
  phase: number;
  halted: boolean;
}

const [CAPTURING, AT_TARGET, BUBBLING] = [1, 2, 3];
const dispatches = new WeakMap<Event, Propagation>();

/** What an event has in place of Node's own members, once it has been dispatched here. */
const DISPATCHED: PropertyDescriptorMap & ThisType<Event> = Object.getOwnPropertyDescriptors({
  get target() {
    return dispatches.get(this)?.path[0];
  },
  get srcElement() {
    return this.target;
  },
  get currentTarget() {
    return dispatches.get(this)?.current;
  },
  get eventPhase() {
    return dispatches.get(this)?.phase;
  },
  composedPath() {
    return [...(dispatches.get(this)?.path ?? [])];
  },
  stopImmediatePropagation() {
    this.stopPropagation();
    Object.assign(dispatches.get(this) ?? {}, { halted: true });
  },
} satisfies ThisType<Event>);

const capturesOf = (options: EventListenerOptions | boolean | undefined): boolean =>
  Boolean(typeof options === "object" ? options?.capture : options);

export class PageEventTarget extends EventTarget {
  /** A list is replaced, never changed, so that a dispatch is not disturbed by its own listeners. */
  #listeners: Map<string, readonly Registration[]> | undefined;
  #handlers: Map<string, unknown> | undefined;

  /** Gives a class the `on…` properties of these types of event. */
  static defineHandlers(prototype: PageEventTarget, types: readonly string[]): void {
    for (const type of types) {
      Object.defineProperty(prototype, `on${type}`, {
        configurable: true,
        get(this: PageEventTarget) {
          return this.#handlers?.get(type) ?? null;
        },
        set(this: PageEventTarget, handler: unknown) {
          this.#handlers ??= new Map();
          const isListening = this.#handlers.has(type);
          if (!isListening && typeof handler !== "function") return;
          this.#handlers.set(type, typeof handler === "function" ? handler : null);
          if (!isListening) this.addEventListener(type, (event: Event) => this.#handle(event));
        },
      });
    }
  }

  override addEventListener<Type extends string>(
    type: Type,
    callback: TypedCallback<Type>,
    options?: AddEventListenerOptions | boolean,
  ): void;
  override addEventListener(...args: Parameters<EventTarget["addEventListener"]>): void;
  override addEventListener(...[type, callback, options]: Parameters<EventTarget["addEventListener"]>): void {
    const { once = false, signal } = typeof options === "object" ? (options ?? {}) : {};
    const capture = capturesOf(options);
    if (!callback || signal?.aborted || this.#find(type, callback, capture)) return;
    this.#listeners ??= new Map();
    this.#listeners.set(type, [...(this.#listeners.get(type) ?? []), { callback, capture, once }]);
    // Node warns of a leak at the eleventh listener of a signal.
    if (signal) setMaxListeners(0, signal);
    signal?.addEventListener("abort", () => this.#remove(type, callback, capture), { once: true });
    this.listenerAdded(type);
  }

  override removeEventListener<Type extends string>(
    type: Type,
    callback: TypedCallback<Type>,
    options?: EventListenerOptions | boolean,
  ): void;
  override removeEventListener(...args: Parameters<EventTarget["removeEventListener"]>): void;
  override removeEventListener(...[type, callback, options]: Parameters<EventTarget["removeEventListener"]>) {
    if (callback) this.#remove(type, callback, capturesOf(options));
  }

  override dispatchEvent(event: Event): boolean {
    if (!(event instanceof Event)) throw new TypeError("dispatchEvent takes an Event.");
    const path = this.eventPath();
    const dispatch: Propagation = { path, current: null, phase: 0, halted: false };
    if (!dispatches.has(event)) Object.defineProperties(event, DISPATCHED);
    dispatches.set(event, dispatch);
    for (const target of path.toReversed()) target.#invoke(event, dispatch, true);
    for (const target of event.bubbles ? path : [this]) target.#invoke(event, dispatch, false);
    Object.assign(dispatch, { current: null, phase: 0 });
    return !event.defaultPrevented;
  }

  hasListener(type: string): boolean {
    return Boolean(this.#listeners?.get(type)?.length);
  }

  /** This target, and then those that its events bubble to. */
  protected eventPath(): PageEventTarget[] {
    return [this];
  }

  protected listenerAdded(_type: string): void {}

  #find(type: string, callback: Callback, capture: boolean): Registration | undefined {
    return this.#listeners?.get(type)?.find((each) => each.callback === callback && each.capture === capture);
  }

  #remove(type: string, callback: Callback, capture: boolean): void {
    const found = this.#find(type, callback, capture);
    if (found) this.#listeners?.set(type, this.#listeners.get(type)?.filter((each) => each !== found) ?? []);
  }

  #handle(event: Event): void {
    const handler = this.#handlers?.get(event.type);
    if (typeof handler === "function" && handler.call(this, event) === false) event.preventDefault();
  }

  #invoke(event: Event, dispatch: Propagation, capture: boolean): void {
    const { type } = event;
    const registrations = this.#listeners?.get(type);
    if (!registrations || event.cancelBubble) return;
    dispatch.current = this;
    dispatch.phase = this === dispatch.path[0] ? AT_TARGET : capture ? CAPTURING : BUBBLING;
    for (const registration of registrations) {
      const { callback } = registration;
      if (dispatch.halted) return;
      if (registration.capture !== capture || !this.#listeners?.get(type)?.includes(registration)) continue;
      if (registration.once) this.#remove(type, callback, capture);
      try {
        if (typeof callback === "function") callback.call(this, event);
        else callback.handleEvent(event);
      } catch (error) {
        throwLater(error);
      }
    }
  }
}

/** Reports an error as uncaught, and lets the caller go on. */
export function throwLater(error: unknown): void {
  process.nextTick(() => {
    throw error;
  });
}

/** The events for which elements, the document and the window have an `on…` property. */
export const HANDLED_EVENTS: readonly string[] = [
  ...["down", "move", "up", "over", "out", "enter", "leave"].flatMap((end) => [
    `pointer${end}`,
    `mouse${end}`,
  ]),
  ...["pointercancel", "gotpointercapture", "lostpointercapture", "click", "auxclick", "dblclick"],
  ...["contextmenu", "wheel", "keydown", "keyup", "keypress", "focus", "blur", "load", "error", "resize"],
  ...["message", "pagehide", "readystatechange", "visibilitychange", "pointerlockchange", "pointerlockerror"],
];

PageEventTarget.defineHandlers(PageEventTarget.prototype, HANDLED_EVENTS);
