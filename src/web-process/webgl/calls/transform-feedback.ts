import { createName, deleteName } from "../../gl/queries.js";
import { noteUnbinding, releaseImportedBuffers } from "../buffer-bindings.js";
import * as GL from "../constants.js";
import { EnumSet } from "../enum-set.js";
import { availableBytes, type ProgramRecord, TransformFeedbackRecord } from "../objects.js";
import { invalidEnum, invalidOperation } from "../refusal.js";
import { driverName } from "../shaders/names.js";
import type { State } from "../state.js";
import { programName } from "./programs.js";

const MODES = new EnumSet("primitive mode", { webgl2: [GL.POINTS, GL.LINES, GL.TRIANGLES] });

export function createTransformFeedback(state: State): WebGLTransformFeedback {
  return new TransformFeedbackRecord(state, createName(state.gl.genTransformFeedbacks)).handle;
}

export function isTransformFeedback(state: State, feedback: TransformFeedbackRecord | null): boolean {
  return state.holds(feedback);
}

export function deleteTransformFeedback(state: State, feedback: TransformFeedbackRecord | null): void {
  if (!state.mayDelete(feedback)) return;
  if (feedback.capture) throw invalidOperation("the transform feedback is active");
  if (state.feedback === feedback) bindTransformFeedback(state, GL.TRANSFORM_FEEDBACK, null);
  feedback.deleted = true;
  deleteName(state.gl.deleteTransformFeedbacks, feedback.name);
  state.bufferHolders.delete(feedback);
  releaseImportedBuffers(state);
}

export function bindTransformFeedback(
  state: State,
  target: number,
  feedback: TransformFeedbackRecord | null,
): void {
  const name = state.nameOf(feedback);
  if (target !== GL.TRANSFORM_FEEDBACK) throw invalidEnum("target", target);
  if (state.feedback.capture?.paused === false) throw invalidOperation("transform feedback is active");
  state.gl.bindTransformFeedback(target, name);
  // GLES 3.0 keeps the plain binding in the object. WebGL and later versions keep it in the context.
  state.gl.bindBuffer(
    GL.TRANSFORM_FEEDBACK_BUFFER,
    state.buffers.get(GL.TRANSFORM_FEEDBACK_BUFFER)?.name ?? 0,
  );
  noteUnbinding(state, state.feedback);
  state.feedback = feedback ?? state.defaultFeedback;
  state.feedback.used = true;
}

export function transformFeedbackVaryings(
  state: State,
  program: ProgramRecord,
  names: string[],
  mode: number,
): void {
  state.gl.transformFeedbackVaryings(programName(state, program), names.length, names.map(driverName), mode);
}

export function beginTransformFeedback(state: State, mode: number): void {
  const { program, feedback } = state;
  MODES.check(state, mode);
  if (!program?.executable) throw invalidOperation("no linked program is in use");
  const strides = program.executable.feedbackStrides;
  const ranges = feedback.ranges.slice(0, strides.length);
  const buffers = feedback.ranges.flatMap(({ buffer }) => buffer ?? []);
  if (new Set(buffers).size < buffers.length)
    throw invalidOperation("a buffer is bound for transform feedback twice");
  state.confirm(() => state.gl.beginTransformFeedback(mode));
  const room = ranges.map((range, index) => Math.floor(availableBytes(range) / (strides[index] ?? 1)));
  feedback.capture = { program, mode, paused: false, verticesLeft: Math.min(...room) };
}

export function endTransformFeedback(state: State): void {
  state.confirm(state.gl.endTransformFeedback);
  state.feedback.capture = undefined;
}

export function pauseTransformFeedback(state: State): void {
  state.confirm(state.gl.pauseTransformFeedback);
  if (state.feedback.capture) state.feedback.capture.paused = true;
}

export function resumeTransformFeedback(state: State): void {
  const { capture } = state.feedback;
  if (capture?.program !== state.program)
    throw invalidOperation("transform feedback was not begun with the program in use");
  state.confirm(state.gl.resumeTransformFeedback);
  capture.paused = false;
}
