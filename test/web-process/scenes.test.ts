import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { encodePng } from "../../src/png.js";
import { BLUE, GREEN, RED, sceneSource, sharedStage, writeFiles, writeScene } from "../support/scenes.js";

const stage = sharedStage();
const WHITE = [255, 255, 255, 255];
const quadrants = await encodePng({
  width: 2,
  height: 2,
  data: Uint8Array.of(...RED, ...GREEN, ...BLUE, ...WHITE),
});

async function corners(pixel) {
  return [await pixel(0, 0), await pixel(31, 0), await pixel(0, 23), await pixel(31, 23)];
}

test("what was drawn before a resize and back does not show through the next clear", async () => {
  const { load, pixel } = await stage.open({ width: 256, height: 256 });
  const page = await load(
    writeScene(`fill(0, 255, 0);
      return { redraw() {
        fill(0, 255, 0);
        fill(255, 0, 0);
        page.canvas.width = 300;
        page.canvas.width = 256;
        fill(0, 0, 255);
      } };`),
  );
  await page.call("redraw");
  expect(await pixel(100, 100)).toEqual(BLUE);
});

describe("modules", () => {
  test("load in a CommonJS package, with local imports of every kind", async () => {
    const { load, pixel } = await stage.open();
    const head = `import { red } from "./a.js"; import data from "./data.json" with { type: "json" };
      import old from "./old.js"; import { basename } from "node:path";`;
    const body = `const { blue } = await import("./lib/b"); fill(red, data.green, blue + old.extra);
      return { name: () => basename(import.meta.url) };`;
    const page = await load(
      writeFiles({
        "scene.js": `\ufeff${sceneSource(body, head).replaceAll("\n", "\r\n")}`,
        "package.json": '{ "type": "commonjs" }',
        "a.ts": 'import "./lib/b.ts"; enum Level { low = 10 } export const red: number = Level.low;',
        "lib/b.ts": 'import "../a.js"; export const blue = await Promise.resolve<number>(30);',
        "old.js": "module.exports = { extra: 3 };",
        "data.json": '{ "green": 20 }',
      }),
    );
    expect(await pixel()).toEqual([10, 20, 33, 255]);
    expect(await page.call("name")).toBe("scene.js");
  });

  test("are fresh for each page of a process", async () => {
    const { load } = await stage.open();
    const scene = writeFiles({
      "scene.mjs": 'import { count } from "./count.mjs"; export default () => ({ count });',
      "count.mjs": "let calls = 0; export const count = () => ++calls;",
    });
    for (let round = 0; round < 2; round++) expect(await (await load(scene)).call("count")).toBe(1);
  });

  test("need no compiler if they are plain JavaScript", async () => {
    const { view } = await stage.open();
    const page = await view.load(
      writeScene(
        "return { loaded: () => Object.keys(createRequire(import.meta.url).cache).join() };",
        'import { createRequire } from "node:module";',
      ),
    );
    expect(await page.call("loaded")).toMatch(/gl\.node/);
    expect(await page.call("loaded")).not.toMatch(/esbuild/);
  });

  test.each([
    [
      "scene.ts",
      "interface A {\n  a: 1;\n}\n\nexport default () => {\n  throw new Error('late');\n};",
      /scene\.ts:6:9/,
    ],
    ["scene.ts", "type A = 1;\n\nconst a: A = ;", /scene\.ts:3:14: Unexpected ";"\n +3 \| const a/],
    ["scene.mjs", "\n\nconst = 1;", /scene\.mjs:3:7: Expected identifier/],
    ["scene.js", "\nnull.field;", /scene\.js:2:6/],
    ["scene.mjs", 'import "./gone.mjs";', /gone\.mjs: no such file.*imported by .*scene\.mjs/],
    ["scene.mjs", 'import "no-such-package";', /Cannot find package 'no-such-package'/],
    ["scene.mjs", "export const scene = 1;", /needs `export default function/],
    ["scene.frag", "// é\nvoid mainImage(out vec4 c, vec2 p) {\n  c = oops;\n}", /scene\.frag:3: .*oops/],
    ["scene.frag", "void main() {}", /needs a function `void mainImage/],
  ])("report an error in %s at the author's line (%#)", async (name, source, expected) => {
    const error = await (await stage.open()).load(writeFiles({ [name]: source })).catch((thrown) => thrown);
    expect(error.stack).toMatch(expected);
    expect(error.stack).not.toMatch(/dist\/|node:internal/);
  });
});

