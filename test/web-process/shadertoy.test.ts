import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { encodePngSync } from "../../src/png.js";
import { sharedStage, writeFiles } from "../support/scenes.js";

const stage = sharedStage();

const toy = (color, head = "") => `${head}\nvoid mainImage(out vec4 c, vec2 p) { c = ${color}; }`;
const at = (channel) => `texelFetch(iChannel${channel}, ivec2(0), 0)`;
const png = (...rgb) => encodePngSync({ width: 1, height: 1, data: Uint8Array.of(...rgb, 255) });
const writeFolder = (files) => dirname(writeFiles(files));

/** A counts up from 1000, which eight bits cannot hold. B is A less 1000, and is drawn after it. */
const COMMON = "const float START = 1000.0;";
const BUFFER_A = toy(`iFrame == 0 ? vec4(START) : ${at(0)} + 10.0`);
const BUFFER_B = toy(`${at(0)} - START`);

async function open() {
  const opened = await stage.open();
  const warnings = [];
  opened.view.on("console", ({ text }) => warnings.push(text));
  return { ...opened, warnings };
}

describe("a folder of passes", () => {
  const files = {
    "Image.frag": toy(`vec4(${at(1)}.x, ${at(0)}.x - START + 1.0, iChannelResolution[1].y, 1) / 255.0`),
    "Buffer A.frag": BUFFER_A,
    "buffer-b.frag": BUFFER_B,
    "common.glsl": COMMON,
  };

  test("feeds its buffers back, in order, and keeps them through a resize", async () => {
    const { window, load, pixel, warnings } = await open();
    await load(writeFolder(files));
    expect(await pixel()).toEqual([0, 1, 24, 255]);
    await stage.ui.clock.step(3);
    expect(await pixel()).toEqual([30, 31, 24, 255]);
    await window.resize(40, 30);
    await stage.ui.clock.step();
    expect([await pixel(), warnings]).toEqual([[40, 41, 30, 255], []]);
  });

  test("runs in a sandbox", async () => {
    const { view, pixel } = await open();
    await view.load(writeFolder(files), { sandbox: true });
    expect(await pixel()).toEqual([0, 1, 24, 255]);
  });

  test("wires channels by pragmas, with their filters", async () => {
    const { load, pixel } = await open();
    const head = '#pragma iChannel3 "Buffer C" mipmap\n#pragma iChannel0 "blue.png" nearest // a comment';
    await load(
      writeFolder({
        "image.frag": toy(`textureLod(iChannel3, vec2(0.5), 9.0) + ${at(0)}`, head),
        "bufferC.frag": toy("vec4(mod(floor(p.x), 2.0) * 0.8, 0, 0, 0)"),
        "blue.png": png(0, 0, 200),
      }),
    );
    expect(await pixel()).toEqual([102, 0, 200, 255]);
  });

  test.each([
    [{ "common.frag": "\nint a = oops;" }, /common\.frag:2: error: .*oops.*\n +2 \| int a = oops;/],
    [{ "common.frag": "\n\n", "buffer-d.frag": toy("1") }, /buffer-d\.frag:2: error/],
    [{ "buffer-a.frag": '#pragma iChannel0 "Buffer B"' }, /buffer-a\.frag:1: error: there is no Buffer B/],
    [{ "buffer-a.frag": "", "Buffer A.frag": "" }, /are the same pass/],
  ])("names the file at fault (%#)", async (more, message) => {
    const { load } = await open();
    await expect(load(writeFolder({ "image.frag": toy("vec4(1)"), ...more }))).rejects.toThrow(message);
  });

  test("needs an image", async () => {
    await expect((await open()).load(writeFolder({ "a.txt": "" }))).rejects.toThrow("has no image.frag");
  });
});

