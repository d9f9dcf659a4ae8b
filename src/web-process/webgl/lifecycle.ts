import type { Size } from "../../geometry.js";
import { glAddon, KEEP_ALPHA } from "../gl/addon.js";
import { DrawingBuffer } from "../gl/drawing-buffer.js";
import type { RenderTarget } from "../gl/render-target.js";
import type { CanvasContext, CanvasContextOptions, ContextKind, PixelSource } from "./canvas-context.js";
import * as GL from "./constants.js";
import { checkInternal, INTERNAL, WebGLContextEvent } from "./handles.js";
import { invalidOperation } from "./refusal.js";
import { State, type StateOwner } from "./state.js";

let readLifecycle: (context: object) => Lifecycle | undefined;

/** The base of the classes of contexts, whose methods find their way here through `lifecycleOf`. */
export class RenderingContext {
  readonly #lifecycle: Lifecycle;

  constructor(key: typeof INTERNAL, lifecycle: Lifecycle) {
    checkInternal(key);
    this.#lifecycle = lifecycle;
  }

  static {
    readLifecycle = (context) => (#lifecycle in context ? context.#lifecycle : undefined);
  }
}

export function lifecycleOf(context: unknown): Lifecycle {
  const lifecycle = typeof context === "object" && context !== null && readLifecycle(context);
  if (lifecycle) return lifecycle;
  throw new TypeError("Illegal invocation: `this` is not a WebGL context");
}

function readAttributes(given: unknown): StateOwner["attributes"] {
  const read = (name: string): unknown => Reflect.get(Object(given), name);
  const flag = (name: string, usual: boolean): boolean => (read(name) === undefined ? usual : !!read(name));
  const preferences = ["low-power", "high-performance"] as const;
  return {
    alpha: flag("alpha", true),
    antialias: flag("antialias", true),
    depth: flag("depth", true),
    desynchronized: false,
    failIfMajorPerformanceCaveat: flag("failIfMajorPerformanceCaveat", false),
    powerPreference: preferences.find((preference) => preference === read("powerPreference")) ?? "default",
    premultipliedAlpha: flag("premultipliedAlpha", true),
    preserveDrawingBuffer: flag("preserveDrawingBuffer", false),
    stencil: flag("stencil", false),
    xrCompatible: false,
  };
}

/** A WebGL context from its creation, through being lost and restored, to its end. */
export class Lifecycle<Target extends RenderTarget = RenderTarget>
  implements StateOwner, Omit<CanvasContext<Target>, "gl">
{
  readonly attributes: StateOwner["attributes"];
  readonly gl: RenderingContext;
  readonly canvas: CanvasContextOptions<Target>["canvas"];
  readonly lossControl = { loseContext: () => this.lose(), restoreContext: () => this.#restore() };
  readonly #options: CanvasContextOptions<Target>;
  #size: Size;
  #live: { state: State; drawingBuffer: DrawingBuffer<Target> } | undefined;
  #drawn = false;
  #errorsWhileLost: number[] = [];
  #restorable = false;
  #destroyed = false;

  constructor(
    readonly kind: ContextKind,
    Class: typeof RenderingContext,
    options: CanvasContextOptions<Target>,
  ) {
    this.#options = options;
    this.attributes = readAttributes(options.attributes);
    this.canvas = options.canvas;
    this.#size = { width: options.canvas.width, height: options.canvas.height };
    this.gl = new Class(INTERNAL, this);
    this.#start();
  }

  get strict(): boolean {
    return this.#options.strict ?? false;
  }

  get drawingBufferSize(): Size {
    return this.#live?.drawingBuffer ?? { width: 0, height: 0 };
  }

  get lost(): boolean {
    return !this.#live;
  }

  get lastUse(): number {
    return this.#live?.state.context.lastUse ?? 0;
  }

  /** Makes the context current. Undefined while it is lost. */
  enter(): State | undefined {
    const state = this.#live?.state;
    state?.context.use();
    return state;
  }

  isContextLost(): boolean {
    this.#noticeReset();
    return !this.#live;
  }

  getError(): number {
    this.#noticeReset();
    return this.enter()?.takeError() ?? this.#errorsWhileLost.shift() ?? GL.NO_ERROR;
  }

  noteDraw(): void {
    if (this.#drawn) return;
    this.#drawn = true;
    this.#options.onDraw();
    this.enter();
  }

  warn(message: string): void {
    this.#options.onWarning?.(message);
  }

  reportShaderError(message: string): void {
    this.#options.onShaderError?.(message);
  }

  present(): Target | undefined {
    this.#drawn = false;
    const target = this.#live?.drawingBuffer.present();
    if (!target || !this.#noticeReset()) return target;
    // It holds no frame, and the view keeps its last one.
    this.#options.swapchain.release(target);
    return undefined;
  }

  resize({ width, height }: Size): void {
    if (width === this.#size.width && height === this.#size.height) return;
    this.#size = { width, height };
    this.#drawn = false;
    this.#live?.drawingBuffer.resize(this.#size);
  }

  snapshot(): PixelSource {
    const { width, height } = this.#live?.drawingBuffer ?? this.#size;
    const rows = { stride: width * 4, format: GL.RGBA, type: GL.UNSIGNED_BYTE };
    const data = new Uint8Array(rows.stride * height);
    const drawn = this.#live?.drawingBuffer.read();
    const turnOver = { width, height, texelSize: 4, flip: true, alpha: KEEP_ALPHA } as const;
    if (drawn) glAddon().convertPixels({ ...rows, data: drawn }, { ...rows, data }, turnOver);
    return { width, height, data, premultiplied: this.attributes.premultipliedAlpha };
  }

  erase(): void {
    this.#live?.drawingBuffer.resize(this.#size);
  }

  destroy(): void {
    this.#destroyed = true;
    this.#stop();
  }

  #start(): void {
    const { device, swapchain } = this.#options;
    const context = device.createContext();
    const drawingBuffer = new DrawingBuffer(context, swapchain, this.#size, this.attributes);
    this.#live = { drawingBuffer, state: new State(this, context, drawingBuffer) };
  }

  #stop(): void {
    this.#live?.state.close();
    this.#live = undefined;
    this.#drawn = false;
  }

  /** Runs `action` in a task of its own, unless the context has ended by then. */
  #later(action: () => void): void {
    setImmediate(() => this.#destroyed || action());
  }

  /** As in a browser, a page that cancels the event of a loss that it did not ask for gets its context back. */
  #noticeReset(): boolean {
    if (!this.#live?.state.context.wasReset()) return false;
    this.warn("WebGL: the context is lost, because the GPU was reset.");
    this.lose();
    this.#later(() => this.#restorable && this.#restore());
    return true;
  }

  lose(): void {
    if (!this.#live) {
      this.#errorsWhileLost.push(GL.INVALID_OPERATION);
      return;
    }
    this.#stop();
    this.#options.onLoss?.(true);
    this.#errorsWhileLost = [GL.CONTEXT_LOST_WEBGL];
    this.#later(() => {
      const event = new WebGLContextEvent("webglcontextlost", { cancelable: true });
      this.canvas.dispatchEvent(event);
      this.#restorable = event.defaultPrevented;
    });
  }

  #restore(): void {
    if (!this.#restorable) {
      if (this.#live) this.#live.state.recover("restoreContext", invalidOperation("the context is not lost"));
      else this.#errorsWhileLost.push(GL.INVALID_OPERATION);
      return;
    }
    this.#later(() => {
      if (!this.#restorable) return;
      this.#restorable = false;
      this.#start();
      this.#options.onLoss?.(false);
      this.canvas.dispatchEvent(new WebGLContextEvent("webglcontextrestored", { cancelable: true }));
    });
  }
}
