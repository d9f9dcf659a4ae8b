import { expect, test } from "vitest";
import { besideNeighbour } from "../support/neighbour.js";
import { SOLID, writeScene } from "../support/scenes.js";

test.each([false, true])(
  "20 arrays of 30 million holes arrive, and cost nothing (sandbox: %s)",
  async (sandbox) => {
    const scene = writeScene(`return { send() {
    const holey = () => { const array = []; array[3e7] = 1; return array; };
    page.postMessage(Array.from({ length: 20 }, holey));
  } };`);
    const heard = await besideNeighbour(
      `let arrays;
    view.on("message", (data) => (arrays = data));
    await (await view.load(args.scene, { sandbox: args.sandbox })).call("send");
    return arrays.map((array) => [array.length, Object.entries(array)]);`,
      { args: { scene, sandbox }, heapMb: 64 },
    );
    expect(heard).toEqual(Array(20).fill([3e7 + 1, [["30000000", 1]]]));
  },
);

test("a message of two million small objects arrives while the neighbour draws", async () => {
  // The message's last byte has been written when the page draws.
  const scene = writeScene(`fill(0, 0, 0);
    return { send() { page.postMessage(Array.from({ length: 2e6 }, () => ({ a: 1 }))); fill(255, 0, 0); } };`);
  const { count, frames } = await besideNeighbour(
    `const page = await view.load(args.scene);
    let before = Infinity;
    view.once("frame", () => (before = neighbour.frames));
    const heard = new Promise((resolve) => view.on("message", resolve));
    page.call("send").catch(() => {});
    const { length } = await heard;
    return { count: length, frames: neighbour.frames - before };`,
    { args: { scene }, heapMb: 1024 },
  );
  expect(count).toBe(2e6);
  expect(frames).toBeGreaterThanOrEqual(3);
});

test("a value that would cost more than the budget fails alone", async () => {
  const scene = writeScene(`const costly = () => Array.from({ length: 50_000 }, () => ({ 1000: 0 }));
    return { result: costly, post: () => page.postMessage(costly()), small: () => "fine" };`);
  const heard = await besideNeighbour(
    `const page = await view.load(args.scene);
    const heard = [];
    view.on("pageerror", (error) => heard.push([error.code, error.message]));
    await page.call("post");
    await page.call("result").catch((error) => heard.push([error.code, error.message]));
    return [...heard, await page.call("small")];`,
    { args: { scene }, heapMb: 64 },
  );
  const refusal = (what) => ["ERR_LIMIT", expect.stringMatching(`${what} is too costly.*at most \\d+ bytes`)];
  expect(heard).toEqual([refusal("message"), refusal("result"), "fine"]);
});

test("a web process outlasts a busy UI process that has just closed 100 of its pages", async () => {
  const color = await besideNeighbour(
    `const web = await ui.spawnWebProcess();
    const kept = await view.load(args.scene, { process: web });
    const tiled = await ui.createWindow({ width: 400, height: 400 });
    const views = Array.from({ length: 100 }, () => tiled.createView());
    await Promise.all(views.map((each) => each.load(args.scene, { process: web, timeout: 80_000 })));
    for (const each of views) await each.close();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
    await kept.call("fill", [0, 0, 255, 255]);
    return (await view.screenshot()).pixel(0, 0);`,
    // The cap holds for the web process too, and Mesa 26 needs over 20 MB for each of its contexts.
    { args: { scene: SOLID }, heapMb: 3072 },
  );
  expect(color).toEqual([0, 0, 255, 255]);
});
