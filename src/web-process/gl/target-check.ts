// The start-up check of a transport: draw a known pattern, and find it in the shared buffer.
import { BYTES_PER_PIXEL, type PixelFormat } from "../../pixel-format.js";
import type { GlContext } from "./context.js";
import { DrawingBuffer } from "./drawing-buffer.js";
import * as GL from "./generated/constants.js";
import type { RenderTarget, ShmTargetFactory, TargetRequest } from "./render-target.js";

// An odd width shows padded rows. The mark is in the top left corner, which shows the orientation.
const SIZE = { width: 19, height: 5 };
const MARK = { width: 3, height: 2 };
const BACKGROUND_COLOR = [51, 102, 153, 204];
const MARK_COLOR = [255, 0, 51, 255];

/** Draws the pattern as a page would, and returns the presented target. The caller closes it. */
export function drawCheckPattern<Target extends RenderTarget>(
  context: GlContext,
  alpha: boolean,
  acquire: (context: GlContext, request: TargetRequest) => Target,
): Target {
  const buffer = new DrawingBuffer(context, { acquire, release: (target) => target.close() }, SIZE, {
    alpha,
    depth: false,
    stencil: false,
    antialias: false,
    premultipliedAlpha: true,
    preserveDrawingBuffer: false,
  });
  try {
    const gl = context.use();
    const fill = (color: number[]): void =>
      gl.clearBufferfv(
        GL.COLOR,
        0,
        Float32Array.from(color, (value) => value / 255),
      );
    gl.bindFramebuffer(GL.FRAMEBUFFER, buffer.framebuffer);
    buffer.prepare();
    fill(BACKGROUND_COLOR);
    gl.enable(GL.SCISSOR_TEST);
    gl.scissor(0, SIZE.height - MARK.height, MARK.width, MARK.height);
    fill(MARK_COLOR);
    gl.disable(GL.SCISSOR_TEST);
    return buffer.present();
  } finally {
    buffer.close();
  }
}

/** Throws unless `bytes` hold the pattern. */
export function findCheckPattern(bytes: Uint8Array, stride: number, format: PixelFormat): void {
  const order = format.includes("bgr") ? [0, 1, 2, 3] : [2, 1, 0, 3];
  const channels = format.startsWith("a") ? order : order.slice(0, 3);
  for (let y = 0; y < SIZE.height; y++) {
    for (let x = 0; x < SIZE.width; x++) {
      const found = channels.map((channel) => bytes[y * stride + x * BYTES_PER_PIXEL + channel]).join();
      const color = x < MARK.width && y < MARK.height ? MARK_COLOR : BACKGROUND_COLOR;
      const drawn = color.slice(0, channels.length).join();
      if (found !== drawn) {
        throw new Error(`the start-up check drew ${drawn} at (${x}, ${y}) but the buffer holds ${found}`);
      }
    }
  }
}

/** Throws unless targets from `create` show what is drawn, with alpha and without. */
export function checkTargets(context: GlContext, create: ShmTargetFactory): void {
  for (const alpha of [true, false]) {
    const target = drawCheckPattern(context, alpha, create);
    try {
      findCheckPattern(
        new Uint8Array(target.memory.mapping.bytes(), target.offset),
        target.stride,
        target.format,
      );
    } finally {
      target.close();
    }
  }
}
