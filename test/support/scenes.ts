import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { UIProcess } from "mullion";
import { afterAll, beforeAll, onTestFinished } from "vitest";

/** Fills its canvas with `props.color`, and has methods for much else. */
export const SOLID = fileURLToPath(new URL("../scenes/solid.mjs", import.meta.url));

/** Draws the number of each frame in red. */
export const COUNTER = fileURLToPath(new URL("../scenes/counter.mjs", import.meta.url));

/** Shows its source `screen`. */
export const READER = fileURLToPath(new URL("../scenes/reader.mjs", import.meta.url));

export const RED = [255, 0, 0, 255];
export const GREEN = [0, 255, 0, 255];
export const BLUE = [0, 0, 255, 255];

/** Writes files into a folder that lies in no package and goes with the test. Returns the first one's path. */
export function writeFiles(files) {
  const folder = mkdtempSync(join(tmpdir(), "mullion scène "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return join(folder, Object.keys(files)[0]);
}

/** A scene with this body. `fill(red, green, blue)` draws, with values from 0 to 255. */
export function sceneSource(body, head = "") {
  return `${head}
export default async function (page) {
  const fill = (red, green, blue) => {
    const gl = page.canvas.getContext("webgl2", { antialias: false });
    gl.clearColor(red / 255, green / 255, blue / 255, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
  };
${body}
}`;
}

export const writeScene = (body, head) => writeFiles({ "scene.mjs": sceneSource(body, head) });

/** One UI process on the manual clock and one web process, for all the tests of a file. */
export function sharedStage() {
  const stage = {
    /** A window with one view, closed when the test ends. `load` uses the shared web process. */
    async open({ width = 32, height = 24, ...options } = {}) {
      const window = await stage.ui.createWindow({ width, height, background: "#202020", ...options });
      onTestFinished(() => window.close());
      const view = window.createView();
      return {
        window,
        view,
        load: (scene, more) => view.load(scene, { process: stage.web, ...more }),
        pixel: async (x = 0, y = 0) => (await window.screenshot()).pixel(x, y),
      };
    },
  };
  beforeAll(async () => {
    stage.ui = await UIProcess.start({ host: "headless", clock: "manual" });
    stage.web = await stage.ui.spawnWebProcess();
  });
  afterAll(() => stage.ui.close());
  return stage;
}
