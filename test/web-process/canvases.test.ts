import { readFileSync } from "node:fs";
import { UIProcess } from "mullion";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { decodeImage } from "../../src/decode-image.js";
import { BLUE, GREEN, RED, sharedStage, writeScene } from "../support/scenes.js";

const stage = sharedStage();
const TOOLS = `const make = (width, height) => Object.assign(document.createElement("canvas"), width && { width, height });
  const clear = (canvas, ...color) => {
    const gl = canvas.getContext("webgl2", { antialias: false });
    gl.clearColor(...color);
    gl.clear(gl.COLOR_BUFFER_BIT);
    return canvas;
  };
  const paint = (canvas, fillStyle) => {
    Object.assign(canvas.getContext("2d"), { fillStyle }).fillRect(0, 0, canvas.width, canvas.height);
    return canvas;
  };`;

/** Loads a scene with TOOLS. */
async function show(body, options) {
  const opened = await stage.open();
  return { ...opened, page: await opened.load(writeScene(body, TOOLS), options) };
}

const evaluate = async (body) => (await show(`return { async run() { ${body} } };`)).page.call("run");

describe("the view shows", () => {
  test.each([
    [
      "page.canvas, after a probe that loses its context",
      'make().getContext("webgl2").getExtension("WEBGL_lose_context").loseContext(); fill(0, 255, 0);',
    ],
    ["page.canvas, rather than one that was drawn first", "clear(make(), 1, 0, 0, 1); fill(0, 255, 0);"],
    [
      "the first canvas that a scene makes, unappended",
      "clear(make(), 0, 1, 0, 1); clear(make(), 1, 0, 0, 1);",
    ],
    ["a canvas that draws, rather than a probe", 'make().getContext("webgl"); clear(make(), 0, 1, 0, 1);'],
    ["a canvas in the document", 'clear(make(), 1, 0, 0, 1); document.body.append(paint(make(), "lime"));'],
    [
      "the largest in the document",
      'document.body.append(paint(make(4, 4), "red"), paint(make(9, 9), "lime"));',
    ],
    [
      "none that is hidden",
      `document.body.append(paint(make(9, 9), "red"), paint(make(4, 4), "lime"));
       document.querySelector("canvas").style.display = "none";`,
    ],
    ["page.canvas in 2D", 'paint(page.canvas, "lime");'],
    [
      "page.canvas through an OffscreenCanvas",
      "clear(page.canvas.transferControlToOffscreen(), 0, 1, 0, 1);",
    ],
  ])("%s", async (_, body) => {
    expect(await (await show(body)).pixel(31, 23)).toEqual(GREEN);
  });

  test("another canvas as soon as it replaces the first", async () => {
    const { page, pixel } =
      await show(`const [first, second] = [clear(make(), 1, 0, 0, 1), paint(make(), "blue")];
      document.body.append(first);
      return { swap: () => first.replaceWith(second) };`);
    expect(await pixel()).toEqual(RED);
    await page.call("swap");
    expect(await pixel()).toEqual(BLUE);
  });
});

test("the first canvas that a scene makes follows the view and stands for page.canvas; later ones are 300x150", async () => {
  const { page, view, window } = await show(`const sizeOf = ({ width, height }) => width + "x" + height;
    const [scratch, first] = [paint(make(), "red"), make()];
    const before = sizeOf(first);
    clear(first, 0, 1, 0, 1);
    let clicked;
    page.canvas.addEventListener("click", (event) => (clicked = event.target === first));
    return { read: () => [before, sizeOf(first), first.clientWidth, sizeOf(scratch), sizeOf(make()), clicked] };`);
  await window.resize(40, 30);
  await view.mouse.click(5, 5);
  expect(await page.call("read")).toEqual(["32x24", "40x30", 40, "300x150", "300x150", true]);
});

test("a 2D page keeps its picture from frame to frame, blends, and is reset by a new size", async () => {
  const { page, pixel } = await show(`const pen = page.canvas.getContext("2d");
    page.requestAnimationFrame(function draw(time) {
      pen.fillStyle = "#ff000080";
      pen.fillRect(Math.round(time * 0.06), 0, 1, 1);
      page.requestAnimationFrame(draw);
    });
    return { reset() { page.canvas.width += 0; pen.fillRect(1, 0, 1, 1); return pen.canvas === page.canvas; } };`);
  await stage.ui.clock.step(6);
  const blended = [144, 16, 16, 255];
  expect([await pixel(0), await pixel(6), await pixel(7)]).toEqual([blended, blended, [32, 32, 32, 255]]);
  expect(await page.call("reset")).toBe(true);
  expect([await pixel(0), await pixel(1)]).toEqual([
    [32, 32, 32, 255],
    [0, 0, 0, 255],
  ]);
});

test("every kind of canvas and image can be drawn in 2D and be a texture", async () => {
  const results = await evaluate(`
    const image = Object.assign(new Image(), { src: paint(make(2, 2), "#00ff0080").toDataURL() });
    await image.decode();
    const sources = [
      image,
      paint(make(2, 2), "#00ff0080"),
      paint(new OffscreenCanvas(2, 2), "#00ff0080"),
      clear(make(2, 2), 0, 128 / 255, 0, 128 / 255),
      clear(new OffscreenCanvas(2, 2), 0, 128 / 255, 0, 128 / 255),
      await createImageBitmap(paint(make(2, 2), "#00ff0080"), { premultiplyAlpha: "none" }),
    ];
    const gl = page.canvas.getContext("webgl2");
    return sources.flatMap((source) => {
      const pen = make(2, 2).getContext("2d");
      pen.drawImage(source, 0, 0);
      const texture = gl.createTexture();
      const texel = new Uint8Array(4);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, source);
      gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
      gl.readPixels(1, 1, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, texel);
      return [[...pen.getImageData(1, 1, 1, 1).data], [...texel]];
    });`);
  expect(results).toEqual(Array(12).fill([0, 255, 0, 128]));
});

