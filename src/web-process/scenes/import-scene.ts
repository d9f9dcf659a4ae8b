import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { SceneError } from "../../errors.js";
import { decodeText } from "../../text-file.js";
import { furnishDocument } from "../browser/document.js";
import type { Page } from "../page/page.js";
import type { ScenePage } from "../page/page-context.js";
import { sendToUi } from "../ui-channel.js";
import { ModuleGraph } from "./module-graph.js";
import { readSceneFile } from "./scene-files.js";

export type Scene = (page: ScenePage) => unknown;

export async function importScene(page: Page): Promise<Scene> {
  const path = fileURLToPath(page.url);
  if (extname(path) === ".frag") {
    const { shadertoy } = await import("./shadertoy.js");
    return shadertoy(path, decodeText(await readSceneFile(path)));
  }
  furnishDocument(page);
  const graph = new ModuleGraph((source) => sendToUi({ type: "source", page: page.id, path: source }));
  const scene: unknown = Reflect.get(await graph.import(path), "default");
  if (typeof scene === "function") return (context) => scene(context);
  throw new SceneError(`${path} is not a scene. It needs \`export default function (page) { ... }\`.`);
}
