// A page's side of mullion_view_v1: it hears what the view wants, and commits at the end of each task.
import { setImmediate } from "node:timers";
import type { Size } from "../../geometry.js";
import { SharedMemory } from "../../system/shared-memory.js";
import type {
  MullionSourceV1,
  MullionViewV1,
  WlBuffer,
  WlCallbackEvents,
  WlSurface,
  WpViewport,
} from "../../wayland/generated/client.js";
import type { Embedder } from "../embedder.js";
import { createShmBuffer } from "../transports/shm.js";
import type { SharedTarget } from "../transports/transport.js";
import { PageSwapchain, type Sharing } from "./swapchain.js";

/** The size is logical. */
export interface ViewConfiguration extends Size {
  readonly pixels: Size;
  readonly scale: number;
  readonly visible: boolean;
}

export interface ViewSurfaceOwner {
  configure(state: ViewConfiguration): void;
  /** The time is in milliseconds since the view first showed the page. */
  frame(time: number): void;
  /** Finishes what has been drawn. */
  present(): SharedTarget | undefined;
  close(): void;
}

/** With this many buffers in the compositor, a frame waits for one to come back... */
const USUAL_HELD = 4;
/** ...unless the UI process is waiting for that very frame. */
const MOST_HELD = 8;
const SCALE_UNITS = 120;

export class ViewSurface {
  readonly surface: WlSurface;
  readonly swapchain: PageSwapchain;
  /** How many commits had a buffer. */
  frames = 0;
  readonly #embedder: Embedder;
  readonly #owner: ViewSurfaceOwner;
  readonly #viewport: WpViewport;
  readonly #view: MullionViewV1;
  #blank: WlBuffer | undefined;
  #nextState: ViewConfiguration | undefined;
  #frameTime = 0;
  #ping: number | undefined;
  #drawn = false;
  #frameRequested = false;
  /** It goes with the commit: sent before the drawing, it would wake the UI process a second time. */
  #frameRequestUnsent = false;
  #needsCommit = false;
  #unconfirmed = false;
  #confirmation: Promise<void> | undefined;
  #scheduled = false;

  constructor(sharing: Sharing, token: string, owner: ViewSurfaceOwner) {
    const { embedder } = sharing;
    this.#embedder = embedder;
    this.#owner = owner;
    this.swapchain = new PageSwapchain(sharing, () => {
      if (this.#drawn) this.#schedule();
    });
    this.surface = embedder.compositor.createSurface();
    this.#viewport = embedder.viewporter.getViewport(this.surface);
    this.#view = embedder.views.claimView(this.surface, token).listen({
      configure: (width, height, pixelWidth, pixelHeight, scale, visible) => {
        // Of several that arrive together, only the last is worth drawing.
        if (!this.#nextState) queueMicrotask(() => this.applyConfigure());
        const pixels = { width: pixelWidth, height: pixelHeight };
        this.#nextState = { width, height, pixels, scale: scale / SCALE_UNITS, visible: visible !== 0 };
      },
      frameTime: (seconds, nanoseconds) => {
        this.#frameTime = seconds * 1e3 + nanoseconds / 1e6;
      },
      ping: (serial) => {
        this.#ping = serial;
        this.#schedule();
      },
      close: () => owner.close(),
    });
  }

  /** Whether the page has ever drawn. */
  get hasContent(): boolean {
    return this.#drawn || this.frames > 0;
  }

  /** Tells the owner of the latest state now, if it has not heard of it. */
  applyConfigure(): void {
    const state = this.#nextState;
    this.#nextState = undefined;
    if (!state || !this.surface.alive) return;
    // A new size clears the drawing buffer, and a frame in it would be presented blank.
    if (this.#drawn) this.#commit(MOST_HELD);
    this.#viewport.setDestination(state.width, state.height);
    if (this.frames > 0) this.#commitSoon();
    this.#owner.configure(state);
  }

  openSource(index: number): MullionSourceV1 {
    return this.#view.getSource(index);
  }

  /** Has the frame presented at the end of this task. */
  noteDraw(): void {
    this.#drawn = true;
    this.#schedule();
  }

  requestFrame(): void {
    if (this.#frameRequested) return;
    this.#frameRequested = true;
    this.#frameRequestUnsent = true;
    this.#commitSoon();
  }

  /** Shows nothing, for a page that has no frame to show. */
  showBlank(): void {
    const memory = new SharedMemory("mullion-blank", 4);
    const pixel = { memory, offset: 0, width: 1, height: 1, stride: 4, format: "argb8888" } as const;
    this.#blank = createShmBuffer(this.#embedder.shm, pixel);
    memory.close();
    this.#attach(this.#blank);
  }

  /** Commits now, and resolves when the compositor has seen everything that was committed. */
  async flush(): Promise<void> {
    this.#commit(MOST_HELD);
    if (this.#unconfirmed) this.#confirmation = this.#embedder.connection.roundtrip();
    this.#unconfirmed = false;
    await this.#confirmation;
  }

  close(): void {
    this.#view.destroy();
    this.#viewport.destroy();
    this.surface.destroy();
    this.#blank?.destroy();
    this.swapchain.close();
  }

  readonly #frameListener: WlCallbackEvents = {
    done: () => {
      this.#frameRequested = false;
      this.applyConfigure();
      if (this.surface.alive) this.#owner.frame(this.#frameTime);
    },
  };

  #commitSoon(): void {
    this.#needsCommit = true;
    this.#schedule();
  }

  /** An immediate runs after the task's microtasks, in the same turn of the loop: it costs no wake-up. */
  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    setImmediate(this.#endTask);
  }

  readonly #endTask = (): void => {
    this.#scheduled = false;
    const ping = this.#ping;
    this.#ping = undefined;
    try {
      this.#commit(ping === undefined ? USUAL_HELD : MOST_HELD);
    } finally {
      if (ping !== undefined) this.#view.pong(ping);
    }
  };

  #commit(mostHeld: number): void {
    if (!this.surface.alive) return;
    if (this.#drawn) {
      if (this.swapchain.held >= mostHeld) return;
      this.#drawn = false;
      const target = this.#owner.present();
      if (target) this.#attach(this.swapchain.lend(target));
    }
    if (!this.#needsCommit) return;
    this.#needsCommit = false;
    this.#unconfirmed = true;
    if (this.#frameRequestUnsent) this.surface.frame().listen(this.#frameListener);
    this.#frameRequestUnsent = false;
    this.surface.commit();
  }

  #attach(buffer: WlBuffer): void {
    this.surface.attach(buffer, 0, 0);
    this.surface.damageBuffer(0, 0, 0x7fffffff, 0x7fffffff);
    this.#needsCommit = true;
    this.frames++;
  }
}
