import { hostname } from "node:os";
import type { CursorName } from "../../../cursor-names.js";
import type { Size } from "../../../geometry.js";
import type { Shared } from "../../../system/addons.js";
import { frames } from "../../buffers/frame-loop.js";
import type { CursorImage, EglWindow, HostWindow, HostWindowListener, HostWindowOptions } from "../host.js";
import { boundedSize, boundedTitle } from "../limits.js";
import { DEFAULT_REFRESH_INTERVAL, logicalSize, sameSize, scaleSize } from "../metrics.js";
import { Throttle } from "../throttle.js";
import type { WindowEvent } from "./addon.js";
import type { X11Connection } from "./connection.js";
import { X11Cursor } from "./cursor.js";
import { X11IdleInhibitor } from "./idle-inhibitor.js";
import { X11PointerLock } from "./pointer-lock.js";
import { Attribute, DEPTH, EventMask, Geometry, WindowClass } from "./protocol.js";
import { X11WindowInput } from "./window-input.js";
import { X11WindowPlace } from "./window-place.js";
import type { X11Display } from "./x11-host.js";

const NORTH_WEST_GRAVITY = 1;
/** A size should reach the server before the frame that is drawn for it, so only a long run is held back. */
const MOST_RESIZES_AHEAD = 64;
/** WM_HINTS with only its input flag, which asks the window manager for the keyboard. */
const WANTS_INPUT = Uint32Array.of(1, 1, 0, 0, 0, 0, 0, 0, 0);

export class X11Window implements HostWindow {
  size: Size;
  scale: number;
  pixelSize: Size;
  readonly refreshInterval = DEFAULT_REFRESH_INTERVAL;
  readonly sink: Shared<"sink">;
  readonly eglWindow: EglWindow;
  readonly place: X11WindowPlace;
  readonly #display: X11Display;
  readonly #x: X11Connection;
  readonly #id: number;
  readonly #cursor: X11Cursor;
  readonly #lock: X11PointerLock;
  readonly #idleInhibitor: X11IdleInhibitor;
  readonly #input: X11WindowInput;
  readonly #titleThrottle: Throttle;
  readonly #sizeThrottle: Throttle;
  readonly #subscriptions: (() => void)[];
  #listener: HostWindowListener | undefined;
  #title = "";
  #forcedScale: number | undefined;
  #wantedPixels: Size;
  /** Our requests for a size that the server has yet to come to. */
  #resizesAhead = 0;

