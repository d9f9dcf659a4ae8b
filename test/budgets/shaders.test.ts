import { dirname } from "node:path";
import { expect, test } from "vitest";
import { mullion } from "../support/cli.js";
import { besideNeighbour } from "../support/neighbour.js";
import { writeFiles } from "../support/scenes.js";

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index + 1)).join("\n");

/** Each gives `float f(float x)`. */
const EXCESSIVE = {
  macros: [
    `#define M0 x\n${lines(30, (n) => `#define M${n} (M${n - 1} + M${n - 1})`)}\nfloat f(float x) { return M30; }`,
    "32: error: with M30, macros expand to more than",
  ],
  sum: [`float f(float x) { return x${" + x".repeat(100_000)}; }`, "1: error: an expression"],
  brackets: [
    `float f(float x) { return ${"(".repeat(50_000)}x${")".repeat(50_000)}; }`,
    "1: error: brackets",
  ],
  calls: [
    `float f0(float x) { return x; }\n${lines(30, (n) => `float f${n}(float x) { return f${n - 1}(f${n - 1}(x)); }`)}
     float f(float x) { return f30(x); }`,
    "with each call replaced by its function",
  ],
  array: [
    "float f(float x) { float a[100000000]; a[int(x)] = x; return a[1]; }",
    "1: error: a holds more than",
  ],
};
const KERNEL = `layout(local_size_x = 1) in; layout(std430) buffer Data { float data[]; };
  void main() { data[0] = f(data[0]); }`;
const TOY = "void mainImage(out vec4 color, vec2 point) { color = vec4(f(point.x)); }";

test("a kernel or a page's shader that would exhaust the driver is refused, and its process lives on", async () => {
  const entries = Object.entries(EXCESSIVE);
  const folder = dirname(
    writeFiles(
      Object.fromEntries(
        entries.flatMap(([name, [code]]) => [
          [`${name}.comp`, `${code}\n${KERNEL}`],
          [`${name}.frag`, `${code}\n${TOY}`],
        ]),
      ),
    ),
  );
  const messages = await besideNeighbour(
    `const { readFile } = await import("node:fs/promises");
    const web = await ui.spawnWebProcess();
    const messages = [];
    for (const name of args.names) {
      const [file, scene] = [".comp", ".frag"].map((extension) => args.folder + "/" + name + extension);
      messages.push(await web.createKernel(await readFile(file, "utf8"), { file }).catch(String));
      messages.push(await view.load(scene, { process: web }).catch(String));
    }
    return web.closed ? "ended" : messages;`,
    { args: { folder, names: Object.keys(EXCESSIVE) } },
  );
  expect(messages).toEqual(
    entries.flatMap(([name, [, cause]]) =>
      ["comp", "frag"].map((extension) => expect.stringMatching(`${name}\\.${extension}:.*${cause}`)),
    ),
  );
});

test("--timeout covers compiling", async () => {
  // It is within every limit, and takes the driver many times as long as is allowed.
  const slow = `float f(float x) { ${lines(20_000, (n) => `if (x > ${n}.0) x = sin(x);`)} return x; }`;
  const kernel = writeFiles({ "slow.comp": `${slow}\n${KERNEL}` });
  const { stderr, exitCode } = await mullion(["compute", kernel, "-z", "1", "-n", "1", "--timeout", "0.05"]);
  expect([stderr, exitCode]).toEqual([
    expect.stringMatching(/Timed out after 0\.05 s, while compiling .*slow\.comp/),
    1,
  ]);
});

test.each([
  [["compute", "k.comp", "-n", "1", "-i", "big.json"], "big.json: 1e999 on line 2 is too large for a number"],
  [["compute", "k.comp", "--uniforms", "big.json"], "big.json: 1e999 on line 2 is too large for a number"],
  [["compute", "k.comp", "-u", "gain=-1e999"], "--uniform gain: -1e999 is too large for a number"],
  [
    ["show", "a.frag", "--props", '{"a": "1e999", "b": 2e999}'],
    "--props: 2e999 on line 1 is too large for a number",
  ],
])("%j does not take a large number for infinity", async (args, message) => {
  const files = {
    "k.comp": `float f(float x) { return x; }\n${KERNEL}`,
    "big.json": "[1e300,\n1e999]",
    "a.frag": "",
  };
  const { stderr, exitCode } = await mullion(args, { cwd: dirname(writeFiles(files)) });
  expect([stderr, exitCode]).toEqual([expect.stringContaining(message), 1]);
});
