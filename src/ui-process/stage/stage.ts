import { ClosedError } from "../../errors.js";
import { Listeners } from "../../listeners.js";
import { Compositor } from "../compositor/compositor.js";
import { addLinuxDmabuf } from "../compositor/linux-dmabuf.js";
import { MullionViews } from "../compositor/mullion-view.js";
import type { Host } from "../hosts/host.js";
import type { Renderer } from "../render/renderer.js";
import type { Animator } from "./animator.js";
import { type ClockKind, DisplayClock, ManualClock } from "./clock.js";
import { Ending } from "./ending.js";
import type { StageView } from "./stage-view.js";
import type { StageWindow } from "./stage-window.js";
import { Watches } from "./watches.js";

export interface StageOptions {
  readonly clock: ClockKind;
  readonly passThrough: boolean;
  /** The environment that children inherit. */
  readonly env: NodeJS.ProcessEnv;
}

/** A UI process's windows, with the compositor, the renderer, the host and the clock that they share. */
export class Stage {
  readonly compositor = new Compositor();
  readonly mullionViews = new MullionViews(this.compositor);
  readonly clock: DisplayClock | ManualClock;
  readonly watches = new Watches();
  readonly env: NodeJS.ProcessEnv;
  /** Whether clients' buffers may go to a host. */
  readonly passesThrough: boolean;
  /** Something that a window shows has come, gone, moved or changed its size. */
  readonly onRearranged = new Listeners();
  /** A window begins to composite. This is heard of every frame only while `onComposed` has a listener. */
  readonly onCompose = new Listeners<[StageWindow]>();
  /** Its frame has gone to the host. This does not follow if the host had no room. */
  readonly onComposed = new Listeners<[StageWindow]>(() => {
    for (const window of this.windows) window.attend();
    return () => {};
  });
  /** It is closing. Whoever owns a child stops it here, and passes the wait to `closeAfter`. */
  readonly onClose = new Listeners();
  /** Every child is gone, and the compositor has closed. The renderer and the host close next. */
  readonly onEmptied = new Listeners();
  /** Those of views and groups that are on their way somewhere. */
  readonly animators = new Set<Animator>();
  /** Oldest first. */
  readonly windows = new Set<StageWindow>();
  closed = false;
  readonly #ending = new Ending();
  /** What runs when it has closed, before `close` resolves. */
  readonly onClosed = this.#ending.onEnd;
  #viewCount = 0;

  constructor(
    readonly host: Host,
    readonly renderer: Renderer,
    { clock, passThrough, env }: StageOptions,
  ) {
    this.env = env;
    // Under the manual clock, which buffers a client has free must not depend on the host's timing.
    this.passesThrough = passThrough && clock !== "manual" && host.name !== "headless";
    this.compositor.sealsPools = this.passesThrough;
    this.clock = clock === "manual" ? new ManualClock(this) : new DisplayClock();
    if (renderer.dmabuf) addLinuxDmabuf(this.compositor, renderer.dmabuf);
    this.compositor.server.onInternalError.add((error) =>
      process.emitWarning("A client was disconnected because of a fault in Mullion.", {
        code: "MULLION_INTERNAL_ERROR",
        detail: error instanceof Error ? error.stack : String(error),
      }),
    );
    host.onLost.add(() => queueMicrotask(() => this.close()));
  }

  get views(): StageView[] {
    return [...this.windows].flatMap((window) => window.views);
  }

  addWindow(window: StageWindow): void {
    this.windows.add(window);
    window.onClose.add(() => this.windows.delete(window));
  }

  nextViewId(): number {
    return ++this.#viewCount;
  }

  assertOpen(): void {
    if (this.closed) throw new ClosedError("The UI process is closed. Start another with UIProcess.start().");
  }

  /** Makes `close` wait for something that is ending. */
  closeAfter(ending: Promise<unknown>): void {
    this.#ending.after(ending);
  }

  close(): Promise<void> {
    return this.#ending.run(async () => {
      this.closed = true;
      for (const window of this.windows) this.#ending.after(window.close());
      this.onClose.emit();
      await this.#ending.settled();
      this.compositor.close();
      this.onEmptied.emit();
      this.renderer.close();
      this.host.close();
    });
  }
}
