import { once } from "node:events";
import { describe, expect, onTestFinished, test } from "vitest";
import { BLUE, GREEN, RED, SOLID, sharedStage, writeScene } from "../support/scenes.js";
import { startView } from "../support/ui.js";

const GRADIENT = new URL("../scenes/gradient.mjs", import.meta.url);
const BACKGROUND = [32, 32, 32, 255];
const stage = sharedStage();

function expectGradient({ width, height, data }) {
  const expected = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) expected.set([x % 256, y % 256, 77, 255], (y * width + x) * 4);
  }
  expect(expected.findIndex((byte, index) => byte !== data[index])).toBe(-1);
}

describe("pixels", () => {
  test.each(["direct", "readback"])(
    "are exact over %s, at odd sizes and across resizes",
    async (transport) => {
      const process = await stage.ui.spawnWebProcess({ transport });
      onTestFinished(() => process.close());
      expect(process.transport).toBe(transport);
      const { view } = await stage.open({ width: 400, height: 300 });
      for (const attributes of [{ antialias: false }, { antialias: false, alpha: false }, {}]) {
        const page = await view.load(GRADIENT, { process, props: { attributes } });
        for (const [width, height] of [
          [333, 77],
          [1, 1],
          [17, 259],
          [64, 64],
        ]) {
          view.setBounds({ x: 3, y: 5, width, height });
          expect(await page.call("size")).toEqual([width, height, width, 1]);
          const image = await view.screenshot();
          expect([image.width, image.height]).toEqual([width, height]);
          expectGradient(image);
        }
      }
    },
  );

  test("are one to one at a fractional scale", async () => {
    const { view, load } = await stage.open({ width: 100, height: 100, scale: 1.5 });
    view.setBounds({ x: 1, y: 2, width: 33, height: 33 });
    const page = await load(GRADIENT);
    expect(await page.call("size")).toEqual([49, 50, 33, 1.5]);
    expectGradient(await view.screenshot());
  });

  test("of a canvas with a size of its own are scaled to the view", async () => {
    const { view, load, pixel } = await stage.open();
    const page = await load(
      writeScene(`page.canvas.width = page.canvas.height = 2; fill(0, 0, 255);
        return { size: () => [page.canvas.width, page.canvas.height] };`),
    );
    expect([await pixel(0, 0), await pixel(31, 23)]).toEqual([BLUE, BLUE]);
    view.setBounds({ width: 10, height: 10 });
    expect(await page.call("size")).toEqual([2, 2]);
  });

  test("drawn by a call are in the view when it resolves", async () => {
    const { load, pixel } = await stage.open();
    const page = await load(SOLID);
    for (let red = 0; red < 30; red++) {
      await page.call("fill", [red, 9, 0, 255]);
      expect(await pixel()).toEqual([red, 9, 0, 255]);
    }
  });
});

