// A blit must write just the pixels whose centres come from inside its source. Mesa clips the rectangles to
// whole pixels first, so a scaled blit can write a row too many or too few. The scissor takes care of the
// former, and blits of the outermost texels alone of the latter.
import type { Size } from "../../geometry.js";
import * as GL from "./constants.js";
import { attachedImage, type FramebufferRecord } from "./objects.js";
import type { State } from "./state.js";

/** A blit along one axis. */
export type BlitAxis = readonly [from0: number, from1: number, to0: number, to1: number];

/** The attachments of a complete framebuffer are all of one size. */
function sizeOf(state: State, framebuffer: FramebufferRecord | null): Size {
  const [attachment] = framebuffer?.attachments.values() ?? [];
  return attachedImage(attachment) ?? state.drawingBuffer;
}

/** Of the pixels from `start` to just before `end`, those to write, and the blits that together do. */
function split(
  axis: BlitAxis,
  sourceLength: number,
  start: number,
  end: number,
): { first: number; count: number; parts: BlitAxis[] } {
  const [from0, from1, to0, to1] = axis;
  const texels: number[] = [];
  let first = 0;
  for (let pixel = Math.max(start, Math.min(to0, to1)); pixel < Math.min(end, Math.max(to0, to1)); pixel++) {
    const texel = Math.floor(from0 + ((pixel + 0.5 - to0) * (from1 - from0)) / (to1 - to0));
    if (texel >= 0 && texel < sourceLength) first = pixel + 1 - texels.push(texel);
  }
  const parts = [texels[0] ?? 0, texels.at(-1) ?? 0].map(
    (texel): BlitAxis => [
      texel,
      texel + 1,
      first + texels.indexOf(texel),
      first + texels.lastIndexOf(texel) + 1,
    ],
  );
  // The whole comes last, since only it filters between texels.
  return { first, count: from0 === from1 ? 0 : texels.length, parts: [...parts, axis] };
}

export function blit(state: State, x: BlitAxis, y: BlitAxis, mask: number, filter: number): void {
  const { gl } = state;
  const run = (across: BlitAxis, up: BlitAxis): void =>
    gl.blitFramebuffer(across[0], up[0], across[1], up[1], across[2], up[2], across[3], up[3], mask, filter);
  const source = sizeOf(state, state.readFramebuffer);
  const isScaled = ([from0, from1, to0, to1]: BlitAxis): boolean =>
    Math.abs(from1 - from0) !== Math.abs(to1 - to0);
  const isInside = ([from0, from1]: BlitAxis, length: number): boolean =>
    Math.min(from0, from1) >= 0 && Math.max(from0, from1) <= length;
  if (!(isScaled(x) || isScaled(y)) || (isInside(x, source.width) && isInside(y, source.height))) {
    run(x, y);
    return;
  }
  const target = sizeOf(state, state.drawFramebuffer);
  const box = new Int32Array(4);
  gl.getIntegerv(GL.SCISSOR_BOX, box);
  const [boxX = 0, boxY = 0, boxWidth = 0, boxHeight = 0] = box;
  const scissored = state.enabled.has(GL.SCISSOR_TEST);
  const within = (start: number, length: number, most: number): [number, number] =>
    scissored ? [Math.max(start, 0), Math.min(start + length, most)] : [0, most];
  const columns = split(x, source.width, ...within(boxX, boxWidth, target.width));
  const rows = split(y, source.height, ...within(boxY, boxHeight, target.height));
  // With nothing to write, the driver still has the arguments to check. Mesa 26 draws through an empty scissor box.
  state.confirm(() => run([x[0], x[1], 0, 0], [y[0], y[1], 0, 0]));
  if (columns.count === 0 || rows.count === 0) return;
  gl.enable(GL.SCISSOR_TEST);
  try {
    gl.scissor(columns.first, rows.first, columns.count, rows.count);
    for (const across of columns.parts) for (const up of rows.parts) run(across, up);
  } finally {
    gl.scissor(boxX, boxY, boxWidth, boxHeight);
    if (!scissored) gl.disable(GL.SCISSOR_TEST);
  }
}