  constructor(display: X11Display, options: HostWindowOptions, listener: HostWindowListener) {
    const { x, desktop } = display;
    const id = x.newId();
    this.#display = display;
    this.#x = x;
    this.#id = id;
    this.#forcedScale = options.scale;
    this.scale = options.scale ?? desktop.scale;
    this.size = { width: options.width, height: options.height };
    this.pixelSize = this.#wantedPixels = boundedSize(scaleSize(this.size, this.scale));
    this.#create();

    this.sink = x.openSink(id, desktop.hasSharedMemory);
    this.eglWindow = { platform: "xcb", connection: x.server.address, screen: x.server.screen, window: id };
    this.#cursor = new X11Cursor(x, desktop, id);
    this.#idleInhibitor = new X11IdleInhibitor(x);
    this.#lock = new X11PointerLock(x, id, this, this.#cursor);
    this.#input = new X11WindowInput(display, id, this, this.#lock, listener.input);
    this.#titleThrottle = new Throttle(x, () => this.#sendTitle());
    this.#sizeThrottle = new Throttle(x, () => this.#sendSize(), MOST_RESIZES_AHEAD);
    this.#subscriptions = [
      x.listen(id, (event) => this.#handle(event)),
      x.onEnd.add(() => this.close()),
      desktop.onScale.add(() => this.setScale(this.#forcedScale)),
    ];
    this.setTitle(options.title);
    this.place = new X11WindowPlace(display, id, this, options, () => this.#listener?.moved?.());
    this.#listener = listener;
    desktop.lookForWindowManager();
    x.send.mapWindow(id);
  }

  serveConnection(): void {
    this.#x.flush();
  }

  setTitle(title: string): void {
    this.#title = boundedTitle(title);
    this.#titleThrottle.update();
  }

  resize(size: Size): void {
    this.#request(size, this.scale);
  }

  requestPixels(pixelSize: Size): void {
    this.#wantedPixels = boundedSize(pixelSize);
    this.#sizeThrottle.update();
    this.#change(this.#wantedPixels);
  }

  setScale(scale: number | undefined): void {
    this.#forcedScale = scale;
    this.#request(this.size, scale ?? this.#display.desktop.scale);
  }

  setCursor(cursor: CursorImage | CursorName | "hidden"): void {
    if (this.#listener) this.#cursor.set(cursor);
  }

  inhibitIdle(inhibited: boolean): void {
    if (this.#listener) this.#idleInhibitor.set(inhibited);
  }

  lockPointer(locked: boolean): void {
    this.#lock.set(locked);
  }

  close(): void {
    if (!this.#listener) return;
    this.#listener = undefined;
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    for (const part of [this.#titleThrottle, this.#sizeThrottle, this.#input, this.#lock, this.#cursor])
      part.close();
    this.place.close();
    this.#idleInhibitor.close();
    frames().closeSink(this.sink);
    this.#x.send.destroyWindow(this.#id);
  }

  // With no background and this gravity, the server neither clears nor discards pixels on a resize.
  #create(): void {
    const x = this.#x;
    const { keys, pointer, exposure, structure, focus, property } = EventMask;
    const events = keys | pointer | exposure | structure | focus | property;
    // biome-ignore format: grouped as the request is
    x.send.createWindow(
      DEPTH, this.#id, x.server.root,
      0, 0, this.pixelSize.width, this.pixelSize.height,
      0, WindowClass.inputOutput, x.server.visual,
      Attribute.borderPixel | Attribute.bitGravity | Attribute.eventMask | Attribute.colormap,
      Uint32Array.of(0, NORTH_WEST_GRAVITY, events, this.#display.desktop.colormap),
    );
    this.#x.setProperty(this.#id, "WM_PROTOCOLS", "ATOM", ["WM_DELETE_WINDOW"]);
    this.#x.setProperty(this.#id, "WM_CLASS", "STRING", Buffer.from("mullion\0Mullion\0"));
    this.#x.setProperty(this.#id, "WM_HINTS", "WM_HINTS", WANTS_INPUT);
    this.#x.setProperty(this.#id, "WM_CLIENT_MACHINE", "STRING", Buffer.from(hostname()));
    this.#x.setProperty(this.#id, "_NET_WM_PID", "CARDINAL", [process.pid]);
  }

  #sendTitle(): void {
    const bytes = Buffer.from(this.#title);
    const isAscii = bytes.length === this.#title.length;
    this.#x.setProperty(this.#id, "_NET_WM_NAME", "UTF8_STRING", bytes);
    this.#x.setProperty(this.#id, "WM_NAME", isAscii ? "STRING" : "UTF8_STRING", bytes);
  }

  // The size is taken as granted. A window manager that refuses must say so, which sets it right again.
  #request(size: Size, scale: number): void {
    if (!this.#listener) return;
    const pixelSize = boundedSize(scaleSize(size, scale));
    if (!sameSize(pixelSize, this.pixelSize)) {
      this.#wantedPixels = pixelSize;
      this.#sizeThrottle.update();
    }
    this.#change(pixelSize, scale, size);
  }

  #sendSize(): void {
    const { width, height } = this.#wantedPixels;
    this.#resizesAhead++;
    this.#x.roundTrip(() => this.#resizesAhead--);
    this.#x.send.configureWindow(this.#id, Geometry.width | Geometry.height, Uint32Array.of(width, height));
  }

  #change(pixelSize: Size, scale = this.scale, preferred = this.size): void {
    const size = logicalSize(pixelSize, scale, preferred);
    if (sameSize(size, this.size) && scale === this.scale && sameSize(pixelSize, this.pixelSize)) return;
    this.size = size;
    this.scale = scale;
    this.pixelSize = pixelSize;
    this.#listener?.resized();
  }

  #handle(event: WindowEvent): void {
    switch (event.type) {
      case "configure":
        if (this.#resizesAhead === 0) this.#change(boundedSize(event));
        this.place.configured();
        break;
      case "property":
        this.place.propertyChanged(event.property);
        break;
      case "expose":
        if (event.following === 0) this.#listener?.exposed();
        break;
      case "map":
        this.#input.takeFocus();
        this.place.configured();
        break;
      case "message":
        if (
          event.kind === this.#x.atom("WM_PROTOCOLS") &&
          event.values[0] === this.#x.atom("WM_DELETE_WINDOW")
        ) {
          this.#listener?.closeRequested();
        }
        break;
      case "destroy":
        this.#listener?.closeRequested();
        break;
      case "key":
      case "button":
      case "motion":
      case "crossing":
      case "focus":
        this.#input.handle(event);
    }
  }
}
