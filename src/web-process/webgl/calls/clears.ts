import { ALL_BUFFER_BITS } from "../../gl/neutral-state.js";
import * as GL from "../constants.js";
import type { NumberList } from "../conversions.js";
import { beginDrawing, checkComplete, drawnFormat } from "../framebuffer-access.js";
import { invalidEnum, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";

/** The buffers of the default framebuffer that a clear would replace in full. Most frames start so. */
function fullyCleared(state: State, mask: number): number {
  if (state.enabled.has(GL.SCISSOR_TEST) || state.enabled.has(GL.RASTERIZER_DISCARD)) return 0;
  const color = state.colorMasks[0] === 0b1111 && state.defaultDrawBuffer === GL.BACK;
  const stencil = (state.stencil.front.writeMask & 0xff) === 0xff;
  const depth = state.depthMask;
  return (
    mask &
    ((color ? GL.COLOR_BUFFER_BIT : 0) |
      (depth ? GL.DEPTH_BUFFER_BIT : 0) |
      (stencil ? GL.STENCIL_BUFFER_BIT : 0))
  );
}

function checkColorType(state: State, index: number, baseType: number): void {
  checkComplete(state, GL.FRAMEBUFFER);
  const format = drawnFormat(state, index);
  if (format && format.baseType !== baseType)
    throw invalidOperation(`draw buffer ${index} holds another type of value`);
}

export function clear(state: State, mask: number): void {
  if (mask & ~ALL_BUFFER_BITS) throw invalidValue("the mask has bits that name no buffer");
  if (mask & GL.COLOR_BUFFER_BIT) {
    for (const index of state.drawFramebuffer?.drawBuffers.keys() ?? []) {
      if (state.colorMasks[index]) checkColorType(state, index, GL.FLOAT);
    }
  }
  const overwritten = fullyCleared(state, mask);
  const startsFrame = !state.drawFramebuffer && state.drawingBuffer.untouched;
  beginDrawing(state, overwritten);
  const filled = startsFrame && overwritten & GL.COLOR_BUFFER_BIT && state.drawingBuffer.fill();
  const rest = filled ? mask & ~GL.COLOR_BUFFER_BIT : mask;
  if (rest) state.gl.clear(rest);
}

/** `other` is the buffer besides COLOR that values of this type can clear. */
function beginClear(
  state: State,
  buffer: number,
  index: number,
  values: NumberList,
  offset: number,
  baseType: number,
  other?: number,
): void {
  if (buffer !== GL.COLOR && buffer !== other) throw invalidEnum("buffer for this type", buffer);
  const length = buffer === GL.COLOR ? 4 : 1;
  if (offset + length > values.length) throw invalidValue(`the array needs ${length} values`);
  if (buffer === GL.COLOR) checkColorType(state, index, baseType);
  beginDrawing(state);
}

export function clearBufferfv(
  state: State,
  buffer: number,
  index: number,
  values: Float32Array,
  offset: number,
): void {
  beginClear(state, buffer, index, values, offset, GL.FLOAT, GL.DEPTH);
  state.gl.clearBufferfv(buffer, index, values.subarray(offset));
}

export function clearBufferiv(
  state: State,
  buffer: number,
  index: number,
  values: Int32Array,
  offset: number,
): void {
  beginClear(state, buffer, index, values, offset, GL.INT, GL.STENCIL);
  state.gl.clearBufferiv(buffer, index, values.subarray(offset));
}

export function clearBufferuiv(
  state: State,
  buffer: number,
  index: number,
  values: Uint32Array,
  offset: number,
): void {
  beginClear(state, buffer, index, values, offset, GL.UNSIGNED_INT);
  state.gl.clearBufferuiv(buffer, index, values.subarray(offset));
}

export function clearBufferfi(
  state: State,
  buffer: number,
  index: number,
  depth: number,
  stencil: number,
): void {
  beginDrawing(state);
  state.gl.clearBufferfi(buffer, index, depth, stencil);
}
