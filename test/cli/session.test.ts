// The options that demo, show and run share.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { inflateSync } from "node:zlib";
import { execa } from "execa";
import { Image } from "mullion";
import { expect, test } from "mullion/testing/vitest";
import { packageRoot } from "../../src/system/addons.js";
import { writeFiles, writeScene } from "../support/scenes.js";

function inFolder(folder = dirname(writeFiles({ file: "" }))) {
  const mullion = (command, ...args) =>
    execa(process.execPath, [join(packageRoot, "dist/cli/main.js"), command, "--host=headless", ...args], {
      cwd: folder,
      reject: false,
    });
  return { mullion, path: (name) => join(folder, name) };
}

/** Each frame of an animated PNG, whole, with its seconds. */
function framesOf(file) {
  const [width, height] = [file.readUInt32BE(16), file.readUInt32BE(20)];
  const frames = [];
  let [data, sequence, count, control] = [Buffer.alloc(width * height * 4), 0];
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    const type = file.toString("latin1", at + 4, at + 8);
    const body = file.subarray(at + 8, at + 8 + file.readUInt32BE(at));
    if (type === "acTL") count = body.readUInt32BE(0);
    if (type === "fcTL") control = body;
    if (type === "fcTL" || type === "fdAT") expect(body.readUInt32BE(0)).toBe(sequence++);
    if (type !== "IDAT" && type !== "fdAT") continue;
    const [across, down, x, y] = [4, 8, 12, 16].map((offset) => control.readUInt32BE(offset));
    const rows = inflateSync(body.subarray(type === "fdAT" ? 4 : 0));
    data = Buffer.from(data);
    for (let row = 0; row < down; row++) {
      const start = row * (4 * across + 1) + 1;
      rows.copy(data, 4 * ((y + row) * width + x), start, start + 4 * across);
    }
    const seconds = control.readUInt16BE(20) / control.readUInt16BE(22);
    frames.push({ image: new Image({ width, height, data }), seconds });
  }
  expect(frames).toHaveLength(count);
  return frames;
}

test("--record and --trace hold every frame of a stepped run", async () => {
  const { mullion, path } = inFolder();
  const slider = join(packageRoot, "examples/testing/slider.ts");
  const outputs = ["--record=out/run.png", "--trace=out/run.json", "--screenshot=end.png"];
  const run = await mullion("show", slider, "--size=64x48", "--clock=manual", "--frames=5", ...outputs);
  expect([run.exitCode, run.stderr]).toEqual([0, ""]);
  const frames = framesOf(readFileSync(path("out/run.png")));
  expect(frames.map(({ seconds }) => seconds)).toEqual(Array(6).fill(1 / 60));
  for (const [x, { image }] of frames.entries()) {
    await expect(image).toHaveColor("#ff9900", { region: { x, y: 4, width: 40, height: 40 } });
    await expect(image).toHavePixel(x + 40, 4, "#000033");
  }
  const loaded = await Promise.all(["out/run.png", "end.png"].map((name) => Image.load(path(name))));
  expect(loaded.map(({ data }) => [...data])).toEqual(
    [frames[0], frames[5]].map(({ image }) => [...image.data]),
  );
  const { traceEvents } = JSON.parse(readFileSync(path("out/run.json"), "utf8"));
  expect(traceEvents.filter(({ name }) => name === "present")).toHaveLength(6);
});

test("--stable waits for a program that is slow to start, and --record ends on its last picture", async () => {
  const { mullion, path } = inFolder();
  const program = [
    "sh",
    "-c",
    "sleep 0.5; exec foot --config=/dev/null -ocolors.background=008080 sleep infinity",
  ];
  const outputs = ["--screenshot=end.png", "--record=run.png"];
  const run = await mullion("run", "--size=200x100", "--stable-for=0.2", ...outputs, ...program);
  expect(run.exitCode).toBe(0);
  await expect(await Image.load(path("end.png"))).toHavePixel(100, 80, "teal");
  await expect(framesOf(readFileSync(path("run.png"))).at(-1).image).toHavePixel(100, 80, "teal");
});

test("--stable says so when another limit comes first", async () => {
  const run = await inFolder().mullion("run", "--stable", "--duration=0.2", "sleep", "infinity");
  expect([run.exitCode, run.stderr]).toEqual([
    0,
    "mullion: the run ended before the picture was stable\n" +
      "mullion: sleep never connected to its Wayland display. If it speaks only X11, add --x11.",
  ]);
});

test.for([["--frames=2"], ["--stable"]])("%s waits for a frame that takes long to draw", async ([limit]) => {
  const scene = writeScene(`
    fill(255, 0, 0);
    page.requestAnimationFrame(() => page.requestAnimationFrame(() => {
      for (const end = Date.now() + 1800; Date.now() < end; );
      fill(0, 0, 255);
    }));`);
  const { mullion, path } = inFolder(dirname(scene));
  expect((await mullion("show", scene, "--size=8x8", limit, "--screenshot=end.png")).exitCode).toBe(0);
  await expect(await Image.load(path("end.png"))).toHaveColor("blue");
});

test("--frames ends when a scene has no more to give", async () => {
  const run = await inFolder().mullion("show", writeScene("fill(255, 0, 0);"), "--size=8x8", "--frames=100");
  expect([run.exitCode, run.stderr]).toEqual([0, ""]);
});

test("--hud draws a panel that comes to rest", async () => {
  const scene = writeScene("fill(255, 0, 0);");
  const { mullion, path } = inFolder(dirname(scene));
  const run = await mullion("show", scene, "--size=300x100", "--hud", "--stable", "--screenshot=end.png");
  expect(run.exitCode).toBe(0);
  const image = await Image.load(path("end.png"));
  await expect(image).not.toHavePixel(280, 20, "red");
  await expect(image).toHaveColor("red", { region: { x: 0, y: 70, width: 300, height: 30 } });
});

test.for([
  [["--screenshot=file/a.png"], "Cannot write --screenshot file/a.png"],
  [["--trace=."], "Cannot write --trace ."],
  [["--record=a.avi"], "must end in .mp4, .webm, .gif, .png or .y4m"],
  [["--screenshot=old.png", "--record=./old.png"], "--screenshot and --record both name"],
])("%j fails before the run, and costs no file", async ([flags, message]) => {
  const { mullion, path } = inFolder();
  writeFileSync(path("old.png"), "kept");
  const run = await mullion("run", ...flags, "touch", "ran");
  expect([run.exitCode, run.stderr]).toEqual([1, expect.stringContaining(message)]);
  expect([existsSync(path("ran")), readFileSync(path("old.png"), "utf8")]).toEqual([false, "kept"]);
});
