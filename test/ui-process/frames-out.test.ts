// window.frames, view.frames and window.record.
import { existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/folder.js";
import { isRunning } from "../support/processes.js";
import { BLUE, COUNTER, RED, SOLID, sharedStage } from "../support/scenes.js";
import { startUI, startView } from "../support/ui.js";
import { decodeVideo } from "../support/video.js";

const stage = sharedStage();

async function readAll(stream) {
  const images = [];
  for await (const image of stream) images.push(image);
  return images;
}

describe("frames", () => {
  test("gives the present picture and every step, and ends with its window", async () => {
    const { window, load } = await stage.open();
    await load(COUNTER);
    const start = stage.ui.clock.now();
    const frames = window.frames();
    await stage.ui.clock.step(9);
    await window.close();
    const images = await readAll(frames);
    expect(images.map((image) => image.pixel(0, 0)[0])).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(images[9].time - start).toBeCloseTo(150);
    expect(frames.dropped).toBe(0);
  });

  test("a full queue holds up the manual clock, which says so, until the loop is left", async () => {
    const { view, load } = await stage.open();
    await load(COUNTER);
    const frames = view.frames({ queue: 2 });
    await stage.ui.clock.step();
    await expect(stage.ui.clock.step(1, { timeout: 1000 })).rejects.toThrow("are not being read");
    const stepping = stage.ui.clock.step(20);
    const reds = [];
    for await (const image of frames) if (reds.push(image.pixel(0, 0)[0]) === 6) break;
    await stepping;
    expect([reds, frames.dropped]).toEqual([[0, 1, 2, 3, 4, 5], 0]);
  });

  test("a hidden view draws while its frames are read, and stays out of its window", async () => {
    const { view, load, pixel } = await stage.open();
    const page = await load(COUNTER);
    view.visible = false;
    const frames = view.frames();
    await stage.ui.clock.step(2);
    expect(await pixel()).toEqual([32, 32, 32, 255]);
    frames.close();
    await stage.ui.clock.step(2);
    expect((await readAll(frames)).map((image) => image.pixel(0, 0)[0])).toEqual([0, 1, 2]);
    expect(await page.call("frames")).toBe(3);
  });

  test("on the display clock it counts what a slow reader misses, and still gives the last picture", async () => {
    const { window, view } = await startView({ clock: "display" });
    const page = await view.load(SOLID, { props: { animate: true } });
    const frames = window.frames({ queue: 2 });
    await expect.poll(() => frames.dropped).toBeGreaterThan(3);
    await page.call("fill", BLUE);
    frames.close();
    expect((await readAll(frames)).map((image) => image.pixel(0, 0))).toEqual([RED, RED, BLUE]);
  });

  test("a signal ends the loop, and bad arguments are refused", async () => {
    const { window, view } = await stage.open();
    const controller = new AbortController();
    const reading = readAll(window.frames({ signal: controller.signal }));
    controller.abort();
    await expect(reading).rejects.toMatchObject({ code: "ERR_ABORTED" });
    expect(() => window.frames({ queue: Number.NaN })).toThrow("queue must be a whole number");
    await view.close();
    expect(() => view.frames()).toThrow("is closed");
  });
});

describe("record", () => {
  test.for([
    ["mp4", "34x26", 1 / 60],
    ["webm", "34x26", 1 / 60],
    ["gif", "33x25", 1 / 50],
    ["png", "33x25", 1 / 60],
    ["y4m", "33x25", 1 / 60],
  ])("a .%s has every step, in its colours", async ([extension, size, interval]) => {
    const path = join(temporaryFolder(), `new folder/-a: é.${extension}`);
    const { window, load } = await stage.open({ width: 33, height: 25 });
    const recording = await window.record(path);
    await load(COUNTER, { props: { step: 12, green: 200, blue: 40 } });
    await stage.ui.clock.step(19);
    await window.close();
    const video = await decodeVideo(path);
    expect([video.size, video.colors.length, recording.dropped]).toEqual([size, 20, 0]);
    expect(video.times[19]).toBeCloseTo(19 * interval, 2);
    const errors = video.colors.flatMap(([red, green, blue], frame) => [
      red - 12 * frame,
      green - 200,
      blue - 40,
    ]);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(6);
  });

  test("fps takes fewer frames, of a view too", async () => {
    const path = join(temporaryFolder(), "a.png");
    const { view, load } = await stage.open();
    await load(COUNTER);
    const recording = await view.record(path, { fps: 20 });
    await stage.ui.clock.step(9);
    await recording.stop();
    const { colors, times } = await decodeVideo(path);
    expect([colors.map(([red]) => red), times]).toEqual([
      [0, 3, 6, 9],
      [0, 0.05, 0.1, 0.15],
    ]);
  });

  test("bad input names its cause, and costs no file", async () => {
    const folder = temporaryFolder({ "old.mp4": "kept" });
    const bare = await (await startUI({ env: { PATH: folder } })).createWindow();
    await expect(bare.record(join(folder, "old.mp4"))).rejects.toMatchObject({
      code: "ERR_SETUP",
      message: expect.stringContaining("needs ffmpeg, which is not on PATH"),
    });
    await expect(bare.record(join(folder, "a.avi"))).rejects.toThrow("must end in .mp4");
    await expect(bare.record(join(folder, "old.mp4/a.png"))).rejects.toThrow("Cannot write the recording");
    await expect(bare.record(join(folder, "old.mp4"), { fps: 0 })).rejects.toThrow("fps must be");
    await expect(bare.record(7)).rejects.toThrow("a path or a file URL");
    expect(readFileSync(join(folder, "old.mp4"), "utf8")).toBe("kept");
  });

  test.for(["mp4", "gif", "png", "y4m"])(
    "a full disk fails a .%s, and the clock goes on",
    async (extension) => {
      const path = join(temporaryFolder(), `a.${extension}`);
      symlinkSync("/dev/full", path);
      const { window } = await stage.open();
      const recording = await window.record(path);
      await stage.ui.clock.step(20);
      await expect(recording.stop()).rejects.toThrow(/no space left/i);
    },
  );

  test("a stopped ffmpeg costs only frames, and is killed when the recording has waited long enough", async () => {
    const folder = temporaryFolder();
    const script = `#!/bin/sh\necho $$ > "${folder}/pid"\nPATH="${process.env.PATH}" exec ffmpeg "$@"\n`;
    writeFileSync(join(folder, "ffmpeg"), script, { mode: 0o755 });
    const ui = await startUI({ env: { ...process.env, PATH: `${folder}:${process.env.PATH}` } });
    const window = await ui.createWindow({ width: 320, height: 240 });
    const page = await window.createView().load(SOLID, { props: { animate: true } });
    const path = join(folder, "a.mp4");
    const recording = await window.record(path);
    await expect.poll(() => existsSync(path) && statSync(path).size).toBeGreaterThan(1000);
    const pid = Number(readFileSync(join(folder, "pid"), "utf8"));
    process.kill(pid, "SIGSTOP");
    await expect.poll(() => recording.dropped).toBeGreaterThan(10);
    await page.view.nextFrame();
    await expect(recording.stop()).rejects.toMatchObject({ code: "ERR_TIMEOUT" });
    await expect.poll(() => isRunning(pid)).toBe(false);
    expect((await decodeVideo(path)).colors[0][0]).toBeGreaterThan(250);
  });
});
