import { extname } from "node:path";
import { setImmediate } from "node:timers";
import { fileURLToPath } from "node:url";
import { SceneError } from "../../errors.js";
import { decodeText } from "../../text-file.js";
import type { Page } from "../page/page.js";
import type { ScenePage } from "../page/page-context.js";
import { readSceneFile } from "./scene-files.js";

export type Scene = (page: ScenePage) => unknown;

/** Undefined for a page or a script that has no function to call, and has done its work by running. */
export async function importScene(page: Page): Promise<Scene | undefined> {
  const path = fileURLToPath(page.url);
  if (extname(path) === ".frag") {
    const { shadertoy } = await import("./shadertoy.js");
    return shadertoy(path, decodeText(await readSceneFile(path)));
  }
  const { document, modules } = page;
  // As in a browser, these events do not wait for a top-level await, which may be waiting for them.
  const finishLoading = (): unknown => setImmediate(() => page.runTask(() => document.finishLoading()));
  if (page.site !== undefined) {
    const { running } = await (await import("./html-page.js")).startHtmlPage(page);
    finishLoading();
    await running;
    return undefined;
  }
  page.canvases.offerOwn();
  document.readyState = "interactive";
  const run = await modules.link(modules.fetch(page.url));
  finishLoading();
  const exports = await run();
  const scene: unknown = Reflect.get(exports, "default");
  if (typeof scene === "function") return (context) => scene(context);
  if (Object.keys(exports).length === 0 || page.isActive) return undefined;
  throw new SceneError(
    `${path} is not a scene: running it started nothing. It needs \`export default function (page) { ... }\`.`,
  );
}
