import { dirname } from "node:path";
import { setImmediate as endOfTask } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { LoadRequest } from "../../control.js";
import { ClosedError, InvalidArgumentError, ShaderError } from "../../errors.js";
import { isObject } from "../../shape.js";
import { system } from "../../system/system.js";
import type { Scope } from "../browser/scope.js";
import type { HTMLCanvasElement } from "../canvas/canvas-element.js";
import { WebGlContexts } from "../canvas/webgl-contexts.js";
import { HTMLDocument } from "../dom/document.js";
import { SourceElement } from "../dom/source-element.js";
import { reportOf } from "../error-report.js";
import type { AttachedInput, PageInput } from "../input/page-input.js";
import { importScene } from "../scenes/import-scene.js";
import { ModuleGraph } from "../scenes/module-graph.js";
import type { SharedTarget } from "../transports/transport.js";
import { sendToUi } from "../ui-channel.js";
import { AnimationFrames } from "./animation-frames.js";
import { runFor } from "./current-page.js";
import { type LoadingPage, reachFirstFrame } from "./first-frame.js";
import { PageCanvases } from "./page-canvases.js";
import { ScenePage } from "./page-context.js";
import { PendingWork } from "./pending-work.js";
import { SourceStream } from "./source-stream.js";
import type { PageSwapchain, Sharing } from "./swapchain.js";
import { type ViewConfiguration, ViewSurface } from "./view-surface.js";

/** What the pages of a process share. */
export interface PageEnvironment extends Sharing {
  readonly input: PageInput;
  /** Whether the UI process wants to know when each frame was drawn. */
  readonly reportsDraws: boolean;
  readonly deviceNode: string | undefined;
  forget(page: WebPage): void;
}

const STEPS_PER_SECOND = 60;
const UNCONFIGURED: ViewConfiguration = {
  width: 0,
  height: 0,
  pixels: { width: 0, height: 0 },
  scale: 1,
  visible: false,
};

/** One running scene, with its document and its surface. */
export class WebPage implements LoadingPage, Scope {
  readonly id: number;
  readonly url: string;
  readonly site: string | undefined;
  /** Whether shaders that a browser would refuse are refused. */
  readonly strict: boolean;
  readonly modules: ModuleGraph;
  readonly document: HTMLDocument;
  readonly canvases: PageCanvases;
  readonly contexts: WebGlContexts;
  readonly input: AttachedInput;
  /** Called when the view's size or scale has changed. */
  readonly measurers = new Set<() => void>();
  readonly context: ScenePage;
  readonly frames = new AnimationFrames();
  readonly work = new PendingWork();
  /** When it began to load, in CLOCK_MONOTONIC. */
  readonly timeOrigin: number = system().monotonicTime();
  view: ViewConfiguration = UNCONFIGURED;
  closed = false;
  /** Whether it is a script or an HTML file, and so has no function that could return. */
  isScript = false;
  uncaught: { readonly error: unknown } | undefined;
  readonly #environment: PageEnvironment;
  readonly #manualClock: boolean;
  readonly #surface: ViewSurface;
  readonly #streams: SourceStream[] = [];
  #methods: Promise<unknown> | undefined;
  #loading: { begin(): void; fail(error: unknown): void } | undefined;
  /** The timestamp of the frames that run during the load. Later ones count on from it. */
  #loadTime = 0;
  #drawStart: number | undefined;

