import { checkBoolean, checkInteger, checkNumber, checkOptions, invalid } from "../../check.js";
import { InvalidArgumentError } from "../../errors.js";
import type { PageOptions } from "../content/pages/page-options.js";
import { webProcesses } from "./cores.js";
import type { UIProcess } from "./ui-process.js";
import { WebProcess } from "./web-process.js";

/** The options of a web process are for the one that the page gets if it is given no `process`. */
export interface LoadOptions extends PageOptions {
  /** A process to share with other pages. One from `spawnWebProcess` outlives them all. */
  process?: WebProcess | undefined;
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
    device: options.device !== undefined && options.device !== webProcesses.coreOf(process).options.device,
    sandbox: Boolean(options.sandbox) && !process.sandboxed,
  };
  const [conflict] = Object.entries(conflicts).find(([, differs]) => differs) ?? [];
  if (conflict) {
    throw new InvalidArgumentError(
      `${conflict} differs from that of the given process. Pass it to spawnWebProcess.`,
    );
  }
}
