// Builds buffers and graphs for the renderers' tests.
import type { Rect } from "../../../src/geometry.js";
import type { PixelFormat } from "../../../src/pixel-format.js";
import type { RgbaPixels } from "../../../src/png.js";
import { captureWith } from "../../../src/system/pixels-addon.js";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { Picture } from "../../../src/ui-process/buffers/picture.js";
import {
  PixelBuffer,
  type PremultipliedColor,
  type ShmPixels,
} from "../../../src/ui-process/buffers/pixel-buffer.js";
import { IDENTITY, translation } from "../../../src/ui-process/graph/matrix.js";
import { GroupNode, PictureNode } from "../../../src/ui-process/graph/nodes.js";
import { paintNode } from "../../../src/ui-process/render/paint.js";

export type Color = PremultipliedColor;
export const RED: Color = [255, 0, 0, 255];
export const GREEN: Color = [0, 255, 0, 255];
export const BLUE: Color = [0, 0, 255, 255];
export const WHITE: Color = [255, 255, 255, 255];
export const BLACK: Color = [0, 0, 0, 255];
export const CLEAR: Color = [0, 0, 0, 0];

export const rect = (x: number, y: number, width: number, height: number): Rect => ({ x, y, width, height });

const open: PixelBuffer[] = [];
const pictures: Picture[] = [];

export function dropBuffers() {
  for (const picture of pictures.splice(0)) picture.close();
  for (const buffer of open.splice(0)) buffer.drop();
}

/** A buffer with padded rows, at an offset in its memory. It lasts until `dropBuffers`. */
export function shmBuffer(
  width: number,
  height: number,
  format: PixelFormat,
  colorAt?: (x: number, y: number) => Color,
) {
  const offset = 20;
  const stride = width * 4 + 12;
  const memory = new SharedMemory("test", offset + stride * (height - 1) + width * 4);
  new Uint8Array(memory.mapping.bytes()).fill(0x5a);
  const pixels = { kind: "shm", format, memory: memory.mapping, offset, stride, fd: memory.fd } as const;
  const buffer = new PixelBuffer({ width, height }, pixels);
  buffer.onDispose.add(() => memory.close());
  open.push(buffer);
  if (colorAt) draw(buffer, rect(0, 0, width, height), colorAt);
  return buffer as PixelBuffer & { pixels: ShmPixels };
}

export function draw(buffer: PixelBuffer, area: Rect, colorAt: (x: number, y: number) => Color) {
  const { memory, offset, stride, format } = buffer.pixels as ShmPixels;
  const bytes = new Uint8Array(memory.bytes());
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x; x < area.x + area.width; x++) {
      const [r, g, b, a] = colorAt(x, y);
      bytes.set(format.includes("bgr") ? [r, g, b, a] : [b, g, r, a], offset + y * stride + x * 4);
    }
  }
}

/** The buffer's bytes as they are, without the padding. */
export function bytesOf({ width, height, pixels }: PixelBuffer) {
  const { memory, offset, stride } = pixels as ShmPixels;
  const rows = Array.from(
    { length: height },
    (_, y) => new Uint8Array(memory.bytes(), offset + y * stride, width * 4),
  );
  return Buffer.concat(rows);
}

export const solid = (color: Color) => new PixelBuffer({ width: 1, height: 1 }, { kind: "solid", color });

/** A picture node. Its target, and its opaque parts, are in the window's pixels. */
class TestLayer extends PictureNode {
  constructor(picture: Picture) {
    super({ picture });
  }

  get picture(): Picture {
    return this.drawable.picture;
  }

  set(changes) {
    this.settings = { ...this.settings, ...changes };
    const { source, transform, target, opaque } = this.settings;
    const { x, y, width, height } = target;
    const own = opaque.map((part) => ({ ...part, x: part.x - x, y: part.y - y }));
    Object.assign(this.drawable, { source, transform, width, height, opaque: own });
    this.matrix = translation(target);
    this.update();
    return this;
  }
}

/** Shows a buffer, or the picture of another layer. */
export function layer(shown: PixelBuffer | TestLayer, settings = {}) {
  if (shown instanceof TestLayer) return new TestLayer(shown.picture).set({ ...shown.settings, ...settings });
  const picture = new Picture();
  pictures.push(picture);
  picture.show(shown);
  const { bounds } = shown;
  return new TestLayer(picture).set({
    source: bounds,
    transform: 0,
    target: bounds,
    opaque: [],
    ...settings,
  });
}

/** What a view is to the graph. Its clip is in the window's pixels. */
class TestGroup extends GroupNode {
  readonly inner = new GroupNode();

  set({ clip, opacity = this.opacity }) {
    this.children = [this.inner];
    this.opacity = opacity;
    if (!clip) return this;
    this.clip = clip;
    this.matrix = translation(clip);
    this.inner.matrix = translation({ x: -clip.x, y: -clip.y });
    return this;
  }
}

export function group(layers: TestLayer[], settings = {}) {
  const node = new TestGroup().set({ clip: rect(0, 0, 1 << 20, 1 << 20), ...settings });
  node.inner.children = layers;
  return node;
}

export const viewpoint = (width: number, height: number, background = BLACK) => ({
  width,
  height,
  background,
  matrix: IDENTITY,
});

export function frame(width: number, height: number, groups: GroupNode[], background = BLACK) {
  const root = new GroupNode();
  root.children = groups;
  return { root, viewpoint: viewpoint(width, height, background) };
}

/** Paints all of a frame afresh, with premultiplied alpha. */
export function paint(renderer, { root, viewpoint }, target) {
  paintNode(renderer, root, viewpoint, target);
}

export function captureOf(renderer, shown) {
  return captureWith(shown.viewpoint, (target) => paint(renderer, shown, target));
}

export function pixelOf({ width, data }: RgbaPixels, x: number, y: number) {
  return [...data.subarray((y * width + x) * 4, (y * width + x + 1) * 4)];
}

/** Premultiplied noise, with many pixels that are wholly opaque or clear. */
export function noise(seed: number) {
  return (x: number, y: number): Color => {
    let hash = Math.imul(seed + 1, 0x9e3779b1) ^ Math.imul(x + 1, 0x85ebca6b) ^ Math.imul(y + 1, 0xc2b2ae35);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 13;
    const alpha = [255, 0, hash >>> 24, hash >>> 24][hash & 3];
    const channel = (shift: number) => Math.round((((hash >>> shift) & 255) * alpha) / 255);
    return [channel(2), channel(9), channel(16), alpha];
  };
}

export function largestDifference(a: Uint8Array, b: Uint8Array) {
  if (a.length !== b.length) return Number.POSITIVE_INFINITY;
  return a.reduce((largest, value, index) => Math.max(largest, Math.abs(value - b[index])), 0);
}