describe("a Shadertoy shader", () => {
  test("gets its size, time and frame, even from a UTF-16 file", async () => {
    const { load, pixel } = await stage.open();
    const source = `\ufeff\r\n/* 色 */ void mainImage(out vec4 color, in vec2 place) {
      color = vec4(iResolution.x + floor(place.y), iTime * 600.0, iFrame, 0) / 255.0; }`;
    await load(writeFiles({ "toy.frag": Buffer.from(source, "utf16le") }));
    expect(await pixel(0, 23)).toEqual([32, 0, 0, 255]);
    await stage.ui.clock.step(3);
    expect(await pixel(0, 0)).toEqual([55, 30, 3, 255]);
  });

  test("has the site's other names, may define any of its own, and starts from black", async () => {
    const { load, pixel } = await stage.open();
    const source = `#if HW_PERFORMANCE == 0
      #define color vec4(10, iSampleRate / 441.0, iChannelTime[3], 0)
      #endif
      #define rgb(c) (c / 255.0)
      #define a 1
      void mainImage(out vec4 o, vec2 p) { o += rgb(color); }`;
    await load(writeFiles({ "toy.frag": source }));
    expect(await pixel()).toEqual([10, 100, 0, 255]);
  });

  test("follows a drag in iMouse", async () => {
    const { view, load, pixel } = await stage.open();
    const source = "void mainImage(out vec4 c, vec2 p) { c = vec4(iMouse.xy, iMouse.z + 100.0, 1) / 255.0; }";
    await load(writeFiles({ "toy.frag": source }));
    await view.mouse.click(10, 4);
    await stage.ui.clock.step();
    expect(await pixel()).toEqual([10, 20, 90, 255]);
  });

  test("samples an image that a prop names", async () => {
    const { load, pixel } = await stage.open();
    const source =
      "void mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel1, ivec2(p * 2.0 / iResolution.xy), 0); }";
    await load(writeFiles({ "toy.frag": source, "a.png": quadrants }), { props: { iChannel1: "a.png" } });
    expect(await corners(pixel)).toEqual([RED, GREEN, BLUE, WHITE]);
  });
});

test.each(["Trackball", "Fly", "FirstPerson"])(
  "a drag turns the camera of three.js's %sControls",
  async (kind) => {
    const { view, load } = await stage.open();
    const errors = [];
    view.on("pageerror", (error) => errors.push(error));
    const head = `import { PerspectiveCamera, Vector3 } from "three";
    import { ${kind}Controls as Controls } from "three/addons/controls/${kind}Controls.js";`;
    const body = `const camera = new PerspectiveCamera();
    camera.position.z = 5;
    const controls = new Controls(camera, page.canvas);
    return { turn() { controls.update(1); return Math.abs(camera.getWorldDirection(new Vector3()).x); } };`;
    const page = await load(writeFiles({ "scene.mjs": sceneSource(body, head) }));
    await view.mouse.move(16, 12);
    await view.mouse.down();
    await view.mouse.move(24, 12);
    await expect.poll(() => page.call("turn")).toBeGreaterThan(0.001);
    await view.mouse.up();
    expect(errors).toEqual([]);
  },
);

describe("images", () => {
  test("are decoded from PNG and JPEG, and a bad one is named", async () => {
    const grey = await sharp({ create: { width: 8, height: 8, channels: 3, background: "#808080" } })
      .jpeg()
      .toBuffer();
    const page = await (await stage.open()).load(
      writeFiles({
        "scene.mjs": sceneSource(`return { async read(source) {
          const { width, height, data } = await page.loadImage(source);
          return [width, height, ...data.subarray(4, 8)];
        } };`),
        "a b.png": quadrants,
        "grey.jpg": grey,
        "bad.png": quadrants.subarray(0, 40),
      }),
    );
    expect(await page.call("read", "a b.png")).toEqual([2, 2, ...GREEN]);
    expect(await page.call("read", `data:image/png;base64,${quadrants.toString("base64")}`)).toEqual([
      2,
      2,
      ...GREEN,
    ]);
    expect(await page.call("read", "./grey.jpg")).toEqual([8, 8, 128, 128, 128, 255]);
    await expect(page.call("read", "bad.png")).rejects.toThrow(/Cannot decode .*bad\.png/);
    await expect(page.call("read", "none.png")).rejects.toThrow(/Cannot read .*none\.png/);
  });

  test.each([
    ["TextureLoader", 'const map = new THREE.TextureLoader().load("a.png");'],
    [
      "ImageBitmapLoader",
      `const loader = new THREE.ImageBitmapLoader().setOptions({ imageOrientation: "flipY" });
       const map = new THREE.CanvasTexture(await loader.loadAsync("a.png"));`,
    ],
  ])("reach three.js through its %s, in time for the first frame", async (_, loading) => {
    const { load, pixel } = await stage.open();
    const body = `const renderer = new THREE.WebGLRenderer();
      document.body.appendChild(renderer.domElement);
      renderer.setSize(window.innerWidth, window.innerHeight);
      ${loading}
      map.magFilter = THREE.NearestFilter;
      const quad = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), new THREE.MeshBasicMaterial({ map }));
      renderer.setAnimationLoop(() => renderer.render(quad, new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1)));
      return { text: () => new THREE.FileLoader().loadAsync("note.txt") };`;
    const page = await load(
      writeFiles({
        "scene.mjs": sceneSource(body, 'import * as THREE from "three";'),
        "a.png": quadrants,
        "note.txt": "héllo",
      }),
    );
    expect(await corners(pixel)).toEqual([RED, GREEN, BLUE, WHITE]);
    expect(await page.call("text")).toBe("héllo");
  });

  test("reach twgl by URL", async () => {
    const body = `const gl = page.canvas.getContext("webgl2");
      const { texture } = await twgl.createTextureAsync(gl, { src: "a.png", crossOrigin: undefined });
      twgl.createFramebufferInfo(gl, [{ attachment: texture }], 2, 2);
      const pixels = new Uint8Array(16);
      gl.readPixels(0, 0, 2, 2, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
      return { pixels: () => [...pixels] };`;
    const page = await (await stage.open()).load(
      writeFiles({ "scene.mjs": sceneSource(body, 'import * as twgl from "twgl.js";'), "a.png": quadrants }),
    );
    expect(await page.call("pixels")).toEqual([...RED, ...GREEN, ...BLUE, ...WHITE]);
  });
});
