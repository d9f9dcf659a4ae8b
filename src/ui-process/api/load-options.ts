import { EventEmitter } from "node:events";
import { checkBoolean, checkInteger, checkNumber, checkObject, checkOptions, invalid } from "../../check.js";
import { ClosedError, InvalidArgumentError, LimitError } from "../../errors.js";
import { warnOfUnknown } from "../../unknown-options.js";
import type { PageOptions } from "../content/pages/page-options.js";
import type { StageView } from "../stage/stage-view.js";
import { views, webProcesses } from "./cores.js";
import { LOAD_NAMES } from "./option-names.js";
import type { UIProcess } from "./ui-process.js";
import type { View } from "./view.js";
import { WebProcess } from "./web-process.js";

/** The options of a web process are for the one that the page gets if it is given no `process`. */
export interface LoadOptions extends PageOptions {
  /** A process to share with other pages. One from `spawnWebProcess` outlives them all. */
  process?: WebProcess | undefined;
  /** Views whose live pictures the scene gets as `page.sources`, or a shader as iChannel0 to iChannel3. */
  sources?: Readonly<Record<string, View>> | undefined;
}

const MOST_SOURCES = 32;

export function sourcesOf(ui: UIProcess, { sources = {} }: LoadOptions): Map<string, StageView> {
  const expected = "an object of views by name, such as { screen: view }";
  checkObject("sources", sources, expected);
  if (sources instanceof Map || sources instanceof EventEmitter) throw invalid("sources", expected, sources);
  const entries = Object.entries(sources);
  if (entries.length > MOST_SOURCES)
    throw new LimitError(`A page may have at most ${MOST_SOURCES} sources, not ${entries.length}.`);
  return new Map(
    entries.map(([name, view]) => {
      if (!views.has(view) || view.ui !== ui)
        throw invalid(`sources.${name}`, "a view of the same UI process, such as `app.view`", view);
      if (view.closed)
        throw new ClosedError(`sources.${name} is ${view.name}, which is closed. Give an open view.`);
      return [name, views.coreOf(view)];
    }),
  );
}

export function checkLoadOptions(ui: UIProcess, options: LoadOptions): void {
  checkOptions(options, LOAD_NAMES);
  const { process, watch = false, strict = false, restart = false } = options;
  checkBoolean("watch", watch);
  checkBoolean("strict", strict);
  if (typeof restart !== "object" || restart === null) checkBoolean("restart", restart);
  else {
    warnOfUnknown(restart, { limit: true, delay: true });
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
