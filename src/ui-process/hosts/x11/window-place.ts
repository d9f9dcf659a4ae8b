// Where a window lies on the screen, and whether it fills it. The window manager decides, if there is one.
import type { Point, Size } from "../../../geometry.js";
import type { HostWindowOptions, WindowPlace } from "../host.js";
import { Throttle } from "../throttle.js";
import { EventMask, Geometry } from "./protocol.js";
import type { X11Display } from "./x11-host.js";
import type { X11Window } from "./x11-window.js";

const [USER_POSITION, HAS_GRAVITY] = [1, 512];
/** A position is that of the window itself, and not of the frame that a window manager puts around it. */
const STATIC_GRAVITY = 10;
const FROM_AN_APPLICATION = 1;
const MOST_STATES = 64;
const FARTHEST = 0x7fff;

export class X11WindowPlace implements WindowPlace {
  fullscreen = false;
  readonly #moveThrottle: Throttle;
  readonly #stateThrottle: Throttle;
  /** In device pixels. */
  #corner: Point;
  #wantedCorner: Point;
  #wantsFullscreen = false;
  /** What it had before it filled the screen with no window manager's help. */
  #windowed: { readonly corner: Point; readonly size: Size } | undefined;
  #asking: "no" | "once" | "again" = "no";

  /** The window must not have been mapped yet. */
  constructor(
    private readonly display: X11Display,
    private readonly id: number,
    private readonly window: X11Window,
    { position, fullscreen }: HostWindowOptions,
    private readonly onMove: () => void,
  ) {
    const { x, desktop } = display;
    this.#corner = this.#wantedCorner = this.#toPixels(position ?? { x: 0, y: 0 });
    this.#moveThrottle = new Throttle(x, () => {
      const corner = Uint32Array.of(this.#wantedCorner.x, this.#wantedCorner.y);
      x.send.configureWindow(id, Geometry.x | Geometry.y, corner);
    });
    this.#stateThrottle = new Throttle(x, () => this.#askManager());
    const hints = new Uint32Array(18);
    hints.set([HAS_GRAVITY | (position ? USER_POSITION : 0), this.#corner.x, this.#corner.y]);
    hints[17] = STATIC_GRAVITY;
    x.setProperty(id, "WM_NORMAL_HINTS", "WM_SIZE_HINTS", hints);
    if (position) this.#moveThrottle.update();
    if (!fullscreen) return;
    if (!desktop.hasWindowManager) this.setFullscreen(true);
    else x.setProperty(id, "_NET_WM_STATE", "ATOM", ["_NET_WM_STATE_FULLSCREEN"]);
    this.fullscreen = true;
  }

  get position(): Point {
    const { scale } = this.window;
    return { x: Math.round(this.#corner.x / scale), y: Math.round(this.#corner.y / scale) };
  }

  move(position: Point): void {
    const corner = this.#toPixels(position);
    if (this.#windowed) this.#windowed = { ...this.#windowed, corner };
    else this.#moveTo(corner);
  }

  setFullscreen(fullscreen: boolean): void {
    const { hasWindowManager, screenSize } = this.display.desktop;
    const windowed = this.#windowed;
    this.#wantsFullscreen = fullscreen;
    if (hasWindowManager && !windowed) this.#stateThrottle.update();
    else if (fullscreen !== this.fullscreen) {
      this.fullscreen = fullscreen;
      this.#windowed = fullscreen ? { corner: this.#corner, size: this.window.pixelSize } : undefined;
      this.#moveTo(windowed?.corner ?? { x: 0, y: 0 });
      this.window.requestPixels(windowed?.size ?? screenSize);
    }
  }

  /** The event that tells of a move counts from the window manager's frame, so the server is asked. */
  configured(): void {
    const { x } = this.display;
    const idle = this.#asking === "no";
    this.#asking = idle ? "once" : "again";
    if (!idle) return;
    const wanted = this.#wantedCorner;
    x.send.translateCoordinates(this.id, x.server.root, 0, 0, (corner) => {
      const stale = this.#asking === "again" || wanted !== this.#wantedCorner;
      this.#asking = "no";
      if (!corner) return;
      if (wanted === this.#wantedCorner) this.#change(corner);
      if (stale) this.configured();
    });
  }

  propertyChanged(property: number): void {
    const { x } = this.display;
    if (property !== x.atom("_NET_WM_STATE")) return;
    x.send.getProperty(0, this.id, property, x.atom("ATOM"), 0, MOST_STATES, (reply) => {
      if (!reply) return;
      const states = new Uint32Array(Uint8Array.from(reply.value).buffer, 0, reply.value.length >> 2);
      this.fullscreen = states.includes(x.atom("_NET_WM_STATE_FULLSCREEN"));
    });
  }

  close(): void {
    this.#moveThrottle.close();
    this.#stateThrottle.close();
  }

  #toPixels({ x, y }: Point): Point {
    const scaled = (value: number): number =>
      Math.min(Math.max(Math.round(value * this.window.scale), -FARTHEST), FARTHEST);
    return { x: scaled(x), y: scaled(y) };
  }

  // As a size is, it is taken as granted until the server says otherwise.
  #moveTo(corner: Point): void {
    this.#wantedCorner = corner;
    this.#moveThrottle.update();
    this.#change(corner);
  }

  #change(corner: Point): void {
    if (corner.x === this.#corner.x && corner.y === this.#corner.y) return;
    this.#corner = corner;
    this.onMove();
  }

  #askManager(): void {
    const { x } = this.display;
    const change = [
      Number(this.#wantsFullscreen),
      "_NET_WM_STATE_FULLSCREEN",
      0,
      FROM_AN_APPLICATION,
      0,
    ] as const;
    const mask = EventMask.substructure | EventMask.substructureRedirect;
    x.sendMessage(x.server.root, mask, [this.id, "_NET_WM_STATE", ...change]);
  }
}
