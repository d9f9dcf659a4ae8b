import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { GREEN, sceneSource, sharedStage, writeFiles, writeScene } from "../support/scenes.js";

const stage = sharedStage();

async function evaluate(body, files = {}) {
  const scene = writeFiles({ "scene.mjs": sceneSource(`return { async run() { ${body} } };`), ...files });
  return (await (await stage.open()).load(scene)).call("run");
}

test("elements are made, appended and found", async () => {
  const result = await evaluate(`const box = document.createElement("div");
    box.id = "box";
    box.innerHTML = '<p class="a b" data-two-words=x>one &amp; <b>two</b></p><p>three<br>';
    const apart = [document.getElementById("box"), box.clientWidth];
    document.body.appendChild(box);
    const [first, second] = document.querySelectorAll("#box > p");
    second.classList.add("c");
    first.before(second);
    return [
      ...apart,
      document.getElementById("box").clientWidth,
      document.querySelector(".a.b:last-child").dataset.twoWords,
      first.textContent,
      first.querySelector("b").closest("div") === box,
      second.cloneNode(true).outerHTML,
      document.querySelector("canvas") === page.canvas,
    ];`);
  expect(result).toEqual([null, 0, 32, "x", "one & two", true, '<p class="c">three<br></p>', true]);
  await expect(evaluate('document.querySelector("p[");')).rejects.toThrow(/"p\[" is not a valid selector/);
});

test("each kind of image says what it is, as libraries ask it", async () => {
  const result = await evaluate(`const pen = new OffscreenCanvas(1, 1).getContext("2d");
    const images = [new Image(), page.canvas, pen, pen.canvas, pen.getImageData(0, 0, 1, 1), pen.canvas.transferToImageBitmap()];
    return images.map((each) => Object.prototype.toString.call(each).slice(8, -1)).join(" ");`);
  expect(result).toBe(
    "HTMLImageElement HTMLCanvasElement CanvasRenderingContext2D OffscreenCanvas ImageData ImageBitmap",
  );
});

test("input is captured and bubbles through the tree, to listeners and on… properties", async () => {
  const { view, load } = await stage.open();
  const page = await load(
    writeScene(`fill(0, 0, 0);
      const seen = [];
      const note = (name) => (event) => void seen.push([name, event.eventPhase, event.target === page.canvas].join());
      const box = document.body.appendChild(document.createElement("div"));
      box.append(page.canvas);
      window.onclick = note("window");
      document.addEventListener("click", note("document"), true);
      box.onclick = note("replaced");
      box.onclick = note("box");
      page.canvas.addEventListener("click", note("canvas"), { once: true });
      page.canvas.addEventListener("pointerup", (event) => event.stopImmediatePropagation());
      page.canvas.onpointerup = box.onpointerup = note("stopped");
      onkeydown = (event) => seen.push([event instanceof KeyboardEvent, event.keyCode].join());
      return { take: () => seen.splice(0) };`),
  );
  await view.mouse.click(4, 4);
  expect(await page.call("take")).toEqual([
    "document,1,true",
    "canvas,2,true",
    "box,3,true",
    "window,3,true",
  ]);
  for (const key of ["a", "ArrowUp", " ", "/", "F2", "7"]) await view.keyboard.press(key);
  expect(await page.call("take")).toEqual([65, 38, 32, 191, 113, 55].map((code) => `true,${code}`));
});

test("the pointer is locked while it is over the page, until Escape", async () => {
  const { view, load } = await stage.open();
  const page = await load(
    writeScene(`fill(0, 0, 0);
      const seen = [];
      document.onpointerlockchange = () => seen.push(document.pointerLockElement === page.canvas);
      document.onpointerlockerror = () => seen.push("refused");
      page.canvas.onmousemove = (event) => seen.push([event.clientX, event.movementX]);
      page.canvas.onkeydown = (event) => seen.push(event.key);
      return { lock: () => page.canvas.requestPointerLock(), take: () => seen.splice(0) };`),
  );
  await expect(page.call("lock")).rejects.toThrow(/only while it is over the page/);
  expect(await page.call("take")).toEqual(["refused"]);
  await view.mouse.click(4, 4);
  await page.call("take");
  await page.call("lock");
  await view.mouse.move(14, 4);
  await view.keyboard.press("Escape");
  expect(await page.call("take")).toEqual([true, [4, 10], false]);
});

test("observers and media queries follow the view", async () => {
  const { window, load } = await stage.open();
  const page = await load(
    writeScene(`fill(0, 0, 0);
      const seen = [];
      new ResizeObserver(([entry]) => seen.push(entry.contentRect.width)).observe(page.canvas);
      matchMedia("(min-width: 40px)").onchange = ({ matches }) => seen.push(matches);
      window.onresize = () => seen.push("resize");
      return { take: () => seen.splice(0) };`),
  );
  expect(await page.call("take")).toEqual([32]);
  await window.resize(48, 24);
  expect(await page.call("take")).toEqual(["resize", 48, true]);
});

test("XMLHttpRequest reads files and servers, and ends in error or timeout otherwise", async () => {
  const server = createServer((request, response) => {
    if (request.url === "/echo")
      request.pipe(response.writeHead(201, { "x-name": request.headers["x-name"] }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const body = `
    const ask = (method, url, settings, data) => new Promise((resolve) => {
      const request = new XMLHttpRequest();
      request.open(method, url);
      request.setRequestHeader("X-Name", "1");
      Object.assign(request, settings);
      request.onload = request.onerror = request.ontimeout = ({ type }) =>
        resolve([type, request.readyState, request.status, request.response, request.getResponseHeader("x-name")]);
      request.send(data);
    });
    const xml = (await ask("GET", "b.xml", { responseType: "document" }))[3];
    return [
      await ask("GET", "a.json", { responseType: "json" }),
      await ask("GET", "gone.json"),
      await ask("POST", "${origin}/echo", {}, "héllo"),
      await ask("GET", "${origin}/silent", { timeout: 20 }),
      xml.getElementsByTagName("SubTexture")[0].getAttribute("frameX"),
    ];`;
  const files = { "a.json": '{ "a": 1 }', "b.xml": '<Atlas><SubTexture frameX="3"/></Atlas>' };
  expect(await evaluate(body, files)).toEqual([
    ["load", 4, 200, { a: 1 }, null],
    ["error", 4, 0, "", null],
    ["load", 4, 201, "héllo", "1"],
    ["timeout", 4, 0, "", null],
    "3",
  ]);
});

test("a script that is appended runs, and a video fails by name", async () => {
  const { load, pixel } = await stage.open();
  const body = `const script = Object.assign(document.createElement("script"), { src: "level.js" });
    await new Promise((onload) => document.head.append(Object.assign(script, { onload })));
    fill(0, appendedLevel, 0);
    return { play: () => document.createElement("video").play() };`;
  const classic = 'var appendedLevel = typeof process === "undefined" ? 255 : 0;';
  const page = await load(writeFiles({ "scene.mjs": sceneSource(body), "level.js": classic }));
  expect(await pixel()).toEqual(GREEN);
  await expect(page.call("play")).rejects.toThrow(/cannot play <video>/);
});
