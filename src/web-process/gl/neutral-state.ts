// Mullion does some work of its own in a page's context. These set the page's state aside meanwhile.
import type { Gl } from "./addon.js";
import * as GL from "./generated/constants.js";
import { getInteger } from "./queries.js";

/** Runs `action`, which may bind any framebuffers, with the scissor test and rasterizer discard off. */
export function withFramebuffers<Result>(gl: Gl, action: () => Result): Result {
  const read = getInteger(gl, GL.READ_FRAMEBUFFER_BINDING);
  const draw = getInteger(gl, GL.DRAW_FRAMEBUFFER_BINDING);
  const enabled = [GL.SCISSOR_TEST, GL.RASTERIZER_DISCARD].filter((capability) => gl.isEnabled(capability));
  for (const capability of enabled) gl.disable(capability);
  try {
    return action();
  } finally {
    for (const capability of enabled) gl.enable(capability);
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, read);
    gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, draw);
  }
}

const ZEROES = new Float32Array(4);
const INTEGER_ZEROES = new Int32Array(4);
const UNSIGNED_ZEROES = new Uint32Array(4);
const FAR = Float32Array.of(1);
const colorMask = new Uint8Array(4);

export const ALL_BUFFER_BITS: number = GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT;

/**
 * Gives the named buffers of the draw framebuffer their initial values, whatever the write masks. Call
 * it inside `withFramebuffers`. `indexed` says that the colour masks of the draw buffers may differ.
 */
export function resetBuffers(gl: Gl, bits: number, indexed: boolean, componentType: number = GL.FLOAT): void {
  if (bits & GL.COLOR_BUFFER_BIT) {
    const setMask = (red: boolean, green: boolean, blue: boolean, alpha: boolean): void =>
      indexed ? gl.colorMaski(0, red, green, blue, alpha) : gl.colorMask(red, green, blue, alpha);
    gl.getBooleanv(GL.COLOR_WRITEMASK, colorMask);
    setMask(true, true, true, true);
    if (componentType === GL.INT) gl.clearBufferiv(GL.COLOR, 0, INTEGER_ZEROES);
    else if (componentType === GL.UNSIGNED_INT) gl.clearBufferuiv(GL.COLOR, 0, UNSIGNED_ZEROES);
    else gl.clearBufferfv(GL.COLOR, 0, ZEROES);
    setMask(!!colorMask[0], !!colorMask[1], !!colorMask[2], !!colorMask[3]);
  }
  if (!(bits & (GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT))) return;
  const depthMask = getInteger(gl, GL.DEPTH_WRITEMASK);
  const stencilMask = getInteger(gl, GL.STENCIL_WRITEMASK);
  gl.depthMask(true);
  gl.stencilMaskSeparate(GL.FRONT, 0xff);
  if (!(bits & GL.STENCIL_BUFFER_BIT)) gl.clearBufferfv(GL.DEPTH, 0, FAR);
  else if (!(bits & GL.DEPTH_BUFFER_BIT)) gl.clearBufferiv(GL.STENCIL, 0, INTEGER_ZEROES);
  else gl.clearBufferfi(GL.DEPTH_STENCIL, 0, 1, 0);
  gl.depthMask(depthMask !== 0);
  gl.stencilMaskSeparate(GL.FRONT, stencilMask);
}

interface RowParameters {
  readonly buffer: number;
  readonly binding: number;
  readonly alignment: number;
  readonly offsets: readonly number[];
}

const PACK: RowParameters = {
  buffer: GL.PIXEL_PACK_BUFFER,
  binding: GL.PIXEL_PACK_BUFFER_BINDING,
  alignment: GL.PACK_ALIGNMENT,
  offsets: [GL.PACK_ROW_LENGTH, GL.PACK_SKIP_PIXELS, GL.PACK_SKIP_ROWS],
};

const UNPACK: RowParameters = {
  buffer: GL.PIXEL_UNPACK_BUFFER,
  binding: GL.PIXEL_UNPACK_BUFFER_BINDING,
  alignment: GL.UNPACK_ALIGNMENT,
  offsets: [
    GL.UNPACK_ROW_LENGTH,
    GL.UNPACK_IMAGE_HEIGHT,
    GL.UNPACK_SKIP_PIXELS,
    GL.UNPACK_SKIP_ROWS,
    GL.UNPACK_SKIP_IMAGES,
  ],
};

function withTightRows(gl: Gl, store: RowParameters, action: () => void): void {
  const buffer = getInteger(gl, store.binding);
  const saved = [store.alignment, ...store.offsets].map((name) => ({ name, value: getInteger(gl, name) }));
  for (const { name } of saved) gl.pixelStorei(name, name === store.alignment ? 1 : 0);
  gl.bindBuffer(store.buffer, 0);
  try {
    action();
  } finally {
    gl.bindBuffer(store.buffer, buffer);
    for (const { name, value } of saved) gl.pixelStorei(name, value);
  }
}

/** Runs `action` with glReadPixels writing unpadded rows to client memory. */
export function withTightPacking(gl: Gl, action: () => void): void {
  withTightRows(gl, PACK, action);
}

/** Runs `action` with texture uploads reading unpadded rows from client memory. */
export function withTightUnpacking(gl: Gl, action: () => void): void {
  withTightRows(gl, UNPACK, action);
}
