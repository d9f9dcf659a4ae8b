import { setImmediate } from "node:timers";
import { fileURLToPath } from "node:url";
import { SceneError } from "../../errors.js";
import type { WebPage } from "../page/page.js";
import type { ScenePage } from "../page/page-context.js";
import { sendToUi } from "../ui-channel.js";

export type Scene = (page: ScenePage) => unknown;

/** Undefined for a page or a script that has no function to call, and has done its work by running. */
export async function importScene(page: WebPage): Promise<Scene | undefined> {
  const path = fileURLToPath(page.url);
  if (/(\.frag|\.json|\/)$/.test(path)) {
    const { shadertoy } = await import("./shadertoy/index.js");
    return shadertoy(path, (source) => sendToUi({ type: "source", page: page.id, path: source }));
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
  // Libraries count on a running page having a script.
  document.head.append(document.createParsed("script"));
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
