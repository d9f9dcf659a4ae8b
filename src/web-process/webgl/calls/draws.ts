import { boundBuffer } from "../buffer-bindings.js";
import * as GL from "../constants.js";
import {
  checkAttributes,
  checkBlocks,
  checkFeedback,
  checkOutputs,
  checkStencil,
  checkTextures,
  currentExecutable,
  showTextures,
} from "../draw-checks.js";
import { EnumSet, run } from "../enum-set.js";
import { beginDrawing, checkComplete } from "../framebuffer-access.js";
import { clientType } from "../pixel-layout.js";
import type { Sampler } from "../reflection.js";
import { checkNotNegative, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";

const MORE_MODES = new EnumSet("mode", { stages: [...run(GL.LINES_ADJACENCY, 4), GL.PATCHES] });

const INDEX_TYPES = new EnumSet("index type", {
  webgl: [GL.UNSIGNED_BYTE, GL.UNSIGNED_SHORT],
  "webgl2 OES_element_index_uint": [GL.UNSIGNED_INT],
});

export function checkMode(state: State, mode: number): void {
  if (mode > GL.TRIANGLE_FAN) MORE_MODES.check(state, mode);
}

export function checkIndexType(state: State, type: number): void {
  INDEX_TYPES.check(state, type);
}

export function checkVertexRange(first: number, count: number, instances: number): void {
  if ((first | count | instances) < 0) throw invalidValue("the first vertex or a count is negative");
  if (first + count > 2 ** 31) throw invalidOperation("the last vertex is past the limit of 2^31");
}

export function checkIndexRange(
  state: State,
  count: number,
  type: number,
  offset: number,
  instances: number,
): void {
  if (offset < 0 || (count | instances) < 0) throw invalidValue("the offset or a count is negative");
  const { bytes } = clientType(type);
  const { indices } = state.vertexArray;
  if (!indices) throw invalidOperation("no buffer is bound to ELEMENT_ARRAY_BUFFER");
  if (offset % bytes) throw invalidOperation(`the offset must be a multiple of ${bytes}`);
  if (count && instances && offset + count * bytes > indices.size)
    throw invalidOperation("the index buffer is too short for the draw");
}

function enabledClipDistances({ enabled }: State): number {
  let mask = 0;
  for (let index = 0; index < 8; index++) mask |= Number(enabled.has(GL.CLIP_DISTANCE0_EXT + index)) << index;
  return mask;
}

/** Checks what all draws have in common, and gets the framebuffer ready. Pass the result to `endDraw`. */
export function beginDraw(state: State, vertices: number, instances: number): Sampler[] | undefined {
  const executable = currentExecutable(state);
  if (state.drawFramebuffer) checkComplete(state, GL.FRAMEBUFFER);
  checkStencil(state);
  checkAttributes(state, executable, vertices, instances);
  checkBlocks(state, executable);
  checkOutputs(state, executable);
  const hidden = checkTextures(state, executable);
  beginDrawing(state);
  if (hidden) showTextures(state, hidden, false);
  if (executable.clipMask !== undefined) state.gl.uniform1i(executable.clipMask, enabledClipDistances(state));
  return hidden;
}

export function endDraw(state: State, hidden: Sampler[] | undefined): void {
  if (hidden) showTextures(state, hidden, true);
}

export function drawArrays(state: State, mode: number, first: number, count: number): void {
  drawArraysInstanced(state, mode, first, count, 1);
}

export function drawArraysInstanced(
  state: State,
  mode: number,
  first: number,
  count: number,
  instances: number,
): void {
  checkMode(state, mode);
  checkVertexRange(first, count, instances);
  const captured = checkFeedback(state, mode, count, instances);
  const hidden = beginDraw(state, count && first + count, instances);
  if (instances === 1) state.gl.drawArrays(mode, first, count);
  else state.gl.drawArraysInstanced(mode, first, count, instances);
  endDraw(state, hidden);
  if (state.feedback.capture) state.feedback.capture.verticesLeft -= captured;
}

export function drawElements(state: State, mode: number, count: number, type: number, offset: number): void {
  drawElementsInstanced(state, mode, count, type, offset, 1);
}

export function drawElementsInstanced(
  state: State,
  mode: number,
  count: number,
  type: number,
  offset: number,
  instances: number,
): void {
  checkMode(state, mode);
  checkIndexType(state, type);
  checkIndexRange(state, count, type, offset, instances);
  checkFeedback(state, mode, undefined, instances);
  const hidden = beginDraw(state, count && 1, instances);
  if (count && instances) state.gl.drawElementsInstanced(mode, count, type, offset, instances);
  endDraw(state, hidden);
}

/** The range is a hint that a driver might trust, so it is not passed on. */
export function drawRangeElements(
  state: State,
  mode: number,
  first: number,
  last: number,
  count: number,
  type: number,
  offset: number,
): void {
  if (last < first) throw invalidValue("the range ends before it starts");
  drawElements(state, mode, count, type, offset);
}

function beginIndirect(state: State, mode: number, offset: number): Sampler[] | undefined {
  checkMode(state, mode);
  checkNotNegative("the offset", offset);
  boundBuffer(state, GL.DRAW_INDIRECT_BUFFER);
  return beginDraw(state, 0, 0);
}

export function drawArraysIndirect(state: State, mode: number, offset: number): void {
  const hidden = beginIndirect(state, mode, offset);
  state.gl.drawArraysIndirect(mode, offset);
  endDraw(state, hidden);
}

export function drawElementsIndirect(state: State, mode: number, type: number, offset: number): void {
  checkIndexType(state, type);
  boundBuffer(state, GL.ELEMENT_ARRAY_BUFFER);
  const hidden = beginIndirect(state, mode, offset);
  state.gl.drawElementsIndirect(mode, type, offset);
  endDraw(state, hidden);
}
