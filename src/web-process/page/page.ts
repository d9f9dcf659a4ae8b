import { getEventListeners } from "node:events";
import { setImmediate as endOfTask } from "node:timers/promises";
import type { LoadRequest } from "../../control.js";
import { ClosedError, InvalidArgumentError, ShaderError } from "../../errors.js";
import { isObject } from "../../shape.js";
import { system } from "../../system/system.js";
import type { Embedder } from "../embedder.js";
import { reportOf } from "../error-report.js";
import type { PageInput } from "../input/page-input.js";
import { importScene } from "../scenes/import-scene.js";
import type { SharedTarget, Transport } from "../transports/transport.js";
import { sendToUi } from "../ui-channel.js";
import { AnimationFrames } from "./animation-frames.js";
import { Canvas } from "./canvas.js";
import { runFor } from "./current-page.js";
import { type LoadingPage, reachFirstFrame } from "./first-frame.js";
import { ScenePage } from "./page-context.js";
import { PendingWork } from "./pending-work.js";
import { type ViewState, ViewSurface } from "./view-surface.js";

/** What the pages of a process share. */
export interface PageEnvironment {
  readonly embedder: Embedder;
  readonly transport: Transport;
  readonly input: PageInput;
  /** Whether the UI process wants to know when each frame was drawn. */
  readonly reportsDraws: boolean;
  forget(page: Page): void;
}

const STEPS_PER_SECOND = 60;

/** One running scene, with its canvas and its surface. */
export class Page implements LoadingPage {
  readonly id: number;
  readonly url: string;
  readonly canvas: Canvas;
  readonly context: ScenePage;
  readonly frames = new AnimationFrames();
  readonly work = new PendingWork();
  /** When it began to load, in CLOCK_MONOTONIC. */
  readonly timeOrigin: number = system().monotonicTime();
  closed = false;
  uncaught: { readonly error: unknown } | undefined;
  readonly #environment: PageEnvironment;
  readonly #manualClock: boolean;
  readonly #surface: ViewSurface;
  readonly #detachInput: () => void;
  #view: ViewState | undefined;
  #methods: Promise<unknown> | undefined;
  #loading: { begin(): void; fail(error: unknown): void } | undefined;
  /** The timestamp of the frames that run during the load. Later ones count on from it. */
  #loadTime = 0;
  #drawStart: number | undefined;

