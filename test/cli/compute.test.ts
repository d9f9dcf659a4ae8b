import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { afterAll, expect, test } from "vitest";

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "mullion compute "));
afterAll(() => rmSync(cwd, { recursive: true }));

const write = (name, contents) => writeFileSync(join(cwd, name), contents);
const read = (name) => readFileSync(join(cwd, name));
const compute = (...args) =>
  execa(process.execPath, [inProject("dist/cli/main.js"), "compute", ...args], { cwd, reject: false });

const SCALE = `
// Maßstab
#version 310 es
layout(local_size_x = 2) in;
layout(std430, binding = 0) buffer Data { float data[]; };
uniform float gain;
void main() { data[gl_GlobalInvocationID.x] *= gain; }`;
write("my scale.comp", Buffer.from(`\uFEFF${SCALE.replaceAll("\n", "\r\n")}`, "utf16le"));
write("data.json", "\uFEFF[1, 2.5, -3]\r\n");

test("prints what a kernel made of a file, both saved on Windows", async () => {
  const { stdout, stderr, exitCode } = await compute(
    "my scale.comp",
    "-i",
    "data.json",
    "-u",
    "gain=2",
    "-n",
    "3",
  );
  expect([stderr, exitCode]).toEqual(["", 0]);
  expect(JSON.parse(stdout)).toEqual({ Data: [2, 5, -6] });
});

test("takes and writes every form", async () => {
  write("a.json", "[[1, 2], [3, 4], [5, 6]]");
  write("b.bin", Float32Array.of(1, 10, 100, 1000));
  write("size.json", '{"size": [3, 2, 2]}');
  const inputs = ["-i", "1=b.bin", "-i", "a.json", "-z", "C=3x2", "--uniforms", "size.json", "-w", "1"];
  const outputs = ["-o", "c.npy", "-o", "C=c.raw", "-o", "2=c.json", "-o", "A=-"];
  const product = await compute(inProject("examples/compute/product.comp"), ...inputs, ...outputs);
  expect([product.stderr, product.stdout]).toEqual(["", "[[1,2],[3,4],[5,6]]"]);
  expect(String(read("c.json"))).toBe("[[201,2010],[403,4030],[605,6050]]\n");
  expect(read("c.raw")).toEqual(Buffer.from(Float32Array.of(201, 2010, 403, 4030, 605, 6050).buffer));

  const negated = await compute("my scale.comp", "-i", "c.npy", "-u", "gain=-1", "-n", "6", "-o", "-");
  expect(negated.stdout).toBe("[[-201,-2010],[-403,-4030],[-605,-6050]]");
});

write("broken.comp", SCALE.replace("*= gain", "*= gian"));
write("kept.json", "[7]");
symlinkSync("data.json", join(cwd, "link.json"));
const GOOD = ["my scale.comp", "-i", "data.json", "-u", "gain=2", "-n", "3"];

test.each([
  [["broken.comp"], /broken\.comp:7: error: .*gian.*\n {4}7 \| void main/],
  [["missing.comp"], /Cannot read missing\.comp: no such file/],
  [["my scale.comp", "-n", "3"], /Data \(binding 0\) is unbound\. Add --input Data=FILE/],
  [[...GOOD, "-o", "link.json"], /would destroy the input data\.json/],
  [[...GOOD, "-o", "new.json", "-o", "nowhere/b.json"], /Cannot write nowhere\/b\.json/],
  [[...GOOD, "-o", "kept.json", "-u", "bias=1"], /no uniform bias/],
])("%j fails with a message and changes nothing", async (args, message) => {
  const contents = () => readdirSync(cwd).map((name) => [name, read(name)]);
  const before = contents();
  const { stdout, stderr, exitCode } = await compute(...args);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([stdout, exitCode]).toEqual(["", 1]);
  expect(contents()).toEqual(before);
});
