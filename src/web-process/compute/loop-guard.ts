// Before Mesa 25, llvmpipe gives each invocation a budget of 65,535 iterations, for all of its loops together.
// Once that is spent, every loop ends after one pass, and nothing is reported. So a kernel gets a last
// loop of a few passes, and counts the invocations in which it ended early.
import type { Gl } from "../gl/addon.js";
import type { GlContext } from "../gl/context.js";
import * as GL from "../gl/generated/constants.js";
import { createName, deleteName } from "../gl/queries.js";
import { buildProgram, type KernelSource, kernelSource } from "./program.js";

/** The start of the names that the guard adds to a kernel. */
export const GUARD_PREFIX = "mullion_guard_";

// The bound is a uniform, which stays zero, so that the compiler cannot unroll the loop. It may
// still peel a pass off, so two passes would not be enough.
const GUARD = `
#undef main
layout(binding = 0) uniform highp atomic_uint ${GUARD_PREFIX}cuts;
uniform highp uint ${GUARD_PREFIX}zero;
void main() {
  ${GUARD_PREFIX}main();
  highp uint ${GUARD_PREFIX}passes = 0u;
  for (highp uint ${GUARD_PREFIX}i = 0u; ${GUARD_PREFIX}i < ${GUARD_PREFIX}zero + 4u; ${GUARD_PREFIX}i++) {
    ${GUARD_PREFIX}passes++;
  }
  if (${GUARD_PREFIX}passes < 4u) atomicCounterIncrement(${GUARD_PREFIX}cuts);
}
`;

export function needsLoopGuard({ device }: GlContext, { code }: KernelSource): boolean {
  return device.info.renderer.includes("llvmpipe") && /\b(for|while)\b/.test(code);
}

export function withLoopGuard(source: KernelSource): KernelSource {
  const renamed = source.code.replace("\n", `\n#define main ${GUARD_PREFIX}main\n`);
  return { ...source, code: renamed + GUARD };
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
  const program = buildProgram(gl, kernelSource("loop probe", PROBE));
  gl.useProgram(program);
  const reached = countDuring(gl, GL.SHADER_STORAGE_BUFFER, PROBE_ITERATIONS, () =>
    gl.dispatchCompute(1, 1, 1),
  );
  gl.useProgram(0);
  gl.deleteProgram(program);
  return reached < PROBE_ITERATIONS ? reached : undefined;
}
