import { describe, expect, test } from "vitest";
import { startView } from "../support/ui.js";

const SCENE = new URL("fixtures/swatch.ts", import.meta.url);
const FILL = `layout(local_size_x = 1) in;
layout(std430, binding = 0) buffer Colors { vec4 colors[]; };
uniform vec4 color;
void main() { colors[gl_GlobalInvocationID.x] = color; }`;

describe.each(["direct", "readback"])("a page on the %s transport", (transport) => {
  test("draws a buffer that a kernel in another process writes", async () => {
    const { ui, view } = await startView({ clock: "manual", device: "software" });
    const [computer, painter] = await Promise.all([ui.spawnWebProcess(), ui.spawnWebProcess({ transport })]);
    const kernel = await computer.createKernel(FILL);
    const fill = (buffer, color) =>
      kernel.dispatch({ workgroups: 3, buffers: [buffer], uniforms: { color } });
    const shown = async () => {
      await ui.clock.step(1);
      return (await view.screenshot()).pixel(10, 10);
    };

    const first = await computer.createBuffer(Float32Array, 12);
    await fill(first, [1, 0, 0, 1]);
    const page = await view.load(SCENE, { process: painter, props: { sources: [first] } });
    expect(await shown()).toEqual([255, 0, 0, 255]);
    await fill(first, [0, 1, 0, 1]);
    expect(await shown()).toEqual([0, 255, 0, 255]);

    const second = await computer.createBuffer(Float32Array, 12);
    await fill(second, [0, 0, 1, 1]);
    expect(await page.call("show", second)).toEqual(Float32Array.of(0, 0, 1, 1));
    expect(await shown()).toEqual([0, 0, 255, 255]);

    second.close();
    await expect.poll(() => page.call("length")).toBe(0);
    expect(await shown()).toEqual([0, 0, 255, 255]);
    await expect(page.call("show", second)).rejects.toMatchObject({ code: "ERR_CLOSED" });
  });
});
