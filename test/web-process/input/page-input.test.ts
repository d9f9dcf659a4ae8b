import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { UIProcess } from "mullion";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { inputOf } from "../../support/cores.js";
import { writeScene } from "../../support/scenes.js";

let ui;
let web;
beforeAll(async () => {
  ui = await UIProcess.start({ host: "headless" });
  web = await ui.spawnWebProcess();
});
afterAll(() => ui.close());

const BUTTONS = [
  "pointerdown",
  "mousedown",
  "pointerup",
  "mouseup",
  "click",
  "auxclick",
  "dblclick",
  "contextmenu",
];

/** A 100x100 view at scale 2, away from its window's corner. */
async function open(scene = "recorder.mjs", process = web) {
  const window = await ui.createWindow({ width: 200, height: 150, scale: 2 });
  onTestFinished(() => window.close());
  const view = window.createView({ x: 30, y: 20, width: 100, height: 100 });
  const page = await view.load(new URL(scene, import.meta.url), { process });
  return { window, view, page, take: () => page.call("take") };
}

test("what listeners post has arrived when the call that injected their event resolves", async () => {
  // Enough for the UI process to throttle the page's messages.
  const scene = writeScene(`
    fill(0, 0, 255);
    page.canvas.addEventListener("click", () => {
      for (let count = 0; count < 300; count++) page.postMessage(count);
    });`);
  const { view, page } = await open(pathToFileURL(scene));
  let heard = 0;
  page.on("message", () => heard++);
  for (let clicks = 1; clicks <= 20; clicks++) {
    await view.mouse.click(10, 10);
    expect(heard).toBe(300 * clicks);
  }
});

describe("the mouse", () => {
  test("enters, moves and leaves in CSS pixels", async () => {
    const { view, page, take } = await open();
    const types = ["pointerenter", "pointermove", "mousemove", "pointerleave", "mouseleave"];
    await page.call("listen", types, ["offsetX", "clientY", "pageX", "movementX"]);
    await view.mouse.move(10, 20);
    await view.mouse.move(12.5, 20);
    await view.mouse.move(-5, 20);
    expect(await take()).toEqual([
      "pointerenter 10 20 10 0",
      "pointermove 10 20 10 0",
      "mousemove 10 20 10 0",
      "pointermove 12.5 20 12.5 2.5",
      "mousemove 12.5 20 12.5 2.5",
      "pointerleave 12.5 20 12.5 0",
      "mouseleave 12.5 20 12.5 0",
    ]);
  });

  test("clicks, double-clicks and asks for a menu", async () => {
    const { view, page, take } = await open();
    await page.call("listen", BUTTONS, ["button", "buttons", "detail"]);
    await view.mouse.dblclick(5, 5);
    const click = (n) => [
      "pointerdown 0 1 0",
      `mousedown 0 1 ${n}`,
      "pointerup 0 0 0",
      `mouseup 0 0 ${n}`,
      `click 0 0 ${n}`,
    ];
    expect(await take()).toEqual([...click(1), ...click(2), "dblclick 0 0 2"]);
    await view.mouse.click(5, 5, { button: "right" });
    expect(await take()).toEqual([
      "pointerdown 2 2 0",
      "mousedown 2 2 1",
      "contextmenu 2 2 0",
      "pointerup 2 0 0",
      "mouseup 2 0 1",
      "auxclick 2 0 1",
    ]);
  });

  test("a prevented pointerdown silences the mouse events but not the click", async () => {
    const { view, page, take } = await open();
    await page.call("listen", BUTTONS, []);
    await page.call("prevent", "pointerdown");
    await view.mouse.click(5, 5);
    expect(await take()).toEqual(["pointerdown", "pointerup", "click"]);
  });

  test("a release outside is no click, unless the pointer is captured", async () => {
    const { view, page, take } = await open();
    await page.call(
      "listen",
      ["pointerup", "click", "gotpointercapture", "lostpointercapture"],
      ["offsetX"],
      "page",
    );
    await view.mouse.drag(5, 5, 150, 5, { steps: 1 });
    expect(await take()).toEqual(["pointerup 150"]);
    await page.call("capture");
    await view.mouse.drag(5, 5, 150, 5, { steps: 1 });
    expect(await take()).toEqual([
      "gotpointercapture 150",
      "pointerup 150",
      "lostpointercapture 150",
      "click 150",
    ]);
  });

  test("turns its wheel, with the modifiers that are held", async () => {
    const { view, page, take } = await open();
    await page.call("listen", ["wheel"], ["offsetX", "deltaX", "deltaY", "ctrlKey"]);
    await view.keyboard.down("Control");
    await view.mouse.wheel(-7, 100);
    expect(await take()).toEqual(["wheel 50 -7 100 true"]);
  });

  test("has been handled and drawn when its call resolves", async () => {
    const { view, page } = await open();
    await page.call("paintOnClick");
    await view.mouse.click(5, 5);
    expect((await view.screenshot()).pixel(9, 9)).toEqual([0, 255, 0, 255]);
  });

  test("a listener's error is its page's, and later events still come", async () => {
    const { view, page, take } = await open();
    const error = new Promise((resolve) => view.once("pageerror", resolve));
    await page.call("fail", "pointerdown");
    await page.call("listen", ["click"], []);
    await view.mouse.click(5, 5);
    expect([(await error).message, await take()]).toEqual([
      expect.stringContaining("from a listener"),
      ["click"],
    ]);
  });
});

