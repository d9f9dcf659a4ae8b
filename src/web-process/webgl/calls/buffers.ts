import { createName, deleteName, queryInteger } from "../../gl/queries.js";
import {
  activeFeedbacks,
  BUFFER_TARGETS,
  boundBuffer,
  bufferAt,
  rangesAt,
  releaseImportedBuffers,
} from "../buffer-bindings.js";
import * as GL from "../constants.js";
import { EnumSet } from "../enum-set.js";
import { BufferRecord } from "../objects.js";
import { checkNotNegative, invalidOperation, invalidValue, itemAt, Refusal } from "../refusal.js";
import type { State } from "../state.js";
import { bytesOf } from "../views.js";

/** Drivers keep a buffer's size in 32 bits. */
const MAX_BUFFER_BYTES = 2 ** 31 - 1;

const USAGES = new EnumSet("usage", {
  webgl: [GL.STREAM_DRAW, GL.STATIC_DRAW, GL.DYNAMIC_DRAW],
  webgl2: [GL.STREAM_READ, GL.STREAM_COPY, GL.STATIC_READ, GL.STATIC_COPY, GL.DYNAMIC_READ, GL.DYNAMIC_COPY],
});

const PARAMETERS = new EnumSet("buffer parameter", { webgl: [GL.BUFFER_SIZE, GL.BUFFER_USAGE] });

export function createBuffer(state: State): WebGLBuffer {
  return new BufferRecord(state, createName(state.gl.genBuffers)).handle;
}

export function isBuffer(state: State, buffer: BufferRecord | null): boolean {
  return state.holds(buffer);
}

export function deleteBuffer(state: State, buffer: BufferRecord | null): void {
  if (!state.mayDelete(buffer)) return;
  buffer.deleted = true;
  const { buffers, vertexArray, bufferRanges, feedback } = state;
  for (const [target, bound] of buffers) if (bound === buffer) buffers.delete(target);
  if (vertexArray.indices === buffer) vertexArray.indices = null;
  for (const user of [vertexArray.attributes, feedback.ranges, ...bufferRanges.values()].flat()) {
    if (user.buffer === buffer) user.buffer = null;
  }
  deleteName(state.gl.deleteBuffers, buffer.name);
  releaseImportedBuffers(state);
}

function checkContents(state: State, target: number, buffer: BufferRecord | null): void {
  if (!buffer?.used || target === GL.COPY_READ_BUFFER || target === GL.COPY_WRITE_BUFFER) return;
  if (buffer.holdsIndices !== (target === GL.ELEMENT_ARRAY_BUFFER) && !state.features.has("compute")) {
    throw invalidOperation("a buffer cannot hold both indices and other data");
  }
}

function noteBinding(state: State, target: number, buffer: BufferRecord | null): void {
  if (buffer && !buffer.used) {
    buffer.used = true;
    buffer.holdsIndices = target === GL.ELEMENT_ARRAY_BUFFER;
  }
  if (target === GL.ELEMENT_ARRAY_BUFFER) state.vertexArray.indices = buffer;
  else state.buffers.set(target, buffer);
}

export function bindBuffer(state: State, target: number, buffer: BufferRecord | null): void {
  const name = state.nameOf(buffer);
  BUFFER_TARGETS.check(state, target);
  checkContents(state, target, buffer);
  state.gl.bindBuffer(target, name);
  noteBinding(state, target, buffer);
}

function bindIndexed(
  state: State,
  target: number,
  index: number,
  buffer: BufferRecord | null,
  offset = 0,
  size = 0,
): void {
  const name = state.nameOf(buffer);
  const range = itemAt(rangesAt(state, target), index, "binding");
  checkContents(state, target, buffer);
  const { gl } = state;
  state.confirm(() =>
    size ? gl.bindBufferRange(target, index, name, offset, size) : gl.bindBufferBase(target, index, name),
  );
  Object.assign(range, { buffer, offset, size });
  if (buffer && target === GL.TRANSFORM_FEEDBACK_BUFFER) buffer.captured = true;
  noteBinding(state, target, buffer);
}

export function bindBufferBase(
  state: State,
  target: number,
  index: number,
  buffer: BufferRecord | null,
): void {
  bindIndexed(state, target, index, buffer);
}