describe("load", () => {
  test("resolves on a hidden view, which then gets no frames", async () => {
    const { view, load } = await stage.open();
    view.visible = false;
    const page = await load(SOLID, { props: { animate: true, color: GREEN } });
    expect((await view.screenshot()).pixel(0, 0)).toEqual(GREEN);
    await stage.ui.clock.step(3);
    expect(await page.call("times")).toEqual([0]);
  });

  test.each([
    ["has no context", ""],
    ["never draws", 'page.canvas.getContext("webgl2");'],
  ])("resolves, with a blank view, for a scene that %s", async (_, body) => {
    const { load, pixel } = await stage.open();
    const page = await load(writeScene(`${body} return { fill };`));
    expect(await pixel()).toEqual(BACKGROUND);
    await page.call("fill", 0, 255, 0);
    expect(await pixel()).toEqual(GREEN);
  });

  test.each([
    ["from a timer", 'page.canvas.getContext("webgl2"); setTimeout(fill, 30, 0, 0, 255);'],
    ["from a late timer, with no context before", "setTimeout(fill, 1200, 0, 0, 255);"],
    ["in its second frame", "requestAnimationFrame(() => requestAnimationFrame(() => fill(0, 0, 255)));"],
    [
      "in its second frame, and has methods",
      `page.canvas.getContext("webgl2");
      requestAnimationFrame(() => requestAnimationFrame(() => fill(0, 0, 255)));
      return { fill };`,
    ],
    ["after awaiting a frame", "await new Promise(page.requestAnimationFrame); fill(0, 0, 255);"],
    ["in a loop without end", "for (;;) { await new Promise(requestAnimationFrame); fill(0, 0, 255); }"],
  ])("waits for a scene that draws %s", async (_, body) => {
    const { load, pixel } = await stage.open();
    await load(writeScene(body));
    expect(await pixel()).toEqual(BLUE);
  });

  test("resolves for a scene that draws only on input", async () => {
    const { view, load, pixel } = await stage.open();
    await load(writeScene('page.canvas.addEventListener("click", () => fill(0, 0, 255));'));
    await view.mouse.click(1, 1);
    expect(await pixel()).toEqual(BLUE);
  });

  test("says why when a scene will never draw", async () => {
    const { load } = await stage.open();
    const idle = writeScene('page.canvas.getContext("webgl2");');
    await expect
      .poll(() => load(idle, { timeout: 500 }).catch(({ code, message }) => `${code}: ${message}`))
      .toMatch(/^ERR_TIMEOUT: .*has not drawn and has never committed a frame/);
  });

  test("rejects with an error that came instead of the first frame", async () => {
    const { view, load } = await stage.open();
    view.on("pageerror", () => {});
    const scene = writeScene('setTimeout(() => { throw new Error("too late"); }, 20);');
    await expect(load(scene)).rejects.toMatchObject({ code: "ERR_SCENE", message: "too late" });
  });

  test("rejects with the scene's own error, and the view keeps its page", async () => {
    const { view, load, pixel } = await stage.open();
    const page = await load(SOLID);
    const fragment = "#version 300 es\nvoid main() { nonsense; }";
    for (const [scene, code, message] of [
      [writeScene('fill(0, 255, 0); throw new RangeError("too far");'), "ERR_SCENE", /^too far$/],
      [writeScene('requestAnimationFrame(() => { throw "first frame"; });'), "ERR_SCENE", /^first frame$/],
      [GRADIENT, "ERR_SHADER", /nonsense/],
      ["no/such.mjs", "ERR_FILE", /no\/such\.mjs: no such file/],
      ["https://example.com/a.js", "ERR_INVALID_ARGUMENT", /a path or a file URL/],
      ["notes.txt", "ERR_INVALID_ARGUMENT", /\.frag file/],
    ]) {
      await expect(load(scene, { props: { fragment } })).rejects.toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    }
    await expect(load(SOLID, { props: { callback() {} } })).rejects.toThrow(/could not be cloned/);
    await expect(load(SOLID, { sandbox: true })).rejects.toThrow(/sandbox differs/);
    expect(view.page).toBe(page);
    expect(await pixel()).toEqual(RED);
  });

  test("says what a scene was doing when time ran out", async () => {
    const { view, load } = await stage.open();
    const giveUp = new AbortController();
    view.once("message", () => giveUp.abort());
    const scene = writeScene("page.postMessage(0); await new Promise(() => {});");
    await expect(load(scene, { signal: giveUp.signal })).rejects.toThrow(
      /scene.mjs has not returned from its function and has never committed a frame; web process \d+ is running/,
    );
  });
});

describe("frames", () => {
  test("of the manual clock are one a step, 1/60 s apart, counted from the load", async () => {
    const { load } = await stage.open();
    await stage.ui.clock.step(7);
    const page = await load(SOLID, { props: { animate: true } });
    await stage.ui.clock.step(20);
    expect(await page.call("times")).toEqual(Array.from({ length: 21 }, (_, frame) => (frame * 1000) / 60));
  });

  test("of the display clock come by themselves, in step with performance.now()", async () => {
    const { view } = await startView();
    const page = await view.load(
      writeScene(`const frames = [];
        requestAnimationFrame(function draw(time) {
          frames.push([time, performance.now()]);
          fill(frames.length, 0, 0);
          requestAnimationFrame(draw);
        });
        return { frames: () => frames };`),
    );
    for (let count = 0; count < 5; count++) await view.nextFrame();
    const frames = await page.call("frames");
    expect(frames.length).toBeGreaterThanOrEqual(5);
    for (const [index, [time, now]] of frames.entries()) {
      expect(time).toBeGreaterThanOrEqual(frames[index - 1]?.[0] ?? 0);
      expect(time).toBeLessThanOrEqual(now);
    }
  });

  test("follow a message that was posted before the step, and can be cancelled", async () => {
    const { load, pixel } = await stage.open();
    const page = await load(
      writeScene(`page.addEventListener("message", ({ data }) => {
        requestAnimationFrame(() => fill(data, 0, 0));
        cancelAnimationFrame(requestAnimationFrame(() => fill(0, 0, 0)));
      });`),
    );
    for (let red = 1; red < 10; red++) {
      page.postMessage(red);
      await stage.ui.clock.step();
      expect(await pixel()).toEqual([red, 0, 0, 255]);
    }
  });
});

