import { readdirSync } from "node:fs";
import { getPriority } from "node:os";
import { expect, test } from "vitest";
import { besideNeighbour } from "../support/neighbour.js";
import { sceneSource, sharedStage, writeFiles } from "../support/scenes.js";

const stage = sharedStage();
const TOOLS = `const fromText = (code) => {
    const url = URL.createObjectURL(new Blob([code]));
    const worker = new Worker(url);
    URL.revokeObjectURL(url);
    return worker;
  };
  const answerOf = (worker, ...message) => new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => (reject(event.error), false);
    if (message.length) worker.postMessage(...message);
  });`;

async function start(body, files = {}, options = {}) {
  const { view, load } = await stage.open();
  const scene = sceneSource(`return { async run() { ${body} } };`, TOOLS);
  return { view, page: await load(writeFiles({ "scene.mjs": scene, ...files }), options) };
}

const evaluate = async (...args) => (await start(...args)).page.call("run");

test.each([
  ["", {}],
  [", in a sandbox", { process: undefined, sandbox: true }],
])("classic and module workers import, fetch and answer%s", async (_, options) => {
  const files = {
    "lib/classic.js": `importScripts("double.js");
      onmessage = async ({ data }) => postMessage(double(data[0]) + (await (await fetch("one.json")).json()));`,
    "lib/double.js": "function double(number) { return 2 * number; }",
    "lib/one.json": "1",
    "lib/module.ts":
      'import one from "./one.json"; addEventListener("message", () => postMessage(one as number));',
  };
  const body = `const numbers = Float32Array.of(20);
    return [
      await answerOf(new Worker("lib/classic.js"), numbers, [numbers.buffer]),
      numbers.length,
      await answerOf(new Worker(new URL("./lib/module.ts", import.meta.url), { type: "module" }), 0),
    ];`;
  expect(await evaluate(body, files, options)).toEqual([41, 0, 1]);
});

test("a worker draws in 2D and WebGL, and images cross in both directions", async () => {
  const worker = `onmessage = ({ data: { pixels } }) => {
    const gl = new OffscreenCanvas(1, 1).getContext("webgl2");
    gl.clearColor(0, 0, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    const pen = new OffscreenCanvas(2, 1).getContext("2d");
    pen.putImageData(pixels, 0, 0);
    pen.drawImage(gl.canvas, 1, 0);
    const bitmap = pen.canvas.transferToImageBitmap();
    postMessage([bitmap], [bitmap]);
  };`;
  const body = `const pen = new OffscreenCanvas(2, 1).getContext("2d");
    pen.fillStyle = "red";
    pen.fillRect(0, 0, 1, 1);
    const pixels = pen.getImageData(0, 0, 1, 1);
    const worker = fromText(${JSON.stringify(worker)});
    const [bitmap] = await answerOf(worker, { pixels }, [pixels.data.buffer]);
    worker.terminate();
    pen.reset();
    pen.drawImage(bitmap, 0, 0);
    fill(0, 0, 0);
    return [...pen.getImageData(0, 0, 2, 1).data];`;
  expect(await evaluate(body)).toEqual([255, 0, 0, 255, 0, 0, 255, 255]);
});

test.each([
  ["a missing script", 'await answerOf(new Worker("gone.js"));', /Cannot read .*gone\.js/],
  ["an error in it", 'await answerOf(fromText("missing();"));', /missing is not defined/],
  [
    "a transferred canvas",
    'const canvas = new OffscreenCanvas(1, 1); fromText("").postMessage(canvas, [canvas]);',
    /An OffscreenCanvas cannot be transferred/,
  ],
])("%s fails by name", async (_, body, message) => {
  await expect(evaluate(body)).rejects.toThrow(message);
});

test("what a worker logs, and the errors that nobody handles, are its page's", async () => {
  const { view, page } = await start(
    "fromText(\"console.warn(1, [2]); throw new Error('from a worker');\");",
  );
  const heard = [];
  view.on("console", ({ level, text }) => heard.push(`${level} ${text}`));
  view.on("pageerror", ({ message }) => heard.push(message));
  await page.call("run");
  await expect.poll(() => heard).toEqual(["warn 1 [ 2 ]", "from a worker"]);
});

test.each([
  ["small messages", "0", 1000],
  ["large ones", "[new Uint8Array(2 ** 25)]", 8],
])("a worker that floods its page with %s waits for it", async (_, message, most) => {
  const body = `const sent = new Int32Array(new SharedArrayBuffer(4));
    const worker = fromText("onmessage = ({ data }) => { for (;;) { postMessage(${message}); Atomics.add(data, 0, 1); } };");
    let received = 0;
    await new Promise((resolve) => {
      worker.onmessage = () => resolve(received++);
      worker.postMessage(sent);
    });
    while (Atomics.load(sent, 0) < received + ${most - 2});
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    worker.terminate();
    return Atomics.load(sent, 0) - received;`;
  expect(await evaluate(body)).toBeLessThanOrEqual(most + 1);
});

test("each further worker gets less of a busy processor, and a neighbour draws on while they flood the console", async () => {
  const run = `const start = () => answerOf(new Worker("worker.js", { type: "module" }));
    return { run: () => Promise.all([start(), start(), start(), start()]) };`;
  const scene = writeFiles({
    "scene.mjs": sceneSource(run, TOOLS),
    "worker.js":
      'import os from "node:os"; postMessage(os.getPriority()); for (;;) console.log("x".repeat(60_000));',
  });
  const body = `let heard = 0;
    view.on("console", () => heard++);
    const priorities = await (await view.load(args.scene)).call("run");
    while (heard < 2000) await neighbour.draws();
    return priorities;`;
  expect(await besideNeighbour(body, { args: { scene }, heapMb: 1024 })).toEqual(
    [0, 3, 5, 6].map((more) => Math.min(getPriority() + more, 19)),
  );
});

test("workers are limited in number, and end with their page even if they spin", async () => {
  const web = await stage.ui.spawnWebProcess();
  const threads = () => readdirSync(`/proc/${web.pid}/task`).length;
  const body = `await answerOf(fromText("postMessage(0); for (;;);"));
    const others = [];
    try {
      for (;;) others.push(fromText(""));
    } catch ({ message }) {
      for (const worker of others) worker.terminate();
      return [others.length, message];
    }`;
  const { view, page } = await start(body, {}, { process: web });
  const before = threads();
  expect(await page.call("run")).toEqual([63, expect.stringMatching(/at most 64 workers/)]);
  view.close();
  await expect.poll(threads).toBeLessThanOrEqual(before);
  await web.close();
});
