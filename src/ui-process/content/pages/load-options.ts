import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { checkBoolean, checkInteger, checkNumber, checkOptions, invalid } from "../../../check.js";
import { InvalidArgumentError } from "../../../errors.js";
import type { WaitOptions } from "../../../wait.js";
import type { UIProcess } from "../../api/ui-process.js";
import { WebProcess, type WebProcessOptions } from "../../api/web-process.js";

/** When a page whose process has crashed is loaded again. */
export interface RestartPolicy {
  /** How many times in a row. 3 by default. A page that runs for a minute starts the count afresh. */
  limit?: number | undefined;
  /** Milliseconds before the first restart, doubled for each further one up to 30 s. 250 by default. */
  delay?: number | undefined;
}

/** The options of a web process are for the one that the page gets if it is given no `process`. */
export interface LoadOptions extends WebProcessOptions, WaitOptions {
  /** The scene gets a structured clone as `page.props`. */
  props?: unknown;
  /** A process to share with other pages. One from `spawnWebProcess` outlives them all. */
  process?: WebProcess | undefined;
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

export function checkLoadOptions(ui: UIProcess, options: LoadOptions): void {
  checkOptions(options);
  const { process, watch = false, strict = false, restart = false } = options;
  checkBoolean("watch", watch);
  checkBoolean("strict", strict);
  if (typeof restart !== "object" || restart === null) checkBoolean("restart", restart);
  else {
    if (restart.limit !== Number.POSITIVE_INFINITY)
      checkInteger("restart.limit", restart.limit ?? 0, 0, 2 ** 31);
    checkNumber("restart.delay", restart.delay ?? 0, 0, 2 ** 31 - 1);
  }
  if (process === undefined) return;
  if (!(process instanceof WebProcess) || process.ui !== ui) {
    throw invalid("process", "a WebProcess of the same UI process", process);
  }
  const conflicts = {
    transport: options.transport !== undefined && options.transport !== process.transport,
    device: options.device !== undefined && options.device !== process.options.device,
    sandbox: Boolean(options.sandbox) && !process.sandboxed,
  };
  const [conflict] = Object.entries(conflicts).find(([, differs]) => differs) ?? [];
  if (conflict) {
    throw new InvalidArgumentError(
      `${conflict} differs from that of the given process. Pass it to spawnWebProcess.`,
    );
  }
}