describe("talking to a page", () => {
  test("carries structured clones, and explains what cannot be called", async () => {
    const page = await (await stage.open()).load(SOLID);
    const value = { floats: Float32Array.of(1, 2, 3).subarray(1), map: new Map([[1n, new Date(5)]]) };
    expect(await page.call("echo", value)).toEqual(value);
    for (const name of ["missing", "toString"]) {
      await expect(page.call(name)).rejects.toThrow(`no method "${name}". It has: fill, times`);
    }
    await expect(page.invoke("never", [], { timeout: 1 })).rejects.toThrow(
      /solid.mjs to return from never\(\)/,
    );
  });

  test("delivers messages both ways and in order, from before the load", async () => {
    const { view, load } = await stage.open();
    const heard = [];
    view.on("message", (data) => heard.push(data));
    const page = await load(
      writeScene(
        'page.postMessage("early"); page.addEventListener("message", (e) => page.postMessage(e.data * 2));',
      ),
    );
    for (const number of [1, 2, 3]) page.postMessage(number);
    expect(await once(page, "message")).toEqual([2]);
    await expect.poll(() => heard).toEqual(["early", 2, 4, 6]);
  });

  test("puts console output and uncaught errors down to the right page of a shared process", async () => {
    const { window, view } = await stage.open();
    const scene = writeScene(`const { name } = page.props;
      console.warn("%s loads", name, [1]);
      return { misbehave() {
        setTimeout(() => { throw new Error(name + " timer"); });
        Promise.reject(new Error(name + " promise"));
        requestAnimationFrame(() => { throw new Error(name + " frame"); });
      } };`);
    const heard = { a: [], b: [] };
    const pages = [];
    for (const [name, own] of [
      ["a", view],
      ["b", window.createView()],
    ]) {
      own.on("console", ({ level, text }) => heard[name].push(`${level}: ${text}`));
      pages.push(await own.load(scene, { process: stage.web, props: { name } }));
      pages.at(-1).on("pageerror", ({ message }) => heard[name].push(message));
    }
    await Promise.all(pages.map((page) => page.call("misbehave")));
    await stage.ui.clock.step();
    for (const name of ["a", "b"]) {
      await expect
        .poll(() => heard[name].toSorted())
        .toEqual([`${name} frame`, `${name} promise`, `${name} timer`, `warn: ${name} loads [ 1 ]`]);
    }
  });

  test("ends with the page, whose timers stop while its process lives on", async () => {
    const { view, load } = await stage.open();
    const scene = writeScene(`globalThis.ticks ??= 0;
      if (page.props.tick) {
        setInterval(() => globalThis.ticks++, 1);
        addEventListener("pagehide", () => { globalThis.ticks = 0; });
      }
      return { never: () => new Promise(() => {}), ticks: () => new Promise((done) => setTimeout(() => done(ticks), 5)) };`);
    const first = await load(scene, { props: { tick: true } });
    expect(await first.call("ticks")).toBeGreaterThan(0);
    const pending = first.call("never").catch(({ code }) => code);
    const second = await load(scene);
    expect([await pending, first.closed, view.page]).toEqual(["ERR_CLOSED", true, second]);
    expect(await second.call("ticks")).toBe(0);
    await expect(first.call("ticks")).rejects.toThrow("The page scene.mjs is closed.");
  });
});
