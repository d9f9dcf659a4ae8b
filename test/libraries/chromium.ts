// Shows the scenes in the system's Chromium, from a server on the loopback address.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { build } from "esbuild";
import { Image } from "mullion";
import { chromium } from "playwright-core";
import { decodeImage } from "../../src/decode-image.js";
import { CHROMIUM_FLAGS } from "../support/chromium.js";

const ROOT = import.meta.dirname;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript" };
const FLAGS = [
  ...CHROMIUM_FLAGS.filter((flag) => flag !== "--disable-gpu"),
  "--use-angle=swiftshader",
  "--enable-unsafe-swiftshader",
  "--disable-lcd-text",
];

/** A browser cannot import a package by its name, so a scene with no import map is bundled for it. */
async function pageFor(script) {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, script)],
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "error",
    external: ["node:*"],
  });
  return outputFiles[0].contents;
}

async function answer({ pathname, search }) {
  if (search === "?bundled") return [TYPES[".js"], await pageFor(pathname)];
  if (search !== "?page") return [TYPES[extname(pathname)], await readFile(join(ROOT, pathname))];
  const style = "<style>body { margin: 0; overflow: hidden } canvas { display: block }</style>";
  return [
    "text/html",
    `<!doctype html>${style}<body><script type="module" src="${pathname}?bundled"></script>`,
  ];
}

export async function startChromium() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  if (!executablePath) throw new Error("chromium is not on PATH.");
  const server = createServer((request, response) =>
    answer(new URL(request.url, "http://localhost")).then(
      ([type = "application/octet-stream", body]) => response.setHeader("content-type", type).end(body),
      () => response.writeHead(404).end(),
    ),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  return {
    /** The picture once the scene has logged "drawn". */
    async screenshot(scene, viewport) {
      const page = await browser.newPage({ viewport });
      const drawn = new Promise((resolve, reject) => {
        page.on("console", (message) => message.text() === "drawn" && resolve());
        page.on("pageerror", reject);
      });
      const address = `http://127.0.0.1:${server.address().port}/scenes/${scene}`;
      await Promise.all([
        drawn,
        page.goto(scene.endsWith(".html") ? address : `${address}?page`, { timeout: 0 }),
      ]);
      const image = new Image(await decodeImage(await page.screenshot({ timeout: 0 }), scene));
      await page.close();
      return image;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}
