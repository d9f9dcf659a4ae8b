// An image filter. It takes a screenshot, or anything else with RGBA bytes.
import { readFile } from "node:fs/promises";
import type { WebProcess } from "mullion";

export const BLUR: readonly number[] = [1, 2, 1, 2, 4, 2, 1, 2, 1].map((weight) => weight / 16);
export const EMBOSS: readonly number[] = [-2, -1, 0, -1, 1, 1, 0, 1, 2];

export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

export async function convolve(web: WebProcess, image: Pixels, weights: readonly number[]): Promise<Pixels> {
  const source = await readFile(new URL("convolve.comp", import.meta.url), "utf8");
  using kernel = await web.createKernel(source, { file: "convolve.comp" });
  const { width, height } = image;
  const [across, down] = kernel.workgroupSize;
  const data = new Uint8Array(image.data.length);
  await kernel.dispatch({
    workgroups: [Math.ceil(width / across), Math.ceil(height / down)],
    buffers: [image.data, data],
    uniforms: { size: [width, height], weights },
  });
  return { width, height, data };
}
