// A parallel reduction: a chain of dispatches, each 512 times smaller than the one before.
import { readFile } from "node:fs/promises";
import type { SharedBuffer, WebProcess } from "mullion";

const VALUES_PER_WORKGROUP = 512;

export async function sum(web: WebProcess, values: SharedBuffer<Float32Array>): Promise<number> {
  const source = await readFile(new URL("sum.comp", import.meta.url), "utf8");
  using kernel = await web.createKernel(source, { file: "sum.comp" });
  const longest = Math.ceil(values.array.length / VALUES_PER_WORKGROUP);
  using even = await web.createBuffer(Float32Array, longest);
  using odd = await web.createBuffer(Float32Array, longest);

  // Dispatches run in order, so none has to be awaited before the next is asked for.
  const passes: Promise<void>[] = [];
  let input = values;
  let count = values.array.length;
  while (count > 1) {
    const output = input === even ? odd : even;
    const workgroups = Math.ceil(count / VALUES_PER_WORKGROUP);
    passes.push(kernel.dispatch({ workgroups, buffers: [input, output], uniforms: { count } }));
    input = output;
    count = workgroups;
  }
  await Promise.all(passes);
  return input.array[0] ?? 0;
}