export function bindBufferRange(
  state: State,
  target: number,
  index: number,
  buffer: BufferRecord | null,
  offset: number,
  size: number,
): void {
  rangesAt(state, target);
  if (!buffer) {
    bindIndexed(state, target, index, null);
    return;
  }
  if (offset < 0 || size <= 0 || offset + size > MAX_BUFFER_BYTES)
    throw invalidValue("the range is empty or out of bounds");
  bindIndexed(state, target, index, buffer, offset, size);
}

export function bufferData(
  state: State,
  target: number,
  data: ArrayBufferView | number | null,
  usage: number,
  offset = 0,
  length = 0,
): void {
  if (data === null) throw invalidValue("the data is null");
  const buffer = boundBuffer(state, target);
  USAGES.check(state, usage);
  if (buffer.captured && activeFeedbacks(state).some((feedback) => feedback.holds(buffer)))
    throw invalidOperation("transform feedback is using the buffer");
  if (buffer.imported) throw invalidOperation("a shared buffer's size is fixed");
  const given = typeof data === "number" ? undefined : bytesOf(data, offset, length);
  const size = given?.length ?? Number(data);
  checkNotNegative("the size", size);
  if (size > MAX_BUFFER_BYTES)
    throw new Refusal(GL.OUT_OF_MEMORY, `a buffer holds at most ${MAX_BUFFER_BYTES} bytes`);
  // If the driver runs out of memory, the old contents are gone too.
  buffer.size = 0;
  state.confirm(() => state.gl.bufferData(target, size, given ?? new Uint8Array(size), usage));
  buffer.size = size;
  buffer.weigh(size);
}

function checkRange(buffer: BufferRecord, offset: number, length: number): void {
  checkNotNegative("the offset or size", offset, length);
  if (offset + length > buffer.size) {
    throw invalidValue(`${length} bytes at offset ${offset} do not fit a buffer of ${buffer.size}`);
  }
}

export function bufferSubData(
  state: State,
  target: number,
  at: number,
  data: ArrayBufferView,
  offset = 0,
  length = 0,
): void {
  const buffer = boundBuffer(state, target);
  const bytes = bytesOf(data, offset, length);
  checkRange(buffer, at, bytes.length);
  if (!buffer.imported) state.gl.bufferSubData(target, at, bytes.length, bytes);
  else
    withStaging(state, target, bytes, (spare) =>
      state.gl.copyBufferSubData(spare, target, 0, at, bytes.length),
    );
}

/** Only GL itself can read or write imported storage, so the bytes pass through a buffer bound to `spare`. */
function withStaging(
  state: State,
  target: number,
  bytes: Uint8Array,
  transfer: (spare: number) => void,
): void {
  const { gl } = state;
  const spare = target === GL.COPY_READ_BUFFER ? GL.COPY_WRITE_BUFFER : GL.COPY_READ_BUFFER;
  const staging = createName(gl.genBuffers);
  gl.bindBuffer(spare, staging);
  gl.bufferData(spare, bytes.length, bytes, GL.STREAM_COPY);
  transfer(spare);
  gl.bindBuffer(spare, bufferAt(state, spare)?.name ?? 0);
  deleteName(gl.deleteBuffers, staging);
}

export function getBufferSubData(
  state: State,
  target: number,
  at: number,
  into: ArrayBufferView,
  offset: number,
  length: number,
): void {
  const buffer = boundBuffer(state, target);
  const bytes = bytesOf(into, offset, length);
  checkRange(buffer, at, bytes.length);
  if (!buffer.imported) {
    state.gl.getBufferSubData(target, at, bytes);
    return;
  }
  withStaging(state, target, bytes, (spare) => {
    state.gl.copyBufferSubData(target, spare, at, 0, bytes.length);
    state.gl.getBufferSubData(spare, 0, bytes);
  });
}

export function copyBufferSubData(
  state: State,
  readTarget: number,
  writeTarget: number,
  from: number,
  to: number,
  size: number,
): void {
  const source = boundBuffer(state, readTarget);
  const destination = boundBuffer(state, writeTarget);
  checkRange(source, from, size);
  checkRange(destination, to, size);
  if (source.holdsIndices !== destination.holdsIndices && !state.features.has("compute")) {
    throw invalidOperation("indices and other data cannot be copied to each other");
  }
  state.gl.copyBufferSubData(readTarget, writeTarget, from, to, size);
}

export function getBufferParameter(state: State, target: number, name: number): number {
  BUFFER_TARGETS.check(state, target);
  PARAMETERS.check(state, name);
  if (!bufferAt(state, target)) throw invalidOperation("no buffer is bound to the target");
  return queryInteger((into) => state.gl.getBufferParameteriv(target, name, into));
}
