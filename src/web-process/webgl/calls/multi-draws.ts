// WEBGL_multi_draw. The state is checked once for all the draws, and one bad draw refuses them all.
import { checkFeedback } from "../draw-checks.js";
import { checkNotNegative, invalidOperation } from "../refusal.js";
import type { State } from "../state.js";
import { beginDraw, checkIndexRange, checkIndexType, checkMode, checkVertexRange, endDraw } from "./draws.js";

/** A copy, since another process can write to shared memory after it has been checked. */
function entries(list: Int32Array, offset: number, drawCount: number): Int32Array {
  checkNotNegative("the number of draws", drawCount);
  if (offset + drawCount > list.length) throw invalidOperation("a list is too short for the number of draws");
  return list.slice(offset, offset + drawCount);
}

interface Draw {
  /** The first vertex, or the offset of the first index. */
  readonly start: number;
  readonly count: number;
  readonly instances: number;
}

function drawsOf(starts: Int32Array, counts: Int32Array, instances?: Int32Array): Draw[] {
  return Array.from(starts, (start, id) => ({
    start,
    count: counts[id] ?? 0,
    instances: instances?.[id] ?? 1,
  }));
}

const isEmpty = ({ count, instances }: Draw): boolean => count === 0 || instances === 0;

function drawAll(
  state: State,
  draws: readonly Draw[],
  verticesOf: (draw: Draw) => number,
  issue: (draw: Draw) => void,
): void {
  const most = (amount: (draw: Draw) => number): number =>
    draws.reduce((largest, draw) => (isEmpty(draw) ? largest : Math.max(largest, amount(draw))), 0);
  const hidden = beginDraw(
    state,
    most(verticesOf),
    most(({ instances }) => instances),
  );
  const location = state.program?.executable?.drawId;
  for (const [id, draw] of draws.entries()) {
    if (isEmpty(draw)) continue;
    if (location !== undefined) state.gl.uniform1i(location, id);
    issue(draw);
  }
  if (location !== undefined) state.gl.uniform1i(location, 0);
  endDraw(state, hidden);
}

function drawVertices(state: State, mode: number, draws: readonly Draw[]): void {
  checkMode(state, mode);
  let captured = 0;
  for (const { start, count, instances } of draws) {
    checkVertexRange(start, count, instances);
    captured += checkFeedback(state, mode, count, instances, captured);
  }
  drawAll(
    state,
    draws,
    ({ start, count }) => start + count,
    ({ start, count, instances }) => state.gl.drawArraysInstanced(mode, start, count, instances),
  );
  if (state.feedback.capture) state.feedback.capture.verticesLeft -= captured;
}

function drawIndices(state: State, mode: number, type: number, draws: readonly Draw[]): void {
  checkMode(state, mode);
  checkIndexType(state, type);
  for (const { start, count, instances } of draws) checkIndexRange(state, count, type, start, instances);
  checkFeedback(state, mode, undefined, 1);
  drawAll(
    state,
    draws,
    () => 1,
    ({ start, count, instances }) => state.gl.drawElementsInstanced(mode, count, type, start, instances),
  );
}

export function multiDrawArrays(
  state: State,
  mode: number,
  firsts: Int32Array,
  firstsAt: number,
  counts: Int32Array,
  countsAt: number,
  total: number,
): void {
  drawVertices(state, mode, drawsOf(entries(firsts, firstsAt, total), entries(counts, countsAt, total)));
}

export function multiDrawArraysInstanced(
  state: State,
  mode: number,
  firsts: Int32Array,
  firstsAt: number,
  counts: Int32Array,
  countsAt: number,
  instances: Int32Array,
  instancesAt: number,
  total: number,
): void {
  const draws = drawsOf(
    entries(firsts, firstsAt, total),
    entries(counts, countsAt, total),
    entries(instances, instancesAt, total),
  );
  drawVertices(state, mode, draws);
}

export function multiDrawElements(
  state: State,
  mode: number,
  counts: Int32Array,
  countsAt: number,
  type: number,
  offsets: Int32Array,
  offsetsAt: number,
  total: number,
): void {
  drawIndices(
    state,
    mode,
    type,
    drawsOf(entries(offsets, offsetsAt, total), entries(counts, countsAt, total)),
  );
}

export function multiDrawElementsInstanced(
  state: State,
  mode: number,
  counts: Int32Array,
  countsAt: number,
  type: number,
  offsets: Int32Array,
  offsetsAt: number,
  instances: Int32Array,
  instancesAt: number,
  total: number,
): void {
  const draws = drawsOf(
    entries(offsets, offsetsAt, total),
    entries(counts, countsAt, total),
    entries(instances, instancesAt, total),
  );
  drawIndices(state, mode, type, draws);
}
