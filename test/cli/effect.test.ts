import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Image } from "mullion";
import { expect, test } from "mullion/testing/vitest";
import { packageRoot } from "../../src/system/addons.js";
import { mullion } from "../support/cli.js";
import { temporaryFolder } from "../support/folder.js";

const INVERT = "void mainImage(out vec4 c, vec2 p) { c = 1. - texture(iChannel0, p / iResolution.xy); }";

test("--effect shows a program through a shader, and keys reach the program", async () => {
  const cwd = temporaryFolder({ "invert.frag": INVERT });
  const ctl = `"${process.execPath}" "${join(packageRoot, "dist/cli/main.js")}" ctl`;
  const script = `${ctl} type 'hello\n' </dev/null & read line; echo "$line" > typed; wait; sleep infinity`;
  const foot = ["foot", "--config=/dev/null", "-ocolors.background=0000ff", "sh", "-c", script];
  const options = ["--effect=invert.frag", "--control", "--size=200x100", "--screenshot=end.png"];
  const child = mullion(["run", ...options, "--", ...foot], { cwd });
  await expect.poll(() => readFileSync(join(cwd, "typed"), "utf8")).toBe("hello\n");
  child.kill("SIGTERM");
  await child;
  await expect(await Image.load(join(cwd, "end.png"))).toHavePixel(150, 80, "yellow");
});

test("an effect that does not compile fails before the program starts", async () => {
  const cwd = temporaryFolder({ "bad.frag": "void mainImage(out vec4 c, vec2 p) { c = nothing; }" });
  const run = await mullion(["run", "--effect=bad.frag", "echo", "ran"], { cwd });
  expect([run.exitCode, run.stdout, run.stderr]).toEqual([1, "", expect.stringContaining("bad.frag:1")]);
});
