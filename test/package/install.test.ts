// Installs the package as users do, outside the checkout, and uses it there.
import { existsSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { binariesIn, packageRoot } from "../../src/system/addons.js";
import { packagesOf } from "../../src/system/missing-libraries.js";
import { copyCheckout } from "../support/checkout.js";
import { asRoot } from "../support/debian-root.js";
import { bareProject, bootstrapRecipe, withoutLibraries } from "./bare-system.js";
import { env, pack, project, work } from "./project.js";

const SLOW = { timeout: 900_000 };
const PREBUILT = `prebuilt/linux-${process.arch}`;
const binaries = binariesIn(join(packageRoot, "build/Release"));

const SCENE = `import type { PageContext } from "mullion/web";

export default function scene(page: PageContext): void {
  const gl = page.canvas.getContext("webgl2");
  gl.clearColor(0, 1, 0, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
}
`;

/** It needs the binaries of both the 2D context and the image decoder. */
const FLAT_SCENE = `export default async function (page) {
  Object.assign(page.canvas.getContext("2d"), { fillStyle: "#ff8000" }).fillRect(0, 0, 1, 1);
  console.log((await page.loadImage(page.canvas.toDataURL())).data.subarray(0, 4).join());
}`;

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
let recipeRoot;
beforeAll(async () => {
  // It mostly waits for downloads and the disk, so the other tests run meanwhile.
  recipeRoot = bootstrapRecipe();
  recipeRoot.catch(() => {});
  tarball = await pack();
}, SLOW.timeout);
afterAll(() => asRoot(["rm", "-rf", work]));

/** A repository of the checkout's files as they are now, committed or not. */
async function gitUrl() {
  const cwd = join(work, "repository");
  await copyCheckout(cwd);
  const git = (...args) =>
    execa("git", ["-c", "user.name=test", "-c", "user.email=test@localhost", ...args], { cwd });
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
      "LICENSE README.md api binding.gyp dist docs examples native package.json prebuilt protocol scripts".split(
        " ",
      ),
    ),
  );
  expect(files.filter((path) => /\.(test\.ts|stamp|bytecode|o)$/.test(path))).toEqual([]);
  expect(new Set(files.filter((path) => /^prebuilt\/|\.node$/.test(path)))).toEqual(
    new Set(binaries.map((path) => join(PREBUILT, basename(path)))),
  );
  expect(existsSync(join(packageRoot, "prebuilt"))).toBe(false);
});

test("every library that a binary needs has its packages listed, and Debian's is the one that dpkg names", async () => {
  const { stdout } = await execa("readelf", ["--dynamic", ...binaries]);
  const nodeNeedsToo = /^(ld-linux|lib(c|m|stdc\+\+|gcc_s)\.)/;
  const needed = new Set(
    stdout.match(/(?<=\(NEEDED\).*\[).*(?=\])/g).filter((name) => !nodeNeedsToo.test(name)),
  );
  expect(needed).toContain("libEGL.so.1");
  for (const library of needed) {
    const owner = (await execa("dpkg", ["--search", `*-linux-gnu/${library}`])).stdout.split(":")[0];
    const listed = packagesOf(library)?.debian.split(" ")[0];
    expect(listed, `${library} in src/system/missing-libraries.ts`).toBe(owner.replace(/t64$/, ""));
  }
});

test.each([
  ["a tarball", () => tarball],
  ["a git URL", gitUrl],
])("installed from %s, the command, the library and the types work", SLOW, async (name, source) => {
  const { run, install, compile } = project(name.split(" ")[1]);
  const { all } = await install(["--foreground-scripts", await source()]);
  expect(all.match(/compiling the native addons/g) ?? []).toHaveLength(name === "a git URL" ? 1 : 0);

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
});

test("a binary that does not load is compiled anew", SLOW, async () => {
  const { cwd, run, install } = project("damaged");
  await install(["--ignore-scripts", tarball]);
  writeFileSync(join(cwd, "node_modules/mullion", PREBUILT, "wayland.node"), "not a library");
  const demo = () => run({ reject: false })("npx", ["--no", "mullion", "demo", "--frames", "2"]);
  expect(await demo()).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/^mullion: .*wayland addon does not load.*npm rebuild mullion.*$/),
  });

  const { all } = await run("npm", ["rebuild", "--foreground-scripts", "mullion"]);
  expect(all).toMatch(/no prebuilt binaries can be used .*wayland\.node.*\n.*compiling the native addons/);
  expect((await demo()).exitCode).toBe(0);
});

test(
  "on another processor the first use says how to build, and that names missing packages",
  SLOW,
  async () => {
    const { cwd, run, install } = project("unbuilt");
    await install(["--ignore-scripts", tarball]);
    const installed = join(cwd, "node_modules/mullion");
    renameSync(join(installed, PREBUILT), join(installed, "prebuilt/linux-other"));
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
  },
);

describe("in a Debian that has only the packages of the manual's CI recipe, as a user who is not root", () => {
  test.each([
    ["on", []],
    ["off", ["--ignore-scripts"]],
  ])("it installs with scripts %s, and runs from a read-only folder", SLOW, async (name, flags) => {
    const { cwd, run, install } = await bareProject(`scripts-${name}`, await recipeRoot, tarball);
    const tools = "for tool in cc gcc g++ clang make python3 pkg-config; do command -v $tool; done; id -u";
    expect((await run(["sh", "-c", tools])).stdout).toBe("65534");
    expect((await install(...flags)).all).not.toContain("mullion:");
    expect(readdirSync(join(cwd, "node_modules/mullion"))).not.toContain("build");

    expect((await run(["touch", "node_modules/mullion/file"], { reject: false })).stderr).toContain(
      "Read-only",
    );
    await run(["mullion", "selftest"]);
    const show = 'cd /tmp && printf %s "$0" > flat.js && mullion show --frames 1 flat.js';
    expect((await run(["sh", "-c", show, FLAT_SCENE])).stdout).toContain("255,128,0,255");
    const demo = await run(["sh", "-c", "cd /tmp && mullion demo --frames 2"]);
    expect([demo.stdout.match(/\.png$/gm).length, demo.stderr]).toEqual([
      2,
      expect.not.stringMatching(/error|fail/i),
    ]);
    const program = await run(["mullion", "run", "--", "sh", "-c", "exit 7"], { reject: false });
    expect(program.exitCode).toBe(7);
  });

  test("missing libraries get one message, with the packages of three distributions", SLOW, async () => {
    const root = await withoutLibraries(await recipeRoot, ["libGLESv2", "libxcb-xkb"]);
    const { run, install } = await bareProject("lacking", root, tarball);
    const message = [
      "mullion: Mullion needs system libraries that are not installed: libGLESv2.so.2, libxcb-xkb.so.1.",
      "  Debian, Ubuntu: sudo apt-get install libgles2 libxcb-xkb1",
      "  Fedora:         sudo dnf install libglvnd-gles libxcb",
      "  Arch:           sudo pacman -S libglvnd libxcb",
    ].join("\n");
    expect((await install()).all).toContain(message);
    const scene = "node_modules/mullion/examples/scenes/cube.ts";
    const show = await run(["mullion", "show", "--frames", "1", scene], { reject: false });
    expect([show.exitCode, show.stderr]).toEqual([1, message]);
  });
});
