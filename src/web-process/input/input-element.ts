// As much of a DOM element as input needs.
import { isInputEventType, type PageInputEventMap } from "./events.js";

type Listener<Type extends string> = Type extends keyof PageInputEventMap
  ? (event: PageInputEventMap[Type]) => void
  : EventListenerOrEventListenerObject | null;

/** An EventTarget that knows the types of input events. */
export class InputEventTarget extends EventTarget {
  /** @internal Called whenever an input listener is added, so that a page with none takes no input. */
  onInputListener: (() => void) | undefined;
  /** @internal Whether it has ever had an input listener. */
  takesInput = false;

  override addEventListener<Type extends string>(
    type: Type,
    listener: Listener<Type>,
    options?: AddEventListenerOptions | boolean,
  ): void;
  override addEventListener(...args: Parameters<EventTarget["addEventListener"]>): void;
  override addEventListener(...args: Parameters<EventTarget["addEventListener"]>): void {
    super.addEventListener(...args);
    if (!isInputEventType(args[0])) return;
    this.takesInput = true;
    this.onInputListener?.();
  }

  override removeEventListener<Type extends string>(
    type: Type,
    listener: Listener<Type>,
    options?: EventListenerOptions | boolean,
  ): void;
  override removeEventListener(...args: Parameters<EventTarget["removeEventListener"]>): void;
  override removeEventListener(...[type, listener, options]: Parameters<EventTarget["removeEventListener"]>) {
    // Node reads a boolean here as false.
    super.removeEventListener(type, listener, typeof options === "boolean" ? { capture: options } : options);
  }
}

/** Where an element is on its page, as the DOM's DOMRect. */
export type ClientRect = Readonly<
  Record<"x" | "y" | "left" | "top" | "right" | "bottom" | "width" | "height", number>
>;

/** What a canvas has for input. It is alone on its page, and fills it. */
export abstract class InputElement extends InputEventTarget {
  /** Gets the events that bubble, after the element. Libraries listen here during a drag. */
  readonly ownerDocument: InputEventTarget = new InputEventTarget();
  /** Keeps what libraries write to it. It has no effect. */
  readonly style: Record<string, string> = {};
  /** @internal The pointers that are down, and whether each is captured. */
  readonly activePointers = new Map<number, boolean>();

  /** The view's width in CSS pixels. */
  abstract readonly clientWidth: number;
  /** The view's height in CSS pixels. */
  abstract readonly clientHeight: number;

  /** The same as `ownerDocument`. */
  getRootNode(): InputEventTarget {
    return this.ownerDocument;
  }

  /** The whole view, in CSS pixels. */
  getBoundingClientRect(): ClientRect {
    const { clientWidth: width, clientHeight: height } = this;
    return { x: 0, y: 0, left: 0, top: 0, right: width, bottom: height, width, height };
  }

  /** Captures a pointer that is down. Its events come here until it is lifted, with or without this call. */
  setPointerCapture(pointerId: number): void {
    if (this.activePointers.has(pointerId)) this.activePointers.set(pointerId, true);
  }

  /** Undoes `setPointerCapture`. */
  releasePointerCapture(pointerId: number): void {
    if (this.activePointers.has(pointerId)) this.activePointers.set(pointerId, false);
  }

  /** Whether a pointer is down and captured. */
  hasPointerCapture(pointerId: number): boolean {
    return this.activePointers.get(pointerId) ?? false;
  }
}
