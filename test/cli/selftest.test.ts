import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import { writeFiles } from "../support/scenes.js";

const ONE_PATH = ["--renderer=software", "--device=software", "--transport=direct"];

function selftest(args, env) {
  const cli = [join(packageRoot, "dist/cli/main.js"), "selftest", ...args];
  return execa(process.execPath, cli, { reject: false, env: { MESA_SHADER_CACHE_DISABLE: "true", ...env } });
}

test("it passes, and fails on a driver that gets one pixel and one element wrong", async () => {
  // Mesa can dump the shaders that it is given, and compile files of the same names in their place.
  const shaders = dirname(writeFiles({ file: "" }));
  const sound = await selftest([...ONE_PATH, "--json"], { MESA_SHADER_DUMP_PATH: shaders });
  expect(JSON.parse(sound.stdout)).toMatchObject({ ok: true, passed: 11, failed: 0, skipped: 0 });
  expect(sound.exitCode).toBe(0);

  for (const name of readdirSync(shaders)) {
    const source = readFileSync(join(shaders, name), "utf8")
      .replace(/color = vec4 ?\( ?channels/, "if (x == 300 && y == 200) channels.g ^= 1;\n$&")
      .replace(/\+ index ?;/, "+ index + uint(index == 777u);");
    writeFileSync(join(shaders, name), source);
  }
  const { exitCode, stdout } = await selftest(ONE_PATH, { MESA_SHADER_READ_PATH: shaders });
  expect(stdout).toMatch(/^size 1x1 +ok\nsize 333x211 +FAILED$/m);
  expect(stdout).toContain(
    "FAILED software, direct, size 1280x720: 1 of 921600 pixels are wrong; (300, 200) is",
  );
  expect(stdout).toContain("compute: element 777 is");
  expect(exitCode).toBe(1);
}, 240_000);

test("a skip has a reason, and checking nothing is no success", async () => {
  const { exitCode, stdout } = await selftest([
    "--renderer=software",
    "--device=software",
    "--transport=dmabuf",
  ]);
  expect(stdout).toMatch(/^compute +skipped$/m);
  expect(stdout).toMatch(/^skipped software, dmabuf: .*cannot be used: \w/m);
  expect([exitCode, stdout.split("\n").at(-1)]).toEqual([
    1,
    expect.stringContaining("Nothing could be checked"),
  ]);
});
