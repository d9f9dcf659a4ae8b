import { InvalidArgumentError } from "../../errors.js";
import { type SharedBuffer, UIProcess } from "../../index.js";
import { readTextFile } from "../../text-file.js";
import type { ComputeOptions } from "../compute.js";
import { type BufferPlan, type FilledBuffer, fillBuffer, planBuffers } from "./buffers.js";
import { planOutputs } from "./outputs.js";
import { readUniforms } from "./uniforms.js";

export async function runCompute(file: string, options: ComputeOptions): Promise<void> {
  const source = await readTextFile(file);
  const uniforms = await readUniforms(options);
  const ui = await UIProcess.start({ host: "headless", renderer: "software", device: options.device });
  try {
    const web = await ui.spawnWebProcess();
    const kernel = await web.createKernel(source, { file });
    const plans = planBuffers(options, kernel.layout.blocks);
    const workgroups = countWorkgroups(options, kernel.workgroupSize);
    const inputs = [
      file,
      options.uniforms ?? file,
      ...plans.filter((plan) => plan.isFile).map(({ value }) => value),
    ];
    const deliver = planOutputs(options.output, plans, inputs);

    const filled = new Map<BufferPlan, FilledBuffer>();
    const buffers: SharedBuffer[] = [];
    for (const plan of plans) {
      const contents = await fillBuffer(web, plan);
      filled.set(plan, contents);
      buffers[plan.block.binding] = contents.buffer;
    }
    await kernel.dispatch({ workgroups, buffers, uniforms, timeout: (options.timeout ?? Infinity) * 1000 });
    await deliver(filled);
  } finally {
    await ui.close();
  }
}

function countWorkgroups({ workgroups, invocations }: ComputeOptions, size: readonly number[]): number[] {
  if (workgroups) return workgroups;
  if (invocations) return invocations.map((count, axis) => Math.ceil(count / (size[axis] ?? 1)));
  throw new InvalidArgumentError(
    `Say how much to run, with --invocations COUNT or --workgroups COUNT. A workgroup is ${size.join("x")}.`,
  );
}
