import { isDeepStrictEqual } from "node:util";
import type { CursorName } from "../../../cursor-names.js";
import type { Size } from "../../../geometry.js";
import type { Shared } from "../../../system/addons.js";
import type { WlOutput, WpFractionalScaleV1 } from "../../../wayland/generated/client.js";
import { frames } from "../../buffers/frame-loop.js";
import { answerOf } from "../answer.js";
import { type Cursor, closeCursor, copyCursor } from "../cursor.js";
import type {
  CursorImage,
  EglWindow,
  HostWindow,
  HostWindowListener,
  HostWindowOptions,
  WindowPlace,
} from "../host.js";
import type { InputSink } from "../input-sink.js";
import { boundedTitle } from "../limits.js";
import { DEFAULT_REFRESH_INTERVAL } from "../metrics.js";
import { Throttle } from "../throttle.js";
import { Decorations } from "./decorations.js";
import type { Globals } from "./globals.js";
import { WaylandIdleInhibitor } from "./idle-inhibitor.js";
import type { InputTarget } from "./input-target.js";
import { layOut, type WindowLayout } from "./layout.js";
import type { WaylandSeat } from "./seat.js";
import { HostSurface } from "./surface.js";
import { TITLE_BAR_HEIGHT } from "./title-bar.js";
import { type Configuration, HostToplevel } from "./toplevel.js";

const FRACTIONAL_SCALE_UNIT = 120;

export class WaylandWindow implements HostWindow, InputTarget, WindowPlace {
  readonly place = this;
  /** Wayland lets a client neither know nor choose it. */
  readonly position = undefined;
  readonly surface: HostSurface;
  readonly sink: Shared<"sink">;
  readonly eglWindow: EglWindow;
  refreshInterval = DEFAULT_REFRESH_INTERVAL;
  layout: WindowLayout;
  cursor: Cursor = "default";
  wantsPointerLock = false;
  readonly #globals: Globals;
  readonly #seat: WaylandSeat;
  readonly #toplevel: HostToplevel;
  readonly #titleThrottle: Throttle;
  readonly #fullscreenThrottle: Throttle;
  readonly #fractionalScale: WpFractionalScaleV1 | undefined;
  readonly #screens = new Set<WlOutput>();
  readonly #subscriptions: (() => void)[];
  #listener: HostWindowListener | undefined;
  #onConfigured: (() => void) | undefined;
  #configuration: Configuration | undefined;
  #decorations: Decorations | undefined;
  #idleInhibitor: WaylandIdleInhibitor | undefined;
  #title: string;
  /** The size to have when the host leaves it to us. */
  #wanted: Size;
  #imposed: Size | undefined;
  /** A size of our own choice that the host has yet to see. Until then, it may tell us the old one. */
  #unseenSize: Size | undefined;
  #forcedScale: number | undefined;
  #preferredScale: number | undefined;
  /** The layout of the last frame. */
  #shown: WindowLayout | undefined;
  #wantsFullscreen = false;
  #closed = false;

