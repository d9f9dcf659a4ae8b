// Which buffer is bound where.
import * as GL from "./constants.js";
import { EnumSet } from "./enum-set.js";
import {
  type BufferRange,
  type BufferRecord,
  TransformFeedbackRecord,
  type VertexArrayRecord,
} from "./objects.js";
import { invalidOperation } from "./refusal.js";
import type { State } from "./state.js";

export const BUFFER_TARGETS = new EnumSet("buffer target", {
  webgl: [GL.ARRAY_BUFFER, GL.ELEMENT_ARRAY_BUFFER],
  webgl2: [
    GL.COPY_READ_BUFFER,
    GL.COPY_WRITE_BUFFER,
    GL.PIXEL_PACK_BUFFER,
    GL.PIXEL_UNPACK_BUFFER,
    GL.TRANSFORM_FEEDBACK_BUFFER,
    GL.UNIFORM_BUFFER,
  ],
  compute: [
    GL.SHADER_STORAGE_BUFFER,
    GL.ATOMIC_COUNTER_BUFFER,
    GL.DISPATCH_INDIRECT_BUFFER,
    GL.DRAW_INDIRECT_BUFFER,
  ],
});

const INDEXED_TARGETS = new EnumSet("indexed buffer target", {
  webgl2: [GL.TRANSFORM_FEEDBACK_BUFFER, GL.UNIFORM_BUFFER],
  compute: [GL.SHADER_STORAGE_BUFFER, GL.ATOMIC_COUNTER_BUFFER],
});

export function bufferAt(state: State, target: number): BufferRecord | null {
  return target === GL.ELEMENT_ARRAY_BUFFER ? state.vertexArray.indices : (state.buffers.get(target) ?? null);
}

export function rangesAt(state: State, target: number): BufferRange[] {
  INDEXED_TARGETS.check(state, target);
  return state.bufferRanges.get(target) ?? state.feedback.ranges;
}

/** Whether the buffer is in use for anything but transform feedback. */
export function boundOutsideFeedback(state: State, buffer: BufferRecord): boolean {
  return (
    [...state.buffers].some(
      ([target, bound]) => bound === buffer && target !== GL.TRANSFORM_FEEDBACK_BUFFER,
    ) ||
    state.vertexArray.attributes.some((attribute) => attribute.buffer === buffer) ||
    [...state.bufferRanges.values()].some((ranges) => ranges.some((range) => range.buffer === buffer))
  );
}

export function checkNotCapturing(state: State, buffer: BufferRecord): void {
  if (buffer.captured && state.feedback.holds(buffer))
    throw invalidOperation("the buffer is also bound for transform feedback");
}

/** The transform feedback objects that have begun and not ended, whether bound or not. */
export function activeFeedbacks({ feedback, bufferHolders }: State): TransformFeedbackRecord[] {
  return [feedback, ...bufferHolders].flatMap((holder) =>
    holder instanceof TransformFeedbackRecord && holder.capture ? holder : [],
  );
}

/** The buffer that a call reads or writes through `target`. */
export function boundBuffer(state: State, target: number): BufferRecord {
  BUFFER_TARGETS.check(state, target);
  const buffer = bufferAt(state, target);
  if (!buffer) throw invalidOperation("no buffer is bound to the target");
  const { capture } = state.feedback;
  if (target !== GL.TRANSFORM_FEEDBACK_BUFFER || capture || boundOutsideFeedback(state, buffer))
    checkNotCapturing(state, buffer);
  return buffer;
}

/** Call it for an object that is about to be unbound. Unless it is remembered here, the page alone holds it. */
export function noteUnbinding(
  { importedBuffers, bufferHolders }: State,
  holder: VertexArrayRecord | TransformFeedbackRecord,
): void {
  const captures = holder instanceof TransformFeedbackRecord && holder.capture;
  if (captures || (importedBuffers.size > 0 && [...importedBuffers].some((buffer) => holder.holds(buffer))))
    bufferHolders.add(holder);
  else if (bufferHolders.size > 0) bufferHolders.delete(holder);
}

/** Unmaps the shared memory of deleted buffers, unless GL can still reach it through another object. */
export function releaseImportedBuffers({
  importedBuffers,
  bufferHolders,
  vertexArray,
  feedback,
}: State): void {
  for (const buffer of importedBuffers) {
    if (!buffer.deleted || [vertexArray, feedback, ...bufferHolders].some((holder) => holder.holds(buffer)))
      continue;
    importedBuffers.delete(buffer);
    buffer.imported?.unmap();
  }
}
