// Before Mesa 25, llvmpipe gives each invocation a budget of 65,535 iterations, for all of its loops together.
// Once that is spent, every loop ends after one pass, and nothing is reported. So a kernel gets a last
// loop of a few passes, and counts the invocations in which it ended early.
import type { Gl } from "../gl/addon.js";
import type { GlContext } from "../gl/context.js";
import * as GL from "../gl/generated/constants.js";
import { createName, deleteName } from "../gl/queries.js";
import type { Rewrite } from "../glsl/rewrite.js";
import type { ShaderSyntax } from "../glsl/syntax.js";
import { buildProgram, readKernel } from "./program.js";

/** The start of the names that the guard adds to a kernel. */
export const GUARD_PREFIX = "mullion_guard_";

export function needsLoopGuard({ device }: GlContext, { loops }: ShaderSyntax): boolean {
  return device.info.renderer.includes("llvmpipe") && loops.length > 0;
}

export function addLoopGuard(rewrite: Rewrite): void {
  const [cuts, zero, passes, i] = ["cuts", "zero", "passes", "i"].map((name) => GUARD_PREFIX + name);
  rewrite.insert(0, `layout(binding = 0) uniform highp atomic_uint ${cuts}; uniform highp uint ${zero};`);
  // The bound is a uniform, which stays zero, so that the compiler cannot unroll the loop. It may
  // still peel a pass off, so two passes would not be enough.
  rewrite.afterMain(
    `highp uint ${passes} = 0u; for (highp uint ${i} = 0u; ${i} < ${zero} + 4u; ${i}++) ${passes}++;`,
  );
  rewrite.afterMain(`if (${passes} < 4u) atomicCounterIncrement(${cuts});`);
}

/** Runs `dispatch` with a counter bound to `target`, and returns what the counter then holds. */
function countDuring(gl: Gl, target: number, initial: number, dispatch: () => void): number {
  const counter = Uint32Array.of(initial);
  const buffer = createName(gl.genBuffers);
  gl.bindBufferBase(target, 0, buffer);
  gl.bufferData(target, counter.byteLength, counter, GL.DYNAMIC_READ);
  dispatch();
  gl.memoryBarrier(GL.BUFFER_UPDATE_BARRIER_BIT);
  gl.getBufferSubData(target, 0, counter);
  deleteName(gl.deleteBuffers, buffer);
  return counter[0] ?? 0;
}

/** Runs the dispatch of a guarded kernel, and tells whether the driver cut a loop short. */
export function cutsLoops(gl: Gl, dispatch: () => void): boolean {
  return countDuring(gl, GL.ATOMIC_COUNTER_BUFFER, 0, dispatch) > 0;
}

const PROBE_ITERATIONS = 1_000_000;
const PROBE = `
layout(local_size_x = 1) in;
layout(std430, binding = 0) buffer Count { uint count; };
void main() {
  uint goal = atomicExchange(count, 0u);
  for (uint i = 0u; i < goal; i++) atomicAdd(count, 1u);
}`;

/** Counts to a million in one invocation. Returns where the driver stopped it, if it did. */
export function probeLoopLimit(context: GlContext): number | undefined {
  const gl = context.use();
  const program = buildProgram(gl, readKernel({ file: "loop probe", source: PROBE }, []));
  gl.useProgram(program);
  const reached = countDuring(gl, GL.SHADER_STORAGE_BUFFER, PROBE_ITERATIONS, () =>
    gl.dispatchCompute(1, 1, 1),
  );
  gl.useProgram(0);
  gl.deleteProgram(program);
  return reached < PROBE_ITERATIONS ? reached : undefined;
}