describe("an export", () => {
  const shader = (type, src, [a, b], name = "Counter") => ({
    info: { name },
    renderpass: [
      {
        type: "image",
        name: "Image",
        code: toy(`vec4(${at(2)}.x / 255.0, ${at(0)}.g, ${at(1)}.b, 1)`),
        inputs: [
          { channel: 2, [type]: "buffer", id: b, sampler: { filter: "nearest", vflip: "true" } },
          { channel: 0, [type]: "texture", [src]: "/media/a/5e1f.png" },
          { channel: 1, [type]: "texture", [src]: "/media/a/lost.jpg" },
          { channel: 3, [type]: "music", [src]: "/media/a/tune.mp3" },
        ],
      },
      {
        type: "buffer",
        code: BUFFER_B,
        inputs: [{ channel: 0, [type]: "buffer", id: a }],
        outputs: [{ id: b }],
      },
      {
        type: "buffer",
        code: BUFFER_A,
        inputs: [{ channel: 0, [type]: "buffer", id: a }],
        outputs: [{ id: a }],
      },
      { type: "common", code: COMMON },
      { type: "sound", code: "" },
    ],
  });
  const exported = shader("type", "filepath", ["4dXGR8", "XsXGR8"]);
  const write = (json) =>
    writeFiles({ "toy.json": JSON.stringify(json), "5e1f.png": png(0, 7, 0), "b.png": png(0, 0, 9) });

  test.each([
    ["of the site", [exported]],
    ["of its API", { Shader: shader("ctype", "src", [257, 258]) }],
  ])("%s runs, and says what it leaves out", async (_form, json) => {
    const { load, pixel, warnings } = await open();
    await load(write(json));
    await stage.ui.clock.step(2);
    expect(await pixel()).toEqual([20, 7, 0, 255]);
    expect(warnings.join("\n")).toMatch(
      /sound pass is not run.*iChannel3 is a music input.*iChannel1 is black.*lost\.jpg/s,
    );
  });

  test("of several shaders takes a name, and a prop replaces an image but no buffer", async () => {
    const { load, pixel } = await open();
    const file = write({ shaders: [{ ...exported, info: { name: "Other" }, renderpass: [] }, exported] });
    await expect(load(file)).rejects.toThrow('Name one in the prop "shader": "Other", "Counter".');
    await load(file, { props: { shader: "Counter", iChannel1: "b.png", iChannel2: "b.png" } });
    await stage.ui.clock.step();
    expect(await pixel()).toEqual([10, 7, 9, 255]);
  });
});

test("props and setUniforms set a shader's own uniforms", async () => {
  const { load, pixel, warnings } = await open();
  const head = `struct Light { float power; }; uniform Light lights[2]; uniform vec3 tint; uniform int steps[2];
    uniform bool lit; uniform mat2 turn; uniform sampler2D photo; uniform float unused;`;
  const color =
    "vec4(tint.r, (lights[1].power + turn[1][0]) / 255.0, lit ? float(steps[1]) / 255.0 : texture(photo, p).b, 1)";
  const props = {
    tint: "#0a0000",
    lights: [{}, { power: 17 }],
    turn: [
      [1, 2],
      [3, 4],
    ],
    steps: [0, 30],
    lit: true,
    photo: "a.png",
    unused: 1,
    tnit: 0,
  };
  const page = await load(writeFiles({ "toy.frag": toy(color, head), "a.png": png(0, 0, 50) }), { props });
  expect([await pixel(), warnings]).toEqual([
    [10, 20, 30, 255],
    ["The shader has no uniform for the prop tnit."],
  ]);
  await page.call("setUniforms", { lit: false, tint: [1, 0, 0] });
  await stage.ui.clock.step();
  expect(await pixel()).toEqual([255, 20, 50, 255]);
  await expect(page.call("setUniforms", { tint: 1 })).rejects.toThrow("tint must be 3 numbers or a colour");
  await expect(page.call("setUniforms", { steps: [0.5] })).rejects.toThrow("a whole number for each element");
  await expect(page.call("setUniforms", { tnit: 1 })).rejects.toThrow("no uniform tnit");
});

test("alpha is ignored unless it is to be kept", async () => {
  const { load, pixel } = await open();
  const file = writeFiles({ "toy.frag": toy("vec4(2, 0, 0, 0.5)") });
  await load(file);
  expect(await pixel()).toEqual([255, 0, 0, 255]);
  await load(file, { props: { keepAlpha: true } });
  expect(await pixel()).toEqual([144, 16, 16, 255]);
});

test("the keyboard is a channel", async () => {
  const { view, load, pixel } = await open();
  const row = (y) => `texelFetch(iChannel0, ivec2(65, ${y}), 0).x`;
  await load(
    writeFiles({
      "toy.frag": toy(`vec4(${row(0)}, ${row(1)}, ${row(2)}, 1)`, '#pragma iChannel0 "keyboard"'),
    }),
  );
  const after = async (action) => {
    await action;
    await stage.ui.clock.step();
    return (await pixel()).slice(0, 3);
  };
  expect(await after(view.keyboard.down("a"))).toEqual([255, 255, 255]);
  expect(await after()).toEqual([255, 0, 255]);
  expect(await after(view.keyboard.up("a"))).toEqual([0, 0, 255]);
});

test("strict refuses what the site would", async () => {
  const { load, warnings } = await open();
  const file = writeFiles({ "toy.frag": toy("(p.x > 1.0 ? S(c) : S(c)).v", "struct S { vec4 v; };") });
  await load(file);
  expect(warnings).toEqual([expect.stringContaining("?: must not choose between")]);
  await expect(load(file, { strict: true })).rejects.toThrow(/toy\.frag:2: error: \?: must not/);
});
