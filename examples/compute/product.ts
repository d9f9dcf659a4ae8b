// A matrix product over plain typed arrays, which are copied in and back.
import { readFile } from "node:fs/promises";
import type { WebProcess } from "mullion";

export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Row by row. */
  readonly values: Float32Array;
}

export async function multiply(web: WebProcess, a: Matrix, b: Matrix): Promise<Matrix> {
  if (a.columns !== b.rows) throw new RangeError(`Cannot multiply ${a.columns} columns by ${b.rows} rows.`);
  const source = await readFile(new URL("product.comp", import.meta.url), "utf8");
  using kernel = await web.createKernel(source, { file: "product.comp" });
  const [width, height] = kernel.workgroupSize;
  const values = new Float32Array(a.rows * b.columns);
  await kernel.dispatch({
    workgroups: [Math.ceil(b.columns / width), Math.ceil(a.rows / height)],
    buffers: [a.values, b.values, values],
    uniforms: { size: [a.rows, a.columns, b.columns] },
  });
  return { rows: a.rows, columns: b.columns, values };
}
