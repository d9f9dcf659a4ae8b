// Installs the package as users do, outside the checkout, and uses it there.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { afterAll, beforeAll, expect, test } from "vitest";
import manifest from "../../package.json";
import { packageRoot } from "../../src/system/addons.js";

const work = mkdtempSync(join(tmpdir(), "mullion package "));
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
  // The checkout's own build has run the optimizer, which takes most of the time.
  CXXFLAGS: `${process.env.CXXFLAGS ?? ""} -O0`,
};

function project(name) {
  const cwd = join(work, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module", "private": true }');
  const run = execa({ cwd, env: { ...env, CCACHE_BASEDIR: cwd }, extendEnv: false, all: true });
  const install = (args, options = {}) =>
    run(options)("npm", ["install", "--prefer-offline", "--no-audit", ...args]);
  /** Each file is compiled alone, so that no entry point's types lean on another's. */
  const compile = async (name, source, ...flags) => {
    writeFileSync(join(cwd, name), source);
    const tsc = join(packageRoot, "node_modules/.bin/tsc");
    await run(tsc, ["--strict", "--module", "nodenext", "--target", "es2022", ...flags, name]);
  };
  return { cwd, run, install, compile };
}

const SCENE = `import type { PageContext } from "mullion/web";

export default function scene(page: PageContext): void {
  const gl = page.canvas.getContext("webgl2");
  gl.clearColor(0, 1, 0, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
}
`;

const PROGRAM = `import { UIProcess } from "mullion";

await using ui = await UIProcess.start();
const view = (await ui.createWindow({ width: 32, height: 32 })).createView();
await view.load("./scene.ts");
console.log(ui.host, (await view.screenshot()).pixel(1, 1).join());
// @ts-expect-error The types are real, and not \`any\`.
ui.noSuchMember;
`;

const CHECK = `import { assertPixel, startFixture } from "mullion/testing";

const { ui, view } = await startFixture();
await view.load("./scene.ts");
await assertPixel(view, 1, 1, [0, 255, 0, 255]);
await ui.close();
`;

const VITEST_TEST = `import { expect, test } from "mullion/testing/vitest";

test("the scene is green", { timeout: 300_000 }, async ({ view }) => {
  await view.load("./scene.ts");
  await expect(view).toHavePixel(1, 1, [0, 255, 0, 255]);
});
`;

/** No Node types and no DOM, unless Mullion's declarations ask for them. */
const BARE = ["--lib", "es2022", "--types", ""];

let tarball;
beforeAll(async () => {
  const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", work], {
    cwd: packageRoot,
    env,
    extendEnv: false,
  });
  tarball = join(work, stdout.split("\n").at(-1));
}, 900_000);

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
  return `git+${pathToFileURL(cwd)}`;
}

test("the tarball holds what an installation needs, and no more", async () => {
  const { stdout } = await execa("tar", ["--list", "--file", tarball], { lines: true });
  const files = stdout.map((path) => path.replace("package/", ""));
  const entryPoints = Object.values(manifest.exports).flatMap((entry) =>
    typeof entry === "string" ? entry : Object.values(entry),
  );
  for (const path of [...entryPoints, manifest.bin.mullion]) expect(files).toContain(join(path));
  expect(new Set(files.map((path) => path.split("/")[0]))).toEqual(
    new Set(
      "LICENSE README.md api binding.gyp dist docs examples native package.json protocol scripts".split(" "),
    ),
  );
  expect(files.filter((path) => /\.(test\.ts|stamp|bytecode|node|o)$/.test(path))).toEqual([]);
});

test.each([
  ["a tarball", () => tarball],
  ["a git URL", gitUrl],
])(
  "installed from %s, the command, the library and the types work",
  { timeout: 900_000 },
  async (name, source) => {
    const { run, install, compile } = project(name.split(" ")[1]);
    const { all } = await install(["--foreground-scripts", await source()]);
    expect(all.match(/compiling the native addons/g)).toHaveLength(1);

    const demo = await run("npx", ["--no", "mullion", "demo", "--frames", "2"]);
    expect(demo.stdout.split("\n").map((path) => existsSync(path))).toEqual([true, true]);

    await compile("scene.ts", SCENE, ...BARE, "--noEmit");
    await compile("program.ts", PROGRAM, ...BARE);
    expect((await run(process.execPath, ["program.js"])).all).toBe("headless 0,255,0,255");
    await compile("check.ts", CHECK, ...BARE);
    expect((await run(process.execPath, ["check.js"])).all).toBe("");

    if (name !== "a tarball") return;
    await install([`vitest@${manifest.devDependencies.vitest}`]);
    await compile("scene.test.ts", VITEST_TEST, "--noEmit", "--skipLibCheck");
    expect((await run("npx", ["--no", "vitest", "run"])).all).toContain("1 passed");
  },
);

test("with no install script run, the first use says how to build, and that names missing packages", {
  timeout: 900_000,
}, async () => {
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
