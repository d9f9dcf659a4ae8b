// Drives a host window through the seam, as a presenter and a seat would, and records what it reports.
import { expect } from "vitest";
import type { Rect, Size } from "../../../src/geometry.js";
import type { PixelFormat } from "../../../src/pixel-format.js";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { PixelBuffer, type ShmPixels } from "../../../src/ui-process/buffers/pixel-buffer.js";
import type { Host, HostWindowOptions } from "../../../src/ui-process/hosts/host.js";
import type { InputSink } from "../../../src/ui-process/hosts/input-sink.js";
import type { Rgb, Screen } from "../../support/display-server.js";
import { DrivenSink } from "../../support/seams.js";

export const RED: Rgb = [200, 10, 20];
export const GREEN: Rgb = [10, 200, 20];
export const BLUE: Rgb = [10, 20, 200];
export const BLACK: Rgb = [0, 0, 0];

export function fill(pixels: ShmPixels, { x, y, width, height }: Rect, [red, green, blue]: Rgb) {
  const words = new Uint32Array(pixels.memory.bytes(), pixels.offset);
  for (let row = y; row < y + height; row++) {
    const start = (row * pixels.stride) / 4 + x;
    words.fill((0xff << 24) | (red << 16) | (green << 8) | blue, start, start + width);
  }
}

export const whole = ({ width, height }: Size): Rect => ({ x: 0, y: 0, width, height });

/** A client's buffer, with an offset and padded rows. */
export function clientBuffer(size: Size, color: Rgb, format: PixelFormat = "xrgb8888") {
  const [offset, stride] = [4096, size.width * 4 + 24];
  const shared = new SharedMemory("test", offset + stride * size.height);
  const pixels: ShmPixels = { kind: "shm", format, memory: shared.mapping, fd: shared.fd, offset, stride };
  fill(pixels, whole(size), color);
  const buffer = new PixelBuffer(size, pixels);
  buffer.onDispose.add(() => shared.close());
  return buffer;
}

/** The box around every pixel of this colour, and whether they fill it. */
export function boxOf(screen: Screen, [red, green, blue]: Rgb) {
  let [left, top, right, bottom, count] = [Infinity, Infinity, -1, -1, 0];
  for (let y = 0; y < screen.height; y++) {
    for (let x = 0; x < screen.width; x++) {
      const pixel = screen.pixel(x, y);
      if (pixel[0] !== red || pixel[1] !== green || pixel[2] !== blue) continue;
      [left, top, right, bottom] = [
        Math.min(left, x),
        Math.min(top, y),
        Math.max(right, x),
        Math.max(bottom, y),
      ];
      count++;
    }
  }
  const [width, height] = [right - left + 1, bottom - top + 1];
  return count === 0 ? undefined : { x: left, y: top, width, height, solid: count === width * height };
}

export const solid = (x: number, y: number, width: number, height: number) => ({
  x,
  y,
  width,
  height,
  solid: true,
});

/** Keeps itself filled with `color`, around whichever planes it was last given. */
export async function openProbe(host: Host, options: Partial<HostWindowOptions> = {}, color = RED) {
  const input: unknown[][] = [];
  const record =
    (name: string) =>
    (...args: unknown[]) =>
      input.push([name, ...args]);
  let planes = [];
  let needed: "nothing" | "planes" | "all" = "nothing";
  let handedOver = false;
  const draw = (what = needed) => {
    if (handedOver) return;
    if (needed !== "all") needed = what;
    if (needed === "nothing" || output.busy) return;
    const buffer = needed === "all" ? output.acquire(true) : undefined;
    if (needed === "all" && !buffer) return;
    if (buffer) fill(buffer.pixels, whole(window.pixelSize), color);
    needed = "nothing";
    output.present(buffer && { buffer, damage: [whole(window.pixelSize)] }, planes);
  };
  const window = await host.createWindow(
    { title: "Probe", width: 200, height: 150, scale: undefined, ...options },
    {
      input: new Proxy({} as InputSink, { get: (_, name: string) => record(name) }),
      resized: () => draw("all"),
      exposed: () => draw("all"),
      closeRequested: record("closeRequested"),
    },
  );
  const output = new DrivenSink(window, () => draw());
  draw("all");
  return {
    window,
    output,
    input,
    /** The arguments of each call of one method of the sink. */
    calls: (name: string) => input.filter(([called]) => called === name).map((call) => call.slice(1)),
    /** The test presents from now on, and a late exposure must not paint over its frames. */
    async takeCanvas() {
      handedOver = true;
      await expect.poll(() => !output.busy && output.acquire()).toBeTruthy();
      return output.acquire();
    },
    async show(next, what: "planes" | "all" = "planes") {
      planes = next;
      draw(what);
      await expect.poll(() => needed).toBe("nothing");
    },
    [Symbol.dispose]() {
      output.close();
      window.close();
    },
  };
}