  static async open(
    globals: Globals,
    seat: WaylandSeat,
    options: HostWindowOptions,
    listener: HostWindowListener,
  ): Promise<WaylandWindow> {
    const window = new WaylandWindow(globals, seat, options);
    await answerOf(globals.connection, "the Wayland compositor", (done) => {
      window.#onConfigured = done;
    }).catch((error: unknown) => {
      window.close();
      throw error;
    });
    if (!window.#closed) window.#listener = listener;
    return window;
  }

  private constructor(
    globals: Globals,
    seat: WaylandSeat,
    { width, height, scale, title, fullscreen = false }: HostWindowOptions,
  ) {
    const { connection } = globals;
    this.#globals = globals;
    this.#seat = seat;
    this.#title = boundedTitle(title);
    this.#wanted = { width, height };
    this.#forcedScale = scale;
    this.layout = layOut(this.#wanted, undefined, scale ?? 1, 1);
    this.surface = new HostSurface(globals);
    this.surface.makeOpaque();
    this.#toplevel = new HostToplevel(globals, this.surface, {
      configured: (configuration) => this.#configured(configuration),
      closeRequested: this.closeRequested,
    });
    this.#toplevel.proxy.setTitle(this.#title);
    this.#titleThrottle = new Throttle(connection, () => {
      this.#toplevel.proxy.setTitle(this.#title);
      if (this.#decorations) this.#commitState();
    });
    this.#fullscreenThrottle = new Throttle(connection, () => {
      if (this.#wantsFullscreen) this.#toplevel.proxy.setFullscreen(null);
      else this.#toplevel.proxy.unsetFullscreen();
    });
    if (fullscreen) this.#toplevel.proxy.setFullscreen(null);
    this.#fractionalScale = globals.fractionalScale?.getFractionalScale(this.surface.proxy);
    this.#followScale();
    this.sink = globals.openSink(this.surface.proxy);
    this.eglWindow = {
      platform: "wayland",
      display: connection.display.address,
      surface: this.surface.proxy.address,
    };
    this.#subscriptions = [
      seat.addTarget(this.surface, this),
      globals.outputs.onChange.add(() => this.#layOut()),
      connection.onEnd.add(() => this.#stop()),
    ];
    this.surface.proxy.commit();
  }

  get size(): Size {
    return this.layout.size;
  }

  get scale(): number {
    return this.layout.scale;
  }

  get pixelSize(): Size {
    return this.layout.pixelSize;
  }

  get input(): InputSink | undefined {
    return this.#listener?.input;
  }

  get fullscreen(): boolean {
    return this.#configuration?.fullscreen ?? false;
  }

  readonly closeRequested = (): void => this.#listener?.closeRequested();

  move(): void {}

  setFullscreen(fullscreen: boolean): void {
    this.#wantsFullscreen = fullscreen;
    this.#fullscreenThrottle.update();
  }

  setTitle(title: string): void {
    this.#title = boundedTitle(title);
    this.#titleThrottle.update();
  }

  resize({ width, height }: Size): void {
    this.#wanted = { width, height };
    if (!this.#configuration?.fixed) {
      this.#imposed = undefined;
      this.#unseenSize = this.#wanted;
    }
    if (!this.#layOut()) this.#unseenSize = undefined;
  }

  setScale(scale: number | undefined): void {
    this.#forcedScale = scale;
    this.resize(this.#wanted);
  }

  setCursor(cursor: CursorImage | CursorName | "hidden"): void {
    if (this.#closed || cursor === this.cursor) return;
    closeCursor(this.cursor);
    const { hostScale } = this.layout;
    this.cursor = copyCursor(cursor, Number.isInteger(hostScale) ? hostScale : 1);
    this.#seat.targetChanged(this);
  }

  inhibitIdle(inhibited: boolean): void {
    if (this.#closed) return;
    this.#idleInhibitor ??= new WaylandIdleInhibitor(this.#globals.connection, this.surface.proxy);
    this.#idleInhibitor.set(inhibited);
  }

  lockPointer(locked: boolean): void {
    this.wantsPointerLock = locked;
    this.#seat.targetChanged(this);
  }

  serveConnection(): void {
    this.#globals.connection.flush();
  }

  beforeFrame(): void {
    if (this.#closed || this.#shown === this.layout) return;
    this.#shown = this.layout;
    this.#globals.connection.native.setHostScale(this.sink, this.layout.hostScale);
    this.surface.fit(this.layout.pixelSize, this.layout.surfaceSize);
    this.#sendState();
    const unseen = this.#unseenSize;
    if (!unseen) return;
    // After the commit that the caller is about to send.
    queueMicrotask(() =>
      this.#globals.connection.roundTrip(() => {
        if (this.#unseenSize === unseen) this.#unseenSize = undefined;
      }),
    );
  }

  close(): void {
    this.#stop();
    if (this.surface.proxy.alive) this.surface.destroy();
  }

  /** Lets go of all but the surface, whose address EGL may hold until our owner closes us. */
  #stop(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#listener = undefined;
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    this.#fractionalScale?.destroy();
    this.#idleInhibitor?.close();
    this.#toplevel.destroy();
    for (const part of [this.#titleThrottle, this.#fullscreenThrottle, this.#decorations]) part?.close();
    frames().closeSink(this.sink);
    closeCursor(this.cursor);
  }

  #followScale(): void {
    this.#fractionalScale?.listen({
      preferredScale: (scale) => {
        this.#preferredScale = scale / FRACTIONAL_SCALE_UNIT || undefined;
        this.#layOut();
      },
    });
    this.surface.proxy.listen({
      enter: (output) => {
        this.#screens.add(output);
        this.#layOut();
      },
      // A window that is on no screen keeps the scale of its last one.
      leave: (output) => {
        this.#screens.delete(output);
        if (this.#screens.size > 0) this.#layOut();
      },
    });
  }

  #configured(configuration: Configuration): void {
    const { size, fixed, needsDecorations } = configuration;
    this.#configuration = configuration;
    if (fixed || !this.#unseenSize) {
      const height = size.height && Math.max(1, size.height - (needsDecorations ? TITLE_BAR_HEIGHT : 0));
      this.#imposed = { width: size.width, height };
    }
    if (!this.#layOut()) this.#commitState();
    this.#onConfigured?.();
    this.#onConfigured = undefined;
  }

  /** Returns whether the layout has yet to be shown. */
  #layOut(): boolean {
    if (this.#closed) return false;
    const screen = this.#globals.outputs.best(this.#screens);
    const hostScale = this.#preferredScale ?? screen.scale;
    const layout = layOut(this.#wanted, this.#imposed, this.#forcedScale ?? hostScale, hostScale);
    if (screen.refreshInterval !== this.refreshInterval) this.#listener?.exposed();
    this.refreshInterval = screen.refreshInterval;
    const isImposed = this.#imposed?.width || this.#imposed?.height;
    if (isImposed && !this.#configuration?.fixed) this.#wanted = layout.size;
    if (!isDeepStrictEqual(layout, this.layout)) {
      this.layout = layout;
      this.#listener?.resized();
      // The host must get a frame even if the pixels stay as they are.
      this.#listener?.exposed();
      this.#seat.targetChanged(this);
    }
    return this.#shown !== this.layout;
  }

  /** Sends a change that needs no new frame, unless a frame of a new size is due and will bring it. */
  #commitState(): void {
    if (this.#shown !== this.layout) return;
    this.#sendState();
    this.surface.proxy.commit();
  }

  #sendState(): void {
    const configuration = this.#configuration;
    if (configuration?.needsDecorations) {
      // Weston notes a window's size only from its second frame on. Before that, a resize throws it aside.
      if (!this.#decorations) this.#globals.connection.roundTrip(() => this.#listener?.exposed());
      this.#decorations ??= new Decorations(this.#globals, this.#seat, this, this.#toplevel.proxy);
      this.#decorations.update(this.#title, configuration);
    } else {
      this.#decorations?.close();
      this.#decorations = undefined;
    }
    this.#toplevel.acknowledge(this.layout.surfaceSize, this.#decorations ? TITLE_BAR_HEIGHT : 0);
  }
}
