import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { invalid } from "../../../check.js";
import type { WaitOptions } from "../../../wait.js";
import type { WebProcessOptions } from "../../processes/process-options.js";

/** When a page whose process has crashed is loaded again. */
export interface RestartPolicy {
  /** How many times in a row. 3 by default. A page that runs for a minute starts the count afresh. */
  limit?: number | undefined;
  /** Milliseconds before the first restart, doubled for each further one up to 30 s. 250 by default. */
  delay?: number | undefined;
}

/** How a scene is loaded. */
export interface PageOptions extends WebProcessOptions, WaitOptions {
  /** The scene gets a structured clone as `page.props`. */
  props?: unknown;
  /** Reloads when the scene or a local file that it imports is saved, even if this load fails. */
  watch?: boolean | undefined;
  /** Loads the scene again after a crash. Off by default. */
  restart?: boolean | RestartPolicy | undefined;
  /** Refuses a shader that a browser would refuse. By default one that the driver accepts runs, with a warning. */
  strict?: boolean | undefined;
}

const SCENE_KINDS = /\.(m?[jt]s|frag|html?|json)$/;

/** The file URL of a scene. */
export function checkScene(scene: string | URL): string {
  const path = pathOf(scene);
  if (path === undefined || path.includes("\0")) throw invalid("The scene", "a path or a file URL", scene);
  if (SCENE_KINDS.test(path)) return pathToFileURL(path).href;
  if (existsSync(`${path}/.`)) return pathToFileURL(`${resolve(path)}/`).href;
  throw invalid(
    "The scene",
    "a .ts, .mts, .js, .mjs, .html or .frag file, or Shadertoy's .json or folder",
    path,
  );
}

function pathOf(scene: unknown): string | undefined {
  if (typeof scene === "string" && !/^(file:|[a-z]+:\/\/)/i.test(scene)) return resolve(scene);
  try {
    return typeof scene === "string" || scene instanceof URL ? fileURLToPath(scene) : undefined;
  } catch {
    return undefined;
  }
}
