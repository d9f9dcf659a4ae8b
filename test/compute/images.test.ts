import { Image, UIProcess } from "mullion";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { STORAGE_FORMATS } from "../../src/compute/image-formats.js";

const HEAD = "layout(local_size_x = 1) in;\n#define P ivec2(gl_GlobalInvocationID.xy)\n";
const image = (format, binding, qualifier, name) =>
  `layout(${format}, binding = ${binding}) ${qualifier} uniform ${/ui$/.test(format) ? "u" : /i$/.test(format) ? "i" : ""}image2D ${name};`;
const mirror = (
  format,
) => `${HEAD}${image(format, 3, "readonly", "from")} ${image(format, 0, "writeonly", "to")}
  void main() { imageStore(to, P, imageLoad(from, ivec2(2 - P.x, P.y))); }`;

let ui;
beforeAll(async () => {
  ui = await UIProcess.start({ host: "headless", device: "software" });
});
afterAll(() => ui.close());

describe.each(["direct", "readback"])("on %s", (transport) => {
  let web;
  beforeAll(async () => {
    web = await ui.spawnWebProcess({ transport });
  });

  // The formats go through the same code on both transports.
  const formats = transport === "direct" ? Object.keys(STORAGE_FORMATS) : ["rgba8"];
  test.each(formats)("an image of %s goes in and comes out exactly", async (format) => {
    const { type, channels } = STORAGE_FORMATS[format];
    const step = type === Float32Array ? 0.25 : type.BYTES_PER_ELEMENT === 1 ? 9 : 2000;
    const from = type.from({ length: 6 * channels }, (_, index) => (index - 10) * step);
    const to = new type(from.length);
    const kernel = await web.createKernel(mirror(format));
    const images = { from: { width: 3, height: 2, data: from }, to: { width: 3, height: 2, data: to } };
    await kernel.dispatch({ workgroups: [3, 2], images });
    const pixel = (at) => [...from.subarray(at * channels, (at + 1) * channels)];
    expect([...to]).toEqual([2, 1, 0, 5, 4, 3].flatMap(pixel));
  });

  test("one buffer is an image, a block and another image in turn, within one batch", async () => {
    const asImage = await web.createKernel(`${HEAD}${image("r32ui", 0, "", "cells")}
      void main() { imageStore(cells, P, imageLoad(cells, P) + uint(10 * P.y + 1)); }`);
    const asBlock = await web.createKernel(`${HEAD}layout(std430) buffer B { uint b[]; };
      void main() { b[P.x] *= 2u; }`);
    const data = await web.createBuffer(Uint32Array, 4);
    const add = (width, height) =>
      asImage.dispatch({ workgroups: [width, height], images: { cells: { width, height, data } } });
    await Promise.all([
      add(2, 2),
      add(2, 2),
      asBlock.dispatch({ workgroups: 4, buffers: [data] }),
      add(2, 2),
      add(4, 1),
    ]);
    expect([...data.array]).toEqual([6, 6, 56, 56]);
  });
});

test("an Image is an rgba8 image, and what does not fit is refused", async () => {
  const web = await ui.spawnWebProcess();
  const kernel = await web.createKernel(`${mirror("rgba8")} ${image("r32f", 1, "", "unused")}`);
  expect(kernel.images).toEqual([
    { name: "to", binding: 0, format: "rgba8", readonly: false },
    { name: "from", binding: 3, format: "rgba8", readonly: true },
  ]);
  const [from, to] = [7, 0].map(
    (level) => new Image({ width: 3, height: 1, data: new Uint8Array(12).fill(level, 0, 4) }),
  );
  const run = (images, uniforms = {}) => kernel.dispatch({ workgroups: 3, images, uniforms });
  await run({ from, to, unused: from });
  expect(to.pixel(2, 0)).toEqual([7, 7, 7, 7]);
  await expect(run({ from })).rejects.toThrow("Image to is unbound");
  await expect(run({ from, to, too: to })).rejects.toThrow("no image too. It uses to, from");
  await expect(run({ from, to }, { to: 0 })).rejects.toThrow("to is an image");
  await expect(run({ from, to: { ...to, width: 2 } })).rejects.toThrow(
    "take a Uint8Array of 8; got a Uint8Array of 12",
  );
  await expect(run({ from, to: { ...to, data: new Float32Array(12) } })).rejects.toThrow(
    "got a Float32Array",
  );
  await expect(run({ from, to: { ...to, width: 1e6 } })).rejects.toThrow("MAX_TEXTURE_SIZE");
  await expect(run({ from, to: { ...from, width: 1, height: 3 } })).rejects.toThrow("the same memory");
  await expect(web.createKernel(mirror("r32f").replace("= 3", "= 0"))).rejects.toThrow(
    "would share binding 0",
  );
  await expect(
    web.createKernel(`${HEAD}${image("r32f", 0, "", "a[2]")} void main() { imageStore(a[1], P, vec4(1)); }`),
  ).rejects.toThrow("in an array");
});
