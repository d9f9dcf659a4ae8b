// driver.mjs mullion | driver.mjs playwright FOLDER CHROMIUM
//
// Times the steps of a test, in a process of its own, and prints them as JSON.
import { pathToFileURL } from "node:url";

const SIZE = { width: 1280, height: 720 };
const [side, folder, executablePath] = process.argv.slice(2);

async function openMullion() {
  const { UIProcess } = await import("mullion");
  let ui;
  let view;
  return {
    async fresh() {
      await ui?.close();
      ui = await UIProcess.start({ host: "headless", clock: "manual" });
      view = (await ui.createWindow(SIZE)).createView();
      await view.load(new URL("scene.mjs", import.meta.url));
    },
    step: () => ui.clock.step(1),
    png: async () => (await view.screenshot()).toPNG(),
    close: () => ui.close(),
  };
}

async function openPlaywright() {
  const { chromium } = await import(`${pathToFileURL(folder)}/node_modules/playwright-core/index.mjs`);
  // Playwright turns Chromium's background networking off by itself.
  const args = ["--enable-unsafe-swiftshader", "--disable-quic", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath, args });
  let page;
  return {
    async fresh() {
      await page?.close();
      page = await browser.newPage({ viewport: SIZE });
      await page.goto(`${pathToFileURL(folder)}/page.html`);
    },
    step: () => page.evaluate("step()"),
    png: () => page.screenshot(),
    close: () => browser.close(),
  };
}

async function lap(count, ...steps) {
  const before = performance.now();
  for (let done = 0; done < count; done++) for (const step of steps) await step();
  return (performance.now() - before) / count;
}

const { fresh, step, png, close } = await (side === "mullion" ? openMullion() : openPlaywright());
await lap(1, fresh, png);
const times = {
  "three.js: from starting Node to the first PNG": performance.now(),
  "three.js: a stepped frame": await lap(60, step),
  "three.js: a stepped frame and its 1280x720 PNG": await lap(10, step, png),
  "three.js: a further test, to its PNG": await lap(3, fresh, png),
};
await close();
console.log(JSON.stringify(times));
