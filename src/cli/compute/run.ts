import { setMaxListeners } from "node:events";
import { InvalidArgumentError, TimeoutError } from "../../errors.js";
import { UIProcess } from "../../index.js";
import type { ComputeOptions } from "../compute.js";
import { isImage } from "./assignments.js";
import { parseSwaps, planBuffers } from "./buffer-plans.js";
import { fillBuffers } from "./buffers.js";
import { isStream } from "./data-file.js";
import { checkSwaps, type FilledBuffers, iterate } from "./iterations.js";
import { readKernelFiles } from "./kernel-files.js";
import { planOutputs } from "./outputs.js";
import { readUniforms } from "./uniforms.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export async function runCompute(path: string, options: ComputeOptions): Promise<void> {
  const { file, source, includes, paths } = await readKernelFiles(path);
  const uniforms = await readUniforms(options);
  const withinTime = timeAllowance(options.timeout ?? Infinity);
  const ui = await UIProcess.start({ host: "headless", renderer: "software", device: options.device });
  try {
    const web = await ui.spawnWebProcess();
    const kernel = await withinTime(`compiling ${file}`, (signal) =>
      web.createKernel(source, { file, includes, signal, timeout: Infinity }),
    );
    const slots = [...kernel.blocks, ...kernel.images];
    const swaps = parseSwaps(options, slots);
    const plans = planBuffers(options, slots, swaps);
    const inputs = [...paths, ...plans.flatMap(({ origin }) => ("file" in origin ? origin.file : []))];
    if (inputs.filter(isStream).length > 1)
      throw new InvalidArgumentError("Standard input can be read only once. Give - for one file alone.");
    const kept = [...inputs.map((input) => (isStream(input) ? "/dev/stdin" : input)), options.uniforms ?? []];
    const outputs = planOutputs(options, slots, plans, kept.flat());

    const filled = await fillBuffers(web, plans);
    const workgroups = countWorkgroups(options, kernel.workgroupSize, filled);
    checkSwaps(filled, swaps);
    outputs.check(filled);
    await withinTime(`running ${file}`, (signal) =>
      iterate(kernel, filled, swaps, options, { workgroups, uniforms, signal, timeout: Infinity }),
    );
    await outputs.deliver(filled);
  } finally {
    await ui.close();
  }
}

/** The steps share the time. What passes between them, as in waiting for a pipe, does not count. */
function timeAllowance(
  seconds: number,
): <Value>(doing: string, step: (signal: AbortSignal | undefined) => Promise<Value>) => Promise<Value> {
  let left = seconds * 1000;
  return async (doing, step) => {
    const signal = left <= LONGEST_TIMER_MS ? AbortSignal.timeout(Math.max(Math.ceil(left), 0)) : undefined;
    if (signal) setMaxListeners(0, signal);
    const start = performance.now();
    try {
      return await step(signal);
    } catch (cause) {
      if (!signal?.aborted) throw cause;
      throw new TimeoutError(`Timed out after ${seconds} s, while ${doing}. Allow more with --timeout.`, {
        cause,
      });
    } finally {
      left -= performance.now() - start;
    }
  };
}

function countWorkgroups(options: ComputeOptions, size: readonly number[], filled: FilledBuffers): number[] {
  if (options.workgroups) return options.workgroups;
  const images = [...filled].filter(([{ slot }]) => isImage(slot));
  const [, covered] = images.find(([{ slot }]) => !slot.readonly) ?? images[0] ?? [];
  const invocations = options.invocations ?? covered?.shape.slice(0, 2).reverse();
  if (invocations) return invocations.map((count, axis) => Math.ceil(count / (size[axis] ?? 1)));
  throw new InvalidArgumentError(
    `Say how much to run, with --invocations COUNT or --workgroups COUNT. A workgroup is ${size.join("x")}.`,
  );
}