  constructor(environment: PageEnvironment, request: LoadRequest, props: unknown) {
    const { embedder, transport, input } = environment;
    this.#environment = environment;
    this.id = request.page;
    this.url = request.url;
    this.#manualClock = request.manualClock;
    this.#surface = new ViewSurface(embedder, transport, request.token, {
      configure: (state) => this.runTask(() => this.#configure(state)),
      frame: (time) => this.runTask(() => this.#frame(time)),
      present: () => this.#present(),
      close: () => this.#close(),
    });
    this.canvas = new Canvas({
      device: transport.device,
      swapchain: this.#surface.swapchain,
      onDraw: () => {
        this.#noteDrawStart();
        this.#surface.noteDraw();
      },
      onWarning: (text) => sendToUi({ type: "console", page: this.id, level: "warn", text }),
      onShaderError: (message) => (this.#loading?.fail ?? this.reportError)(new ShaderError(message)),
    });
    this.context = new ScenePage(this, this.canvas, props);
    this.#detachInput = input.attach(this.#surface.surface, {
      element: this.canvas,
      runTask: (task) => {
        this.#surface.applyConfigure();
        this.runTask(task);
      },
    });
  }

  get scale(): number {
    return this.#view?.scale ?? 1;
  }

  get visible(): boolean {
    return this.#view?.visible ?? false;
  }

  get wantsFrame(): boolean {
    return this.frames.wanted;
  }

  get hasContext(): boolean {
    return this.canvas.hasContext;
  }

  get hasDrawn(): boolean {
    return this.#surface.hasContent;
  }

  get listens(): boolean {
    const { canvas, context } = this;
    return (
      canvas.takesInput || canvas.ownerDocument.takesInput || getEventListeners(context, "message").length > 0
    );
  }

  /** Runs the scene, and resolves when the compositor has its first frame. */
  load(): Promise<void> {
    return new Promise<void>((resolve, fail) => {
      this.#loading = { begin: () => this.#runScene().then(resolve, fail), fail };
    }).finally(() => {
      this.#loading = undefined;
    });
  }

  /** Resolves when the compositor has whatever the method drew. */
  async call(name: string, args: readonly unknown[]): Promise<unknown> {
    const methods = await this.#methods;
    const method = isObject(methods) && !(name in Object.prototype) ? methods[name] : undefined;
    if (typeof method !== "function") {
      const known = Object.keys(methods ?? {}).join(", ");
      const remedy = known ? `It has: ${known}.` : "Return an object of methods from the scene's function.";
      throw new InvalidArgumentError(`The scene has no method "${name}". ${remedy}`);
    }
    try {
      return await runFor(this, () => method.apply(methods, args));
    } finally {
      await endOfTask();
      await this.#surface.flush();
    }
  }

  receive(data: unknown): void {
    this.runTask(() => this.context.dispatchEvent(new MessageEvent("message", { data })));
  }

  requestAnimationFrame(callback: FrameRequestCallback): number {
    const id = this.frames.request(callback);
    this.#surface.requestFrame();
    return id;
  }

  runTask(task: () => void): void {
    if (!this.closed) runFor(this, task);
  }

  runEarlyFrame(): void {
    if (this.closed) return;
    if (!this.#manualClock) this.#loadTime = system().monotonicTime() - this.timeOrigin;
    this.frames.run(this.#loadTime, (error) => {
      throw error;
    });
  }

  reportStage(stage: string): void {
    sendToUi({ type: "loading", page: this.id, stage });
  }

  readonly reportError = (error: unknown): void => {
    this.uncaught ??= { error };
    sendToUi({ type: "uncaught", page: this.id, error: reportOf(error) });
  };

  async #runScene(): Promise<void> {
    this.reportStage("is being imported");
    const scene = await importScene(this);
    if (this.closed) return;
    this.reportStage("has not returned from its function");
    const running = Promise.resolve(scene(this.context));
    this.#methods = running;
    running.catch((error) => (this.#loading?.fail ?? this.reportError)(error));
    await reachFirstFrame(this, running);
    if (this.closed) return;
    if (!this.hasDrawn && this.hasContext) this.#surface.noteDraw();
    await this.#surface.flush();
    if (this.#surface.frames > 0) return;
    this.#surface.showBlank();
    await this.#surface.flush();
  }

  #configure(state: ViewState): void {
    const before = this.#view;
    this.#view = state;
    this.canvas.fitView(state);
    if (!before) {
      this.#loading?.begin();
      return;
    }
    const sizes = ({ width, height, pixels, scale }: ViewState): string =>
      `${width} ${height} ${pixels.width} ${pixels.height} ${scale}`;
    if (sizes(before) !== sizes(state)) this.context.dispatchEvent(new Event("resize"));
    if (before.visible === state.visible) return;
    for (const target of [this.canvas.ownerDocument, this.context]) {
      target.dispatchEvent(new Event("visibilitychange"));
    }
  }

  #frame(time: number): void {
    // A sixtieth of a second is no whole number of nanoseconds.
    const stepped = (Math.round((time * STEPS_PER_SECOND) / 1000) * 1000) / STEPS_PER_SECOND;
    this.#drawStart = undefined;
    this.#noteDrawStart();
    this.frames.run(this.#manualClock ? stepped : this.#loadTime + time, this.reportError);
  }

  #noteDrawStart(): void {
    if (this.#environment.reportsDraws) this.#drawStart ??= system().monotonicTime();
  }

  #present(): SharedTarget | undefined {
    const target = this.canvas.present();
    const start = this.#drawStart;
    this.#drawStart = undefined;
    if (target && start !== undefined) {
      const frame = this.#surface.frames + 1;
      sendToUi({ type: "draw", page: this.id, frame, start, end: system().monotonicTime() });
    }
    return target;
  }

  #close(): void {
    this.runTask(() => this.context.dispatchEvent(new Event("pagehide")));
    this.closed = true;
    this.#loading?.fail(new ClosedError("The view was closed while its page was loading."));
    this.#detachInput();
    this.work.close();
    this.canvas.close();
    this.#surface.close();
    this.#environment.forget(this);
  }
}
