// Installs the package as users do, outside the checkout, and uses it there.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, beforeAll, expect, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";

const work = mkdtempSync(join(tmpdir(), "mullion-package-"));
afterAll(() => rmSync(work, { recursive: true, force: true }));

const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|command|config_local)|DISPLAY$|WAYLAND_)/.test(name),
    ),
  ),
  // Both installations compile the same files, so the second can take them from the first.
  CC: "ccache gcc",
  CXX: "ccache g++",
  CCACHE_DIR: process.env.CCACHE_DIR ?? join(work, "ccache"),
  CCACHE_NOHASHDIR: "1",
};

function project(name) {
  const cwd = join(work, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module", "private": true }');
  const run = execa({ cwd, env: { ...env, CCACHE_BASEDIR: cwd }, extendEnv: false, all: true });
  const install = (args, options = {}) =>
    run(options)("npm", ["install", "--prefer-offline", "--no-audit", ...args]);
  return { cwd, run, install };
}

const SCENE = `import type { PageContext } from "mullion/web";

export default function scene(page: PageContext): void {
  const gl = page.canvas.getContext("webgl2");
  gl.clearColor(0, 1, 0, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
}
`;

const PROGRAM = `import { UIProcess } from "mullion";
import * as testing from "mullion/testing";

const ui = await UIProcess.start();
const view = (await ui.createWindow({ width: 32, height: 32 })).createView();
await view.load("./scene.ts");
console.log(ui.host, (await view.screenshot()).pixel(1, 1).join(), Object.keys(testing).length > 0);
// @ts-expect-error The types are real, and not \`any\`.
ui.noSuchMember;
await ui.close();
`;

let tarball;
beforeAll(async () => {
  const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", work], {
    cwd: packageRoot,
    env,
    extendEnv: false,
  });
  tarball = join(work, stdout.split("\n").at(-1));
});

/** A repository of the checkout's files as they are now, committed or not. */
async function gitUrl() {
  const cwd = join(work, "repository");
  const { stdout } = await execa("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: packageRoot,
  });
  for (const file of stdout.split("\0").filter((name) => name && existsSync(join(packageRoot, name)))) {
    cpSync(join(packageRoot, file), join(cwd, file));
  }
  const git = (...args) =>
    execa("git", ["-c", "user.name=test", "-c", "user.email=test@localhost", ...args], { cwd });
  await git("init");
  await git("add", ".");
  await git("commit", "--message", "Snapshot");
  return `git+file://${cwd}`;
}

test.each([
  ["a tarball", () => tarball],
  ["a git URL", gitUrl],
])(
  "installed from %s, the command, the library and the types work",
  { timeout: 900_000 },
  async (name, source) => {
    const { cwd, run, install } = project(name.split(" ")[1]);
    await install([await source()]);

    const demo = await run("npx", ["--no", "mullion", "demo", "--frames", "2"]);
    expect(demo.stdout.split("\n").map((path) => existsSync(path))).toEqual([true, true]);

    writeFileSync(join(cwd, "scene.ts"), SCENE);
    writeFileSync(join(cwd, "program.ts"), PROGRAM);
    await run(join(packageRoot, "node_modules/.bin/tsc"), [
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "program.ts",
      "scene.ts",
    ]);
    expect((await run(process.execPath, ["program.js"])).all).toBe("headless 0,255,0,255 true");
  },
);

test("with no install script run, the first use says how to build, and that names missing packages", async () => {
  const { run, install } = project("unbuilt");
  await install(["--ignore-scripts", tarball]);
  const use = await run({ reject: false })("npx", ["--no", "mullion", "demo"]);
  expect([use.exitCode, use.stderr]).toEqual([
    1,
    expect.stringMatching(/^mullion: .*not built.*npm rebuild mullion.*$/),
  ]);

  const build = await run({ reject: false, env: { ...env, PKG_CONFIG_LIBDIR: "/nonexistent" } })("npm", [
    "rebuild",
    "mullion",
  ]);
  expect(build.exitCode).not.toBe(0);
  expect(build.all).toMatch(/sudo apt-get install .*libwayland-dev .*libpixman-1-dev/);
  expect(build.all).not.toContain("gyp");
});
