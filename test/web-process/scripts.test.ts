// Code that was written for a browser or for Vite, with no function for Mullion to call.
import { once } from "node:events";
import { symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { encodePngSync } from "../../src/png.js";
import { BLUE, GREEN, RED, SOLID, sceneSource, sharedStage, writeFiles } from "../support/scenes.js";

const stage = sharedStage();
const PAINT = `function paint(canvas, fillStyle) {
  Object.assign(canvas.getContext("2d"), { fillStyle }).fillRect(0, 0, canvas.width, canvas.height);
}`;
const bluePng = encodePngSync({ width: 1, height: 1, data: Uint8Array.from(BLUE) });

/** Loads the first file, and returns what it logged too. */
async function run(files, options) {
  const { view, load, pixel } = await stage.open();
  const logged = [];
  view.on("console", ({ text }) => logged.push(text));
  await load(writeFiles(files), options);
  return { logged, pixel };
}

test.each([
  ["at once", "paint(canvas, 'lime');"],
  ["when the page has loaded", "window.onload = () => paint(canvas, 'lime');"],
  ["after awaiting that", "await new Promise((go) => addEventListener('load', go)); paint(canvas, 'lime');"],
  ["from a timer, while it listens", "onkeydown = () => {}; setTimeout(() => paint(canvas, 'lime'), 50);"],
  ["and exports something else", "paint(canvas, 'lime'); export default { canvas };"],
  ["in an endless loop", "for (;;) { await new Promise(requestAnimationFrame); paint(canvas, 'lime'); }"],
])("a module with no function draws %s", async (_, code) => {
  const head = `${PAINT} const canvas = document.body.appendChild(document.createElement("canvas"));`;
  expect(await (await run({ "main.js": `${head}\n${code}` })).pixel()).toEqual(GREEN);
});

test("an HTML page runs its scripts in a browser's order, on its first canvas", async () => {
  const { logged, pixel } = await run({
    "index.html": `<!DOCTYPE html><html><head><title>A &amp; B</title><link rel="stylesheet" href="gone.css">
      <script type="importmap">{ "imports": { "color": "./lib/color.js", "lib/": "./lib/" } }</script>
      <script type="module">
        import color from "color"; import again from "lib/color.js";
        console.log("module", document.readyState, color === again);
        globalThis.chosen = color.name;
      </script>
      <script defer src="deferred.js"></script>
      <script>console.log("classic", document.readyState, document.title); ${PAINT}</script>
      <script type="x-shader/x-vertex" id="shader">a < b && c</script>
      </head><body onload="console.log(document.readyState, picture.naturalWidth); paint(screenCanvas, chosen)">
      <img id="picture" src="a.png"><canvas id="screenCanvas"></canvas></body></html>`,
    "deferred.js": `console.log(document.getElementById("shader").text, screenCanvas.width);
      document.addEventListener("DOMContentLoaded", () => console.log("parsed"));`,
    "lib/color.js": 'export default { name: "lime" };',
    "a.png": bluePng,
  });
  expect(logged).toEqual([
    "classic loading A & B",
    "module interactive true",
    "a < b && c 32",
    "parsed",
    "complete 1",
  ]);
  expect(await pixel()).toEqual(GREEN);
});

test("a page's load event follows those of the images that were still on their way", async () => {
  const { logged } = await run({
    "index.html": `<script>${PAINT}
      document.addEventListener("DOMContentLoaded", () => { picture.src = "a.png"; });</script>
      <body onload="console.log('page', picture.naturalWidth); paint(screenCanvas, 'lime')">
      <img id="picture" onload="console.log('image')"><canvas id="screenCanvas"></canvas></body>`,
    "a.png": bluePng,
  });
  expect(logged).toEqual(["image", "page 1"]);
});

const VITE_PROJECT = {
  "index.html": '<div id="app"></div><script type="module" src="/src/main.ts"></script>',
  "src/main.ts": `import "./style.css"; import "some-package/dist/style.css";
    import shader from "./a.glsl"; import text from "../note.vert?raw"; import near from "./near.png";
    import { version } from "./data.json"; import { word } from "./words.en"; import Echo from "./echo?worker";
    const echoed = await new Promise((resolve) => (new Echo().onmessage = ({ data }) => resolve(data)));
    console.log(shader, text, version, word, echoed, import.meta.env.BASE_URL);
    document.querySelector<HTMLDivElement>("#app")!.innerHTML = '<canvas width="2" height="1"></canvas>';
    for (const [x, src] of [near, "/far.png"].entries()) {
      const image = Object.assign(new Image(), { src });
      await image.decode();
      document.querySelector("canvas")!.getContext("2d")!.drawImage(image, x, 0);
    }`,
  "src/a.glsl": "shader",
  "note.vert": "note",
  "src/data.json": '{ "version": 3 }',
  "src/words.en.ts": 'export const word = "word";',
  "src/echo.ts": 'postMessage("echo");',
  "src/near.png": encodePngSync({ width: 1, height: 1, data: Uint8Array.from(RED) }),
  "public/far.png": bluePng,
};

test.each([
  ["", {}],
  [", in a sandbox too", { process: undefined, sandbox: true }],
])("a Vite project runs as it is%s", async (_, options) => {
  const { logged, pixel } = await run(VITE_PROJECT, options);
  expect(logged).toEqual(["shader note 3 word echo /"]);
  expect([await pixel(0), await pixel(31)]).toEqual([RED, BLUE]);
});

test("tsconfig's paths lead to files, and a UMD package has named exports", async () => {
  const head = 'import { green } from "@/colors"; import { zero } from "umd";';
  const { pixel } = await run({
    "src/scene.ts": sceneSource("fill(zero, green, zero);", head),
    "src/lib/colors.ts": "export const green = 255;",
    "tsconfig.json": '{ "extends": "./base.json", /* a comment */ }',
    "base.json": '{ "compilerOptions": { "paths": { "@/*": ["./none/*", "./src/lib/*"] } } }',
    "node_modules/umd/index.js": "(function (target) { target.exports = { zero: 0 }; })(module);",
  });
  expect(await pixel()).toEqual(GREEN);
});

test("scripts and modules come from a server, through its redirections", async () => {
  const files = {
    "/v2/main.js": 'export { color } from "./color.js";',
    "/v2/color.js": 'export const color = "lime";',
  };
  const server = createServer(({ url }, response) => {
    if (url === "/latest") response.writeHead(302, { location: "/v2/main.js" }).end();
    else response.end(files[url] ?? PAINT);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { pixel } = await run({
    "index.html": `<canvas></canvas><script src="${origin}/paint.js"></script>
      <script type="importmap">{ "imports": { "library": "${origin}/latest" } }</script>
      <script type="module">import { color } from "library"; paint(document.querySelector("canvas"), color);</script>`,
  });
  expect(await pixel()).toEqual(GREEN);
});

test.each([
  ["\n<script>\n\nnew AudioContext();</script>", /AudioContext is not defined.*index\.html:4:1/s],
  ['\n\n<script type="module">\nnull.field;</script>', /index\.html:4:6/],
  ['<script type="module" src="/gone.js"></script>', /Cannot read .*gone\.js/],
  ['<script type="importmap">{</script>', /The import map of .* is not valid/],
  ["<script>onload = () => missing(); onkeydown = () => {};</script>", /missing is not defined/],
  ["<p>Only text</p>", /index\.html has no script/],
])("a page that cannot run says why, and where (%#)", async (html, expected) => {
  const { view, load } = await stage.open();
  view.on("pageerror", () => {});
  const error = await load(writeFiles({ "index.html": html })).catch((thrown) => thrown);
  expect(error.stack).toMatch(expected);
});

test.each([
  ["frag", (red) => `void mainImage(out vec4 c, vec2 p) { c = vec4(${red}, 0, ${1 - red}, 1); }`],
  ["mjs", (red) => sceneSource(`fill(${255 * red}, 0, ${255 - 255 * red});`)],
])(
  "a .%s scene that is watched through a symbolic link reloads when the real file is saved",
  async (kind, source) => {
    const real = writeFiles({ [`real/a.${kind}`]: source(1) });
    const link = join(dirname(real), `../link.${kind}`);
    symlinkSync(real, link);
    const { load, pixel } = await stage.open();
    await load(link, { watch: true });
    expect(await pixel()).toEqual(RED);
    writeFileSync(real, source(0));
    await expect.poll(pixel).toEqual(BLUE);
  },
);

test("a view cannot be passed to a page, and the error says what can", async () => {
  const { window, view, load } = await stage.open();
  const page = await load(SOLID);
  const refusal = (name) =>
    new RegExp(`A ${name} stays in the UI process\\. Only data can be passed.*typed arrays`);
  await expect(page.call("any", view)).rejects.toThrow(refusal("View"));
  expect(() => page.postMessage({ within: [window] })).toThrow(refusal("Window"));
  await expect(load(SOLID, { props: { page } })).rejects.toThrow(refusal("Page"));
  await expect(page.call("any", () => {})).rejects.toThrow(/could not be cloned\. Only data can be passed/);
});
