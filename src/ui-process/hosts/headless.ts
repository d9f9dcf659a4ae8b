// A host with no display. Its windows have a size and a scale, and are drawn only for screenshots.
import type { HostError } from "../../errors.js";
import type { Point, Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { Host, HostWindow, HostWindowListener, HostWindowOptions, WindowPlace } from "./host.js";
import { DEFAULT_REFRESH_INTERVAL, sameSize, scaleSize } from "./metrics.js";

export class HeadlessHost implements Host {
  readonly name = "headless";
  readonly device = undefined;
  readonly eglDisplay = undefined;
  readonly keyboard = undefined;
  readonly selections = { clipboard: undefined, primary: undefined };
  readonly onLost = new Listeners<[HostError]>();

  async createWindow(options: HostWindowOptions, listener: HostWindowListener): Promise<HostWindow> {
    return new HeadlessWindow(options, listener);
  }

  close(): void {}
}

class HeadlessWindow implements HostWindow, WindowPlace {
  readonly place = this;
  position: Point;
  fullscreen: boolean;
  size: Size;
  scale: number;
  pixelSize: Size;
  readonly refreshInterval = DEFAULT_REFRESH_INTERVAL;
  readonly sink = undefined;
  readonly eglWindow = undefined;
  #listener: HostWindowListener | undefined;

  constructor(options: HostWindowOptions, listener: HostWindowListener) {
    const { width, height, scale = 1, position = { x: 0, y: 0 }, fullscreen = false } = options;
    this.position = position;
    this.fullscreen = fullscreen;
    this.size = { width, height };
    this.scale = scale;
    this.pixelSize = scaleSize(this.size, scale);
    this.#listener = listener;
  }

  resize({ width, height }: Size): void {
    this.#change({ width, height }, this.scale);
  }

  setScale(scale: number | undefined): void {
    this.#change(this.size, scale ?? 1);
  }

  move(position: Point): void {
    if (position.x === this.position.x && position.y === this.position.y) return;
    this.position = position;
    this.#listener?.moved?.();
  }

  // With no screen to fill, it keeps its size.
  setFullscreen(fullscreen: boolean): void {
    this.fullscreen = fullscreen;
  }

  // Nobody sees a title or a cursor here, and there is no pointer to hold.
  setTitle(): void {}
  setCursor(): void {}
  lockPointer(): void {}

  close(): void {
    this.#listener = undefined;
  }

  #change(size: Size, scale: number): void {
    if (sameSize(size, this.size) && scale === this.scale) return;
    this.size = size;
    this.scale = scale;
    this.pixelSize = scaleSize(size, scale);
    this.#listener?.resized();
  }
}
