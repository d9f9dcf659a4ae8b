// A view as a live texture.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Label } from "mullion";
import { describe, expect, onTestFinished, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import {
  BLUE,
  COUNTER,
  GREEN,
  READER,
  RED,
  SOLID,
  sharedStage,
  writeFiles,
  writeScene,
} from "../support/scenes.js";
import { startSway } from "../support/sway.js";
import { startUI } from "../support/ui.js";

const GRADIENT = join(packageRoot, "test/scenes/gradient.mjs");
const FOOT = ["--config=/dev/null", "-ocolors.background=008080"];
const stage = sharedStage();
const redOf = async (view) => (await view.screenshot()).pixel(0, 0)[0];
const bytesOf = async (view) => [...(await view.screenshot()).data];
const mapsOf = (pid) => readFileSync(`/proc/${pid}/maps`, "utf8");

describe("under the manual clock", () => {
  test.for(["RGBA", "RGB"])("load resolves with the source's picture in use, as %s", async (format) => {
    const [source, reader] = [await stage.open(), await stage.open()];
    await source.load(GRADIENT);
    const page = await reader.load(READER, { sources: { screen: source.view }, props: { format } });
    expect(await bytesOf(reader.view)).toEqual(await bytesOf(source.view));
    await stage.ui.clock.step(3);
    expect(await page.call("facts")).toEqual({ names: ["screen"], size: [32, 24], ended: false });
    expect(await page.call("frames")).toBe(1);
  });

  test("a frame goes down a chain of hidden views in one step, and they sleep when its end is hidden", async () => {
    const [last, middle, first] = [await stage.open(), await stage.open(), await stage.open()];
    const counter = await first.load(COUNTER);
    first.view.visible = middle.view.visible = false;
    await last.load(READER, { sources: { screen: middle.view }, props: { add: 100 } });
    await middle.load(READER, { sources: { screen: first.view }, props: { add: 10 } });
    for (let frame = 1; frame <= 5; frame++) {
      await stage.ui.clock.step();
      expect(await redOf(last.view)).toBe(110 + frame);
    }
    expect(await first.pixel()).toEqual([32, 32, 32, 255]);
    last.view.visible = false;
    await stage.ui.clock.step(3);
    expect(await counter.call("frames")).toBe(6);
  });

  test("a source in a hidden group draws, and its transform is no part of its picture", async () => {
    const [source, reader] = [await stage.open(), await stage.open()];
    await source.load(COUNTER);
    source.view.transform = { rotate: 45, scale: 0.5 };
    source.window.createGroup([source.view]).visible = false;
    await reader.load(READER, { sources: { screen: source.view } });
    await stage.ui.clock.step(3);
    expect([await reader.pixel(), await source.pixel(16, 12)]).toEqual([
      [3, 0, 0, 255],
      [32, 32, 32, 255],
    ]);
  });

  test("a source that closes while its reader loads is empty, and no error", async () => {
    const [source, reader] = [await stage.open(), await stage.open()];
    await source.load(SOLID);
    const loading = reader.view.load(READER, { sources: { screen: source.view } });
    await source.view.close();
    const page = await loading;
    expect([await reader.pixel(), (await page.call("facts")).ended]).toEqual([[32, 32, 32, 255], true]);
  });

  test("a view that reads itself gets the previous frame", async () => {
    const { view, load } = await stage.open();
    await load(SOLID, { props: { color: [0, 0, 0, 255] } });
    await load(READER, { sources: { screen: view }, props: { add: 5 } });
    await stage.ui.clock.step(4);
    expect(await redOf(view)).toBe(25);
  });

  test("a label, a mirror and a translucent page are read as their screenshots are", async () => {
    const { window, view, load } = await stage.open();
    await load(SOLID, { props: { color: [0, 51, 102, 102] } });
    const mirror = window.createView({ x: 0, y: 0, width: 16, height: 12 });
    mirror.mirror(view);
    const label = new Label(window, { text: "Hi", background: "teal" }).view;
    for (const screen of [view, mirror, label]) {
      const reader = await stage.open({ width: screen.bounds.width, height: screen.bounds.height });
      await reader.load(READER, { sources: { screen } });
      expect(await bytesOf(reader.view)).toEqual(await bytesOf(screen));
    }
  });

  test("it follows a resize and a new page, and keeps the last frame of a view that closes", async () => {
    const [source, reader] = [await stage.open(), await stage.open()];
    const page = await reader.load(READER, { sources: { screen: source.view } });
    expect((await reader.view.screenshot()).pixel(0, 0)).toEqual([0, 0, 0, 0]);
    const solid = await source.load(SOLID);
    source.window.resize(10, 20);
    await stage.ui.clock.step();
    expect([await reader.pixel(), (await page.call("facts")).size]).toEqual([RED, [10, 20]]);
    await solid.call("fill", GREEN);
    await source.view.close();
    await stage.ui.clock.step(2);
    expect([await reader.pixel(), (await page.call("facts")).ended]).toEqual([GREEN, true]);
    await reader.view.reload();
    expect((await reader.view.screenshot()).pixel(0, 0)).toEqual([0, 0, 0, 0]);
  });

  test("a source that crashes leaves its last frame until it is loaded again", async () => {
    const [source, reader] = [await stage.open(), await stage.open()];
    const page = await source.view.load(SOLID);
    await reader.load(READER, { sources: { screen: source.view } });
    await page.call("fill", BLUE);
    await new Promise((resolve) => source.view.once("crash", resolve) && page.process.kill("SIGKILL"));
    await stage.ui.clock.step();
    expect(await reader.pixel()).toEqual(BLUE);
    await source.view.reload();
    await stage.ui.clock.step();
    expect(await reader.pixel()).toEqual(RED);
  });

  test("a shader reads sources as channels and as its own samplers, the right way up", async () => {
    const [one, two, reader] = [await stage.open(), await stage.open(), await stage.open()];
    await one.load(GRADIENT);
    await two.load(COUNTER);
    const shader = writeFiles({
      "a.frag": `uniform sampler2D count;
        void mainImage(out vec4 c, vec2 p) {
          c = vec4(texture(count, vec2(.5)).r, texture(iChannel1, p / iChannelResolution[1].xy).gb, 1);
        }`,
    });
    await reader.load(shader, { sources: { iChannel1: one.view, count: two.view } });
    await stage.ui.clock.step(3);
    expect(await bytesOf(reader.view)).toEqual(
      (await bytesOf(one.view)).map((byte, at) => (at % 4 ? byte : 3)),
    );
  });

  test("three.js's VideoTexture and a 2D canvas take a source", async () => {
    const [source, three, flat] = [await stage.open(), await stage.open(), await stage.open()];
    await source.load(COUNTER, { props: { step: 50 } });
    const sources = { screen: source.view };
    await three.load(join(packageRoot, "test/scenes/video-texture.mjs"), { sources });
    const draw = 'page.canvas.getContext("2d").drawImage(page.sources.screen, 0, 0)';
    await flat.load(writeScene(`page.sources.screen.onframe = () => ${draw};`), { sources });
    await stage.ui.clock.step(2);
    expect([await three.pixel(5, 5), await flat.pixel()]).toEqual(Array(2).fill([100, 0, 0, 255]));
  });

  test("bad sources are refused, and the view keeps what it has", async () => {
    const [{ view, load, pixel }, closed] = [await stage.open(), await stage.open()];
    const page = await load(SOLID);
    await closed.view.close();
    const foreign = (await (await startUI()).createWindow()).createView();
    const many = Object.fromEntries(Array.from({ length: 33 }, (_, index) => [index, view]));
    for (const [sources, message] of [
      [{ screen: closed.view }, /sources.screen is view \d+, which is closed/],
      [{ screen: page }, "sources.screen must be a view"],
      [{ screen: undefined }, "sources.screen must be a view"],
      [{ screen: foreign }, "of the same UI process"],
      [view, "an object of views by name"],
      [[view], "an object of views by name"],
      [many, "at most 32 sources"],
    ])
      await expect(load(READER, { sources })).rejects.toThrow(message);
    expect(await pixel()).toEqual(RED);
  });
});

describe("on the display clock", () => {
  async function open(options) {
    const window = await (await startUI(options)).createWindow({ width: 200, height: 100 });
    return [window.createView({ x: 0, y: 0, visible: false }), window.createView()];
  }

  function stop(pid) {
    process.kill(pid, "SIGSTOP");
    return () => process.kill(pid, "SIGCONT");
  }

  test("the source's own buffers are mapped read-only, and a stopped reader holds up nothing", async () => {
    const [source, view] = await open();
    const solid = await source.load(SOLID, { props: { animate: true } });
    const { pid } = (await view.load(READER, { sources: { screen: source } })).process;
    const inodesOf = (maps, rights) =>
      [...maps.matchAll(new RegExp(` ${rights} \\S+ \\S+ (\\d+) +/memfd:`, "g"))].map(([, inode]) => inode);
    const [shared] = inodesOf(mapsOf(pid), "r--s");
    expect(inodesOf(mapsOf(solid.process.pid), "rw-s")).toContain(shared);
    expect(inodesOf(mapsOf(pid), "rw-s")).not.toContain(shared);
    const resume = stop(pid);
    for (let frame = 0; frame < 12; frame++) await source.nextFrame();
    await solid.call("fill", BLUE);
    expect(mapsOf(pid)).not.toContain("mullion-source");
    resume();
    await expect(view).toHavePixel(0, 0, "blue");
  });

  test("a source keeps drawing while the host hides its window", async () => {
    const sway = await startSway();
    onTestFinished(() => sway.stop());
    const ui = await startUI({ host: "wayland", env: sway.env });
    const open = async (title) => (await ui.createWindow({ title })).createView({ width: 8, height: 8 });
    const [screen, view] = [await open("Hidden"), await open("Shown")];
    await screen.load(COUNTER);
    const page = await view.load(READER, { sources: { screen } });
    await sway.command('[title="Hidden"] move to workspace 2');
    const before = await page.call("frames");
    await expect.poll(() => page.call("frames")).toBeGreaterThan(before + 40);
  });

  test("a program with two buffers never waits for a stopped or slow reader", async () => {
    const [source, view] = await open();
    const page = await view.load(READER, { sources: { screen: source }, props: { busy: 60 } });
    const app = await source.run("weston-simple-shm");
    await app.firstFrame();
    await expect.poll(() => page.call("frames")).toBeGreaterThan(6);
    const resume = stop(page.process.pid);
    for (let frame = 0; frame < 12; frame++) await source.nextFrame();
    resume();
    const before = await page.call("frames");
    await expect.poll(() => page.call("frames")).toBeGreaterThan(before + 2);
  });

  test.for([{ renderer: "software" }, { renderer: "gles" }])(
    "a sandboxed reader gets only a copy of a terminal, which outlasts it, with %j",
    async (options) => {
      const [source, view] = await open(options);
      const page = await view.load(READER, { sources: { screen: source }, sandbox: true });
      const app = await source.run("foot", [...FOOT, "sleep", "infinity"]);
      await expect(view).toHavePixel(100, 80, "teal");
      expect(mapsOf(page.process.pid)).toMatch(/r--s .*mullion-source/);
      expect(mapsOf(page.process.pid)).not.toContain("foot");
      await app.close();
      await source.close();
      await expect.poll(async () => (await page.call("facts")).ended).toBe(true);
      await expect(view).toHavePixel(100, 80, "teal");
    },
  );
});
