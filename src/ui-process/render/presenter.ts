import type { Shared } from "../../system/addons.js";
import { type FdWatch, system } from "../../system/system.js";
import { addSubject, forgetSubject, frameLoop, frames, type Notice } from "../buffers/frame-loop.js";
import type { Graph } from "../graph/graph.js";
import type { HostWindow } from "../hosts/host.js";
import type { Renderer, WindowPainter } from "./renderer.js";

export interface PresenterOptions {
  /** Whether buffers may be handed to the host instead of being copied. */
  readonly passThrough: boolean;
  /** Whether each repaint lets the clients draw their next frames. */
  readonly sendsFrames: boolean;
  /** A repaint is due while the presenter is attended. Call `repaint`, or `request` one later. */
  onDue(): void;
  /** A repaint has been made while it was unattended, and `reportsRepaints`. */
  onRepainted(): void;
}

/** Keeps one host window up to date with a graph. native/frames/presenter.h does the work of each frame. */
export class Presenter {
  readonly #id = addSubject(this);
  readonly #native: Shared<"presenter">;
  readonly #windowPainter: WindowPainter | undefined;
  readonly #timer: FdWatch;
  #warned = false;

  constructor(
    private readonly graph: Graph,
    private readonly renderer: Renderer,
    private readonly window: HostWindow,
    private readonly options: PresenterOptions,
  ) {
    this.#windowPainter = renderer.openWindow(window);
    this.#native = frames().createPresenter({
      ...options,
      loop: frameLoop(),
      id: this.#id,
      stack: graph.stack,
      sink: window.sink,
      painter: renderer.painter,
      windowPainter: this.#windowPainter?.native,
    });
    this.#timer = new (system().FdWatch)(
      frames().timer(this.#native),
      () => {},
      frames().timerFilter(this.#native),
    );
  }

  /** The last frame is still on its way to the host. */
  get busy(): boolean {
    return frames().busy(this.#native);
  }

  /** The monotonic time of the frame that is due, or else of the last one. */
  get time(): number {
    return frames().time(this.#native);
  }

  /** Pictures with a higher serial have changed since the last frame. */
  get presentedSerial(): number {
    return frames().presentedSerial(this.#native);
  }

  /** Set it while there is work to do before each repaint. Otherwise frames need no JavaScript. */
  set attended(attended: boolean) {
    frames().setAttended(this.#native, attended);
  }

  set reportsRepaints(reports: boolean) {
    frames().reportRepaints(this.#native, reports);
  }

  /** The graph has changed. New pixels in a picture ask for a repaint by themselves. */
  request(): void {
    this.attended = true;
    frames().request(this.#native);
  }

  /** The host has lost the window's pixels, so the next frame must be sent whole. */
  invalidate(): void {
    frames().invalidate(this.graph.stack);
    this.request();
  }

  /** Has a repaint that is wanted fall due now, if the host can take it. */
  flush(): void {
    if (frames().takeTurn(this.#native)) this.options.onDue();
  }

  /** Returns false if the host had no room. The repaint then falls due again when it has. */
  repaint(): boolean {
    this.graph.update();
    this.window.beforeFrame?.();
    frames().setInterval(this.#native, this.window.refreshInterval);
    return frames().repaint(this.#native);
  }

  /** Counts the graph's pictures as shown, although the host may not have them yet. */
  markPresented(): void {
    this.graph.update();
    frames().markPresented(this.#native);
  }

  /** Lets the clients draw their next frames. The time is on the UI process's clock. */
  sendFrame(time: number, interval: number): void {
    this.graph.update();
    frames().sendFrame(this.#native, time, interval);
  }

  close(): void {
    forgetSubject(this.#id);
    this.#timer.close();
    frames().closePresenter(this.#native);
    this.#windowPainter?.close();
  }

  hear(notice: Notice): void {
    if (notice === "repaintDue") this.options.onDue();
    else if (notice === "repainted") this.options.onRepainted();
    else if (notice === "unread") this.window.serveConnection?.();
    else if (!this.#warned) {
      this.#warned = true;
      const name = this.renderer.name === "gles" ? "GLES" : "software";
      process.emitWarning(`The ${name} renderer dropped a frame: ${frames().failure(this.#native)}.`);
    }
  }
}
