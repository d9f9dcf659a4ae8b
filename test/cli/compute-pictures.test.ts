import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Image } from "mullion";
import { expect, test } from "vitest";
import { decodeImage } from "../../src/decode-image.js";
import { encodePngSync } from "../../src/png.js";
import { packageRoot } from "../../src/system/addons.js";
import { mullion } from "../support/cli.js";
import { writeFiles } from "../support/scenes.js";

const example = (name) => join(packageRoot, "examples/compute", name);
const folderOf = (files) => dirname(writeFiles(files));
const png = (width, ...levels) =>
  encodePngSync({ width, height: levels.length / 4 / width, data: Uint8Array.from(levels) });
const HEAD = "layout(local_size_x = 1) in;\n#define I gl_GlobalInvocationID.x\n";
const block = (binding, text) => `layout(std430, binding = ${binding}) ${text};\n`;

test("the blur example spreads light, from standard input to standard output", async () => {
  const input = png(3, ...[0, 0, 0, 255], ...[255, 0, 0, 255], ...[0, 0, 0, 255]);
  const args = ["compute", example("blur.comp"), "-i", "-", "-u", "radius=1", "-o", "png:-"];
  const { stdout, stderr } = await mullion(args, { input, encoding: "buffer", stripFinalNewline: false });
  expect(Buffer.from(stderr).toString()).toBe("");
  const side = Math.exp(-4.5);
  const [near, middle] = [side, 1].map((weight) =>
    Math.round(255 * (1.055 * (weight / (1 + 2 * side)) ** (1 / 2.4) - 0.055)),
  );
  const { data } = await decodeImage(stdout, "the output");
  expect([...data]).toEqual([near, middle, near].flatMap((red) => [red, 0, 0, 255]));
});

test("the Life example moves a glider by one cell in four steps, over more than one batch", async () => {
  const cwd = folderOf({ empty: "" });
  const args = [
    "-i",
    example("glider.csv"),
    "--iterations",
    "292",
    "--swap",
    "now,next",
    "-o",
    "csv:-",
    "-o",
    "next.png",
  ];
  const { stdout, stderr } = await mullion(["compute", example("life.comp"), ...args], { cwd });
  const rows = (text) =>
    text
      .trim()
      .split("\n")
      .map((row) => row.split(",").map(Number));
  const start = rows(readFileSync(example("glider.csv"), "utf8"));
  // The 73 moves go round a board of 8 by 6, and one cell further.
  const moved = start.map((row, y) => row.map((_, x) => start.at(y - 1).at(x - 1)));
  expect([stderr, rows(stdout)]).toEqual(["", moved]);
  const picture = await Image.load(join(cwd, "next.png"));
  expect([picture.pixel(2, 1), picture.pixel(1, 1)]).toEqual([
    [255, 255, 255, 255],
    [0, 0, 0, 255],
  ]);
});

test("an element of a block is a pixel", async () => {
  const cwd = folderOf({
    "a.png": png(2, 255, 51, 0, 0, 102, 102, 102, 255),
    "k.comp": `${HEAD}${block(0, "buffer Packed { uint p[]; }")}${block(1, "buffer Color { vec4 c[]; }")}
      ${block(2, "buffer Grey { float g[]; }")}${block(3, "buffer Copy { vec4 copy[]; }")}
      void main() { copy[I] = c[I].bgra; p[I] = packUnorm4x8(unpackUnorm4x8(p[I]).bgra); g[I] *= 2.0; }`,
  });
  const inputs = ["-i", "a.png", "-i", "a.png", "-i", "a.png", "-z", "Copy=Color", "-n", "2"];
  const outputs = ["-o", "Packed=p.png", "-o", "Copy=c.png", "-o", "Grey=-"];
  const { stdout, stderr } = await mullion(["compute", "k.comp", ...inputs, ...outputs], { cwd });
  expect([stderr, JSON.parse(stdout)]).toEqual(["", [[expect.closeTo(2 * (0.2126 + 0.7152 * 0.2)), 0.8]]]);
  for (const name of ["p.png", "c.png"])
    expect([...(await Image.load(join(cwd, name))).data]).toEqual([0, 51, 255, 0, 102, 102, 102, 255]);
});

const STEP = `${HEAD}#include "lib/step.glsl"
  ${block(0, "readonly buffer Now { float now[]; }")}${block(1, "buffer Next { float next[]; }")}
  uniform int pass; void main() { next[I] = advance(now[I], pass); }`;
const LIBRARY = {
  "lib/step.glsl":
    '#include "ten.glsl"\n// #include "gone.glsl"\nfloat advance(float x, int pass) { return x * TEN + float(pass); }',
  "lib/ten.glsl": "\uFEFF#define TEN 10.0\r\n",
};

test("a kernel from standard input includes files, and iterates over a spreadsheet's columns", async () => {
  const cwd = folderOf({
    "a b.csv": Buffer.from("\uFEFFName;Höhe\r\nA;0,5\r\nB;2\r\n", "utf16le"),
    ...LIBRARY,
  });
  const args = ["-i", "a b.csv", "--columns", "höhe", "--decimal", ",", "-n", "2", "-o", "tsv:-"];
  const iteration = ["--iterations", "3", "--swap", "Now,Next", "--counter", "pass"];
  const { stdout, stderr } = await mullion(["compute", "-", ...args, ...iteration], { cwd, input: STEP });
  expect([stderr, stdout]).toEqual(["", "512\n2012"]);
});

test.each([
  [["bad.comp"], /lib\/bad\.glsl:2: error: .*oops.*\n +2 \| float b = oops;/],
  [["lost.comp"], /lost\.comp:1: error: there is no file gone\.glsl/],
  [["step.comp", "-i", "-", "-i", "raw:-"], /Standard input can be read only once/],
  [["step.comp", "-z", "2", "-z", "3", "--swap", "0,1", "-n", "2"], /Now holds 2 of float32 and Next 3/],
  [
    ["step.comp", "-z", "2", "-z", "2", "-n", "2", "-o", "b.png"],
    /Next has the shape 2, so it cannot be written as a PNG/,
  ],
  [
    [example("blur.comp"), "-i", example("glider.csv")],
    /glider\.csv has the shape 6x8, but image photo is rgba8/,
  ],
])("%j is refused", async (args, message) => {
  const cwd = folderOf({
    "step.comp": STEP,
    "bad.comp": `${HEAD}#include "lib/bad.glsl"\nvoid main() {}`,
    "lost.comp": '#include "gone.glsl"',
    "lib/bad.glsl": "float a;\nfloat b = oops;",
    ...LIBRARY,
  });
  const { stderr, exitCode } = await mullion(["compute", ...args], { cwd, input: "" });
  expect([stderr, exitCode]).toEqual([expect.stringMatching(message), 1]);
});