  constructor(environment: PageEnvironment, request: LoadRequest, props: unknown) {
    const { transport, input } = environment;
    this.#environment = environment;
    this.id = request.page;
    this.url = request.url;
    this.strict = request.strict;
    this.site = /\.html?$/i.test(this.url) ? dirname(fileURLToPath(this.url)) : undefined;
    this.modules = new ModuleGraph((path) => sendToUi({ type: "source", page: this.id, path }), this.site);
    this.#manualClock = request.manualClock;
    this.#surface = new ViewSurface(environment, request.token, {
      configure: (state) => this.runTask(() => this.#configure(state)),
      frame: (time) => this.runTask(() => this.#frame(time)),
      present: () => this.#present(),
      close: () => this.#close(),
    });
    this.contexts = new WebGlContexts(
      () => ({
        device: transport.device,
        strict: this.strict,
        onWarning: (text) => this.warn(text),
        onShaderError: (message) => (this.#loading?.fail ?? this.reportError)(new ShaderError(message)),
      }),
      (canvas) => canvas === this.canvases.shown,
    );
    this.document = new HTMLDocument(this);
    this.canvases = new PageCanvases(this, () => {
      this.#noteDrawStart();
      this.#surface.noteDraw();
    });
    const sources = request.sources.map((name, index) => {
      const stream = new SourceStream(environment.embedder, this.#surface.openSource(index));
      this.#streams.push(stream);
      return [name, new SourceElement(this, stream)] as const;
    });
    this.context = new ScenePage(this, this.canvas, props, Object.freeze(Object.fromEntries(sources)));
    this.input = input.attach(this.#surface.surface, {
      target: () => this.canvases.inputTarget,
      runTask: (task) => {
        this.#surface.applyConfigure();
        this.runTask(task);
      },
    });
  }

  get canvas(): HTMLCanvasElement {
    return this.canvases.own;
  }

  get swapchain(): PageSwapchain {
    return this.#surface.swapchain;
  }

  get deviceNode(): string | undefined {
    return this.#environment.deviceNode;
  }

  get scale(): number {
    return this.view.scale;
  }

  get visible(): boolean {
    return this.view.visible;
  }

  get wantsFrame(): boolean {
    return this.frames.wanted;
  }

  get hasContext(): boolean {
    return this.canvases.shown !== undefined;
  }

  get hasDrawn(): boolean {
    return this.#surface.hasContent;
  }

  get listens(): boolean {
    return this.input.isTaken || this.context.hasListener("message");
  }

  /** Whether its code has set anything going. */
  get isActive(): boolean {
    const { work, context, document } = this;
    const awaitsLoad = [context, document].some(
      (each) => each.hasListener("load") || each.hasListener("DOMContentLoaded"),
    );
    return (
      awaitsLoad ||
      this.listens ||
      this.wantsFrame ||
      this.canvases.inUse ||
      work.loading ||
      work.timers.size > 0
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
    this.canvases.beginFrames();
    this.frames.run(this.#loadTime, (error) => {
      throw error;
    });
  }

  warn(text: string): void {
    sendToUi({ type: "console", page: this.id, level: "warn", text });
  }

  reportStage(stage: string): void {
    sendToUi({ type: "loading", page: this.id, stage });
  }

  readonly reportError = (error: unknown): void => {
    this.uncaught ??= { error };
    sendToUi({ type: "uncaught", page: this.id, error: reportOf(error) });
  };

  async #runScene(): Promise<void> {
    if (this.#streams.length > 0) {
      this.reportStage("is waiting for the pictures of its sources");
      await Promise.all(this.#streams.map(({ started }) => started));
    }
    this.reportStage("is being imported");
    const running = importScene(this).then((scene) => {
      this.isScript = !scene;
      if (this.closed || !scene) return undefined;
      this.reportStage("has not returned from its function");
      return scene(this.context);
    });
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

  #configure(state: ViewConfiguration): void {
    const before = this.view;
    this.view = state;
    this.canvases.fitView();
    if (before === UNCONFIGURED) {
      this.#loading?.begin();
      return;
    }
    const sizes = ({ width, height, pixels, scale }: ViewConfiguration): string =>
      `${width} ${height} ${pixels.width} ${pixels.height} ${scale}`;
    if (sizes(before) !== sizes(state)) {
      this.context.dispatchEvent(new Event("resize"));
      for (const measure of [...this.measurers]) measure();
    }
    if (before.visible !== state.visible)
      this.document.dispatchEvent(new Event("visibilitychange", { bubbles: true }));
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
    const target = this.canvases.present();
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
    this.input.detach();
    this.work.close();
    this.contexts.close();
    for (const stream of this.#streams) stream.close();
    this.#surface.close();
    this.#environment.forget(this);
  }
}
