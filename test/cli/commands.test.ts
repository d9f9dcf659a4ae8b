import { join } from "node:path";
import { Image } from "mullion";
import { describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { mesaRelease } from "../../src/gpu/mesa-release.js";
import { mullion } from "../support/cli.js";
import { temporaryFolder } from "../support/folder.js";

const still = (color) => `export default function (page) {
  const gl = page.canvas.getContext("webgl2");
  gl.clearColor(...(page.props?.color ?? [${color}]));
  gl.clear(gl.COLOR_BUFFER_BIT);
}`;

const COUNTER = `export default function (page) {
  const gl = page.canvas.getContext("webgl2");
  let frame = 0;
  page.requestAnimationFrame(function draw() {
    gl.clearColor(frame++ / 255, 0, 0, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    page.requestAnimationFrame(draw);
  });
}`;

function distinctColors({ data }) {
  return new Set(new Uint32Array(Uint8Array.from(data).buffer)).size;
}

describe("show", () => {
  test("tiles its scenes, and --frames ends a run of scenes that draw only once", async () => {
    const cwd = temporaryFolder({ "a b.mjs": still([1, 0, 0, 1]), "c.ts": still([0, 0, 1, 1]) });
    const args = [
      "show",
      "--size",
      "101x40",
      "--scale",
      "2",
      "--frames",
      "5",
      "--screenshot",
      "out/shot.png",
    ];
    expect(await mullion([...args, "a b.mjs", "c.ts"], { cwd })).toMatchObject({
      exitCode: 0,
      stdout: "",
      stderr: "",
    });
    const image = await Image.load(join(cwd, "out/shot.png"));
    expect([image.width, image.height, image.pixel(101, 0), image.pixel(102, 79)]).toEqual([
      202,
      80,
      [255, 0, 0, 255],
      [0, 0, 255, 255],
    ]);
  });

  test("the manual clock gives exactly --frames frames after the first", async () => {
    const cwd = temporaryFolder({ "counter.mjs": COUNTER });
    await mullion(
      [
        "show",
        "--clock",
        "manual",
        "--size",
        "8x8",
        "--frames",
        "37",
        "--screenshot",
        "out.png",
        "counter.mjs",
      ],
      { cwd },
    );
    expect((await Image.load(join(cwd, "out.png"))).pixel(4, 4)).toEqual([37, 0, 0, 255]);
  });

  test("--props reach the scene, and --duration ends the run", async () => {
    const cwd = temporaryFolder({ "scene.mjs": still([1, 0, 0, 1]) });
    const args = [
      "show",
      "scene.mjs",
      "--props",
      '{"color": [0, 1, 0, 1]}',
      "--duration",
      "0.05",
      "--screenshot",
      "out.png",
    ];
    expect((await mullion(args, { cwd })).exitCode).toBe(0);
    expect((await Image.load(join(cwd, "out.png"))).pixel(4, 4)).toEqual([0, 255, 0, 255]);
  });

  test("a scene's error is told at the author's line, with none of ours", async () => {
    const cwd = temporaryFolder({
      "bad.ts": "export default function (): void {\n  throw new Error('no luck');\n}",
    });
    const { exitCode, stderr } = await mullion(["show", "bad.ts"], { cwd });
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(/no luck[\s\S]*bad\.ts:2/);
    expect(stderr).not.toMatch(/dist\/|node:internal/);
  });

  test("the run fails when its last scene has crashed", async () => {
    const crash = `export default function (page) {
      page.canvas.getContext("webgl2").clear(0x4000);
      page.requestAnimationFrame(() => page.requestAnimationFrame(() => process.exit(3)));
    }`;
    const { exitCode, stderr } = await mullion(["show", "crash.mjs"], {
      cwd: temporaryFolder({ "crash.mjs": crash }),
    });
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/status 3|code 3/)]);
  });
});

describe("demo", () => {
  test.each([
    ["windows", 2],
    ["browser", 2],
    ["overview", 1],
    ["particles", 1],
    ["three", 1],
    ["cube", 1],
  ])("%s saves a picture of each window when there is no display", async (name, windows) => {
    // With no PATH the browser demo finds no programs, which have tests of their own.
    const { exitCode, stdout } = await mullion(
      ["demo", name, "--clock", "manual", "--frames", "2", "--size", "400x240"],
      { cwd: temporaryFolder(), env: { PATH: "" } },
    );
    const images = await Promise.all(stdout.split("\n").map((path) => Image.load(path)));
    expect([exitCode, images.length]).toEqual([0, windows]);
    for (const image of images) expect(distinctColors(image)).toBeGreaterThan(2000);
  });

  test("wall's four windows are panes of one picture", async () => {
    const args = ["demo", "wall", "--clock=manual", "--frames=1", "--size=160x100"];
    const { stdout } = await mullion(args, { cwd: temporaryFolder() });
    const panes = await Promise.all(stdout.split("\n").map((path) => Image.load(path)));
    // The lantern is in the middle of the wall, and its corners are dark.
    const corners = panes.map((pane, index) => {
      const [left, top] = [index % 2 ? 0 : 145, index < 2 ? 85 : 0];
      const colorsAt = (x, y) => distinctColors(pane.crop({ x, y, width: 15, height: 15 }));
      return colorsAt(left, top) > 3 * colorsAt(145 - left, 85 - top);
    });
    expect(corners).toEqual([true, true, true, true]);
  });

  test("--list names the demos", async () => {
    const { stdout } = await mullion(["demo", "--list"]);
    expect(stdout.match(/^\w+/gm)).toEqual([
      "windows",
      "browser",
      "overview",
      "particles",
      "three",
      "cube",
      "wall",
    ]);
  });
});

test("info says what works and why the rest does not", async () => {
  const env = { LIBGL_ALWAYS_SOFTWARE: "1" };
  const report = JSON.parse((await mullion(["info", "--json"], { env })).stdout);
  expect(report.driver).toMatchObject({ renderer: expect.stringContaining("llvmpipe"), software: true });
  expect(report.transports.filter(({ usable }) => usable).map(({ name }) => name)).toEqual([
    "direct",
    "readback",
  ]);
  expect(report.hosts).toContainEqual({ name: "x11", usable: false, reason: "DISPLAY is not set" });
  const loops = mesaRelease(report.driver) < 25 ? "end silently after 65535" : "run to their end";
  expect((await mullion(["info"], { env })).stdout).toMatch(new RegExp(`shader loops +${loops}`));
});

test("--version prints the package's", async () => {
  expect((await mullion(["--version"])).stdout).toBe(manifest.version);
});

test.each(["", "demo", "show", "run", "compute", "info", "selftest"])(
  "`mullion %s --help` has examples",
  async (command) => {
    const { exitCode, stdout } = await mullion([command, "--help"].filter(Boolean));
    expect([exitCode, stdout]).toEqual([
      0,
      expect.stringMatching(new RegExp(`Examples:[\\s\\S]*mullion ${command}`)),
    ]);
  },
);

test.each([
  [["shw"], "Did you mean show?"],
  [["show", "--screenshoot", "a.png", "a.ts"], "Did you mean --screenshot?"],
  [["show", "--size", "12", "a.ts"], "such as 1280x720"],
  [["show", "--props", "{speed}", "a.ts"], "--props must be JSON"],
  [["show", "missing.ts"], "missing.ts"],
  [["show", "--host", "x11", "a.ts"], "DISPLAY is not set"],
  [["demo", "nothing"], "windows, browser"],
])("%j fails with a message and no stack", async (args, message) => {
  const { exitCode, stdout, stderr } = await mullion(args);
  expect([exitCode, stdout, stderr]).toEqual([1, "", expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});