test("a tap clicks, a swipe does not, and the host can cancel", async () => {
  const { window, view, page, take } = await open();
  await page.call(
    "listen",
    ["pointerdown", "pointerup", "pointercancel", "click"],
    ["pointerType", "isPrimary", "offsetX"],
  );
  await view.touch.tap(5, 5);
  expect(await take()).toEqual(["pointerdown touch true 5", "pointerup touch true 5", "click touch true 5"]);
  await view.touch.down(5, 5);
  await view.touch.move(60, 5);
  await view.touch.tap(9, 9, { finger: 1 });
  await view.touch.up();
  expect(await take()).toEqual([
    "pointerdown touch true 5",
    "pointerdown touch false 9",
    "pointerup touch false 9",
    "pointerup touch true 60",
  ]);
  inputOf(window).touchDown(7, 31, 21);
  inputOf(window).touchCancel();
  await expect.poll(take).toEqual(["pointerdown touch true 1", "pointercancel touch true 1"]);
});

describe("keys", () => {
  test("have a key, a code and modifiers", async () => {
    const { view, page, take } = await open();
    await page.call("listen", ["keydown", "keyup"], ["key", "code", "ctrlKey", "shiftKey"], "document");
    await view.keyboard.press("Control+C");
    await view.keyboard.type("A世");
    expect(await take()).toEqual([
      "keydown Control ControlLeft true false",
      "keydown c KeyC true false",
      "keyup c KeyC true false",
      "keyup Control ControlLeft false false",
      "keydown A KeyA false true",
      "keyup A KeyA false true",
      "keydown 世 Unidentified false false",
      "keyup 世 Unidentified false false",
    ]);
  });

  test("repeat while held, and come up when the focus leaves", async () => {
    const { window, view, page, take } = await open();
    await page.call("listen", ["keydown", "keyup", "blur"], ["repeat"]);
    await view.keyboard.down("a");
    const seen = [];
    await expect.poll(async () => seen.push(...(await take()))).toBeGreaterThan(2);
    expect(seen.slice(0, 3)).toEqual(["keydown false", "keydown true", "keydown true"]);
    window.createView().focus();
    await expect
      .poll(async () => seen.push(...(await take())) && seen.slice(-2))
      .toEqual(["keyup false", "blur "]);
  });

  test("make a process load xkbcommon only when the first one comes", async () => {
    const process = await ui.spawnWebProcess();
    onTestFinished(() => process.close());
    const { view, page } = await open("recorder.mjs", process);
    const loaded = () => readFileSync(`/proc/${process.pid}/maps`, "utf8").includes("keyboard.node");
    await page.call("listen", ["keydown"], []);
    await view.mouse.click(1, 1);
    expect(loaded()).toBe(false);
    await view.keyboard.press("a");
    expect(loaded()).toBe(true);
  });
});

test("three.js's OrbitControls turn with a drag, and zoom with the wheel and a pinch", async () => {
  const { view, page } = await open("orbit.mjs");
  await view.mouse.drag(50, 50, 25, 50);
  expect((await page.call("state")).angle).toBeCloseTo(Math.PI / 2);
  await view.mouse.wheel(0, -100);
  expect((await page.call("state")).distance).toBeCloseTo(9.5);
  await view.touch.down(40, 50);
  await view.touch.down(60, 50, { finger: 1 });
  await view.touch.move(80, 50, { finger: 1 });
  expect((await page.call("state")).distance).toBeCloseTo(9.5 / 2);
});

describe("a paused process", () => {
  async function paused(types, fields) {
    const opened = await open();
    await opened.page.call("listen", types, fields);
    await opened.view.mouse.click(0, 0);
    await opened.take();
    web.kill("SIGSTOP");
    onTestFinished(() => web.kill("SIGCONT"));
    return opened;
  }

  test("is still connected after 20,000 motions, and learns where they ended", async () => {
    const { view, take } = await paused(["pointermove", "click"], ["offsetX"]);
    for (let move = 1; move <= 20_000; move++) await view.mouse.move(move % 97, 5);
    const clicked = view.mouse.click(98, 5);
    web.kill("SIGCONT");
    await clicked;
    const seen = await take();
    expect(seen.slice(-2)).toEqual(["pointermove 98", "click 98"]);
    expect(seen.length).toBeLessThan(10_000);
  });

  test("loses none of thousands of the host's keys", async () => {
    const { window, view, take } = await paused(["keyup"], ["key"]);
    for (let stroke = 0; stroke < 8000; stroke++) {
      for (const pressed of [true, false]) inputOf(window).key(30, pressed);
    }
    web.kill("SIGCONT");
    await view.keyboard.press("b");
    expect((await take()).join()).toBe(`${"keyup a,".repeat(8000)}keyup b`);
  });

  test("makes a click time out with the view's name, and typing waits for it", async () => {
    const { view, take } = await paused(["keyup"], ["key"]);
    const text = "Grüße, ".repeat(500);
    const typed = view.keyboard.type(text);
    await expect(view.mouse.click(1, 1, { timeout: 50 })).rejects.toMatchObject({
      code: "ERR_TIMEOUT",
      message: expect.stringMatching(/view \d+ .*recorder.mjs.* to handle its input/),
    });
    web.kill("SIGCONT");
    await typed;
    expect((await take()).map((event) => event.slice("keyup ".length)).join("")).toBe(text);
  });
});