test("canvases are saved as PNG, JPEG and WebP", async () => {
  const { files, empty } = await evaluate(`const files = [];
    for (const canvas of [clear(make(8, 8), 0, 0, 1, 1), paint(make(8, 8), "blue")]) {
      for (const type of ["image/jpeg", "image/webp", "image/none"]) files.push(canvas.toDataURL(type, 1));
      const blob = await new Promise((resolve) => canvas.toBlob(resolve));
      const reader = new FileReader();
      reader.readAsDataURL(blob);
      files.push(await new Promise((resolve) => (reader.onload = () => resolve(reader.result))));
    }
    return { files, empty: Object.assign(make(), { width: 0 }).toDataURL() };`);
  expect(files.map((url) => /image\/(\w+)/.exec(url)[1]).join()).toBe("jpeg,webp,png,png,jpeg,webp,png,png");
  for (const url of files) {
    const { data } = await decodeImage(Buffer.from(url.split(",")[1], "base64"), "the canvas");
    expect([...data.subarray(0, 4)]).toEqual(BLUE.map((level) => expect.closeTo(level, -0.7)));
  }
  expect(empty).toBe("data:,");
});

test("a bitmap is cropped, flipped and resized, and taking one leaves its canvas blank", async () => {
  const result = await evaluate(`const read = (source) => {
      const pen = make(source.width, source.height).getContext("2d");
      pen.drawImage(source, 0, 0);
      return pen.getImageData(0, 0, source.width, source.height).data.filter((_, at) => at % 4 === 0).join();
    };
    const pixels = new ImageData(Uint8ClampedArray.from([1, 2, 3, 4].flatMap((red) => [red, 0, 0, 255])), 2);
    const canvas = paint(new OffscreenCanvas(1, 1), "red");
    return [
      read(await createImageBitmap(pixels, 1, 0, 2, 2, { imageOrientation: "flipY" })),
      read(await createImageBitmap(pixels, 0, 0, 2, 1, { resizeWidth: 4, resizeQuality: "pixelated" })),
      read(canvas.transferToImageBitmap()),
      read(canvas),
    ];`);
  expect(result).toEqual(["4,0,2,0", "1,1,2,2,1,1,2,2", "255", "0"]);
});

test("a seventeenth context costs the one unused for longest, and never the one that shows", async () => {
  const { view, load } = await stage.open();
  const warnings = [];
  view.on("console", ({ text }) => warnings.push(text));
  const body = `fill(0, 255, 0);
    const contexts = [page.canvas.getContext("webgl2")];
    for (let count = 1; count <= 16; count++) {
      contexts.push(make(1, 1).getContext("webgl2"));
      contexts[1].flush();
    }
    return { lost: () => contexts.flatMap((gl, index) => (gl.isContextLost() ? [index] : [])) };`;
  expect(await (await load(writeScene(body, TOOLS))).call("lost")).toEqual([2]);
  expect(warnings).toEqual([expect.stringMatching(/there are 16 contexts/)]);
});

test("a 2D canvas beyond the limit is refused by name", async () => {
  await expect(evaluate('make(60000, 60000).getContext("2d");')).rejects.toThrow(
    /at most 65535 pixels a side/,
  );
});

test("text is drawn in a sandbox too, and in a font that the page brings", async () => {
  const font = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf";
  const body = `const pen = page.canvas.getContext("2d");
    document.fonts.add(await new FontFace("Brought", page.props.font).load());
    pen.font = "80px sans-serif";
    pen.fillStyle = "lime";
    pen.fillText("█", -8, 40);
    pen.font = "20px Brought";
    return { even: () => pen.measureText("iii").width === pen.measureText("MMM").width };`;
  const { page, pixel } = await show(body, {
    process: undefined,
    sandbox: true,
    props: { font: readFileSync(font) },
  });
  expect(await pixel(16, 12)).toEqual(GREEN);
  expect(await page.call("even")).toBe(true);
});

test("with no GL driver a 2D page still shows, and a WebGL page is told why it cannot", async () => {
  vi.stubEnv("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent.json");
  onTestFinished(() => vi.unstubAllEnvs());
  await using ui = await UIProcess.start({ host: "headless" });
  const view = (await ui.createWindow({ width: 8, height: 8 })).createView();
  const page = await view.load(writeScene('paint(page.canvas, "lime");', TOOLS));
  expect((await view.screenshot()).pixel(4, 4)).toEqual(GREEN);
  expect(page.process.driver.renderer).toBe("none");
  expect(readFileSync(`/proc/${page.process.pid}/maps`, "utf8")).not.toMatch(/libEGL/);
  await expect(view.load(writeScene("fill(0, 0, 0);"))).rejects.toMatchObject({
    code: "ERR_TRANSPORT",
    message: expect.stringMatching(/No buffer transport works here.*Install Mesa/s),
  });
});

test("a plain WebGL page loads none of the libraries behind the rest", async () => {
  const { page } = await show("fill(0, 255, 0);", { process: undefined });
  expect(readFileSync(`/proc/${page.process.pid}/maps`, "utf8")).not.toMatch(/node_modules\/@(img|napi-rs)/);
});
