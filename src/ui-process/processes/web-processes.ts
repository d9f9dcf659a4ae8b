import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { checkChoice, checkNumber, checkString, invalid } from "../../check.js";
import { TRANSPORT_NAMES } from "../../control.js";
import { ClosedError, FileError } from "../../errors.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import type { UIProcess } from "../api/ui-process.js";
import { WebProcess, type WebProcessOptions } from "../api/web-process.js";
import type { StartUp } from "./start-up.js";

type Need = Omit<StartUp, "projects"> & { readonly project?: string };

/** The web processes of one UI process. */
export class WebProcesses {
  readonly #running = new Set<WebProcess>();
  readonly #ui: UIProcess;
  readonly #starting = new Set<AbortController>();
  /** Warmed up, and waiting for a load with the same options. */
  readonly #spares = new Set<WebProcess>();
  readonly #successors = new WeakMap<WebProcess, Promise<WebProcess>>();

  constructor(ui: UIProcess) {
    this.#ui = ui;
    ui.onClose.add(() => {
      for (const start of this.#starting) start.abort(new ClosedError("The UI process was closed."));
      for (const web of this.#running) ui.closeAfter(web.close());
    });
  }

  /** Starts and warms up one for the caller to keep, or with `spare` for the next load that needs one. */
  spawn(options: WebProcessOptions & WaitOptions = {}, spare = false): Promise<WebProcess> {
    let stage = (): string => "it has not been started";
    const report = (describe: () => string): void => {
      stage = describe;
    };
    return waitFor(
      () => `a web process to start: ${stage()}.`,
      options,
      async (givenUp) => {
        const web = await this.#start({ options: checkOptions(options), givenUp, report });
        givenUp.addEventListener("abort", () => web.close());
        report(() => `it is warming up; ${web.explain()}`);
        await web.request({ kind: "warm-up", compiler: spare }).catch(async (error) => {
          await web.close();
          throw error;
        });
        if (spare) this.#spares.add(web);
        return web;
      },
    );
  }

  /** A process for a page that was given none. */
  async take(need: Need): Promise<WebProcess> {
    const options = checkOptions(need.options);
    const suits = (spare: WebProcess): boolean =>
      !spare.closed &&
      !this.#ui.probes.refusedTransports.has(spare.transport) &&
      JSON.stringify(spare.options) === JSON.stringify(options);
    const web = [...this.#spares].find(suits) ?? (await this.#start({ ...need, options }));
    this.#spares.delete(web);
    web.endsWithPages = true;
    return web;
  }

  /** The process itself, or if it has crashed the one that its pages share from then on. */
  async revive(web: WebProcess): Promise<WebProcess> {
    if (web.child.running) return web;
    const { crash, error } = await web.child.gone;
    if (!crash) throw error;
    const successor = this.#successors.get(web) ?? this.spawn(web.options);
    this.#successors.set(web, successor);
    successor.catch(() => this.#successors.delete(web));
    return this.revive(await successor);
  }

  #start({ givenUp, ...need }: Need): Promise<WebProcess> {
    this.#ui.assertOpen();
    givenUp.throwIfAborted();
    const start = new AbortController();
    const abort = (): void => start.abort(givenUp.reason);
    givenUp.addEventListener("abort", abort);
    this.#starting.add(start);
    const started = this.#startUp({ ...need, givenUp: start.signal }).finally(() => {
      givenUp.removeEventListener("abort", abort);
      this.#starting.delete(start);
    });
    this.#ui.closeAfter(started);
    return started;
  }

  async #startUp({ project, ...need }: Need): Promise<WebProcess> {
    const { startUp } = await import("./start-up.js");
    const projects = project ? [project, process.cwd()] : [process.cwd()];
    const started = await startUp(this.#ui, { ...need, projects });
    const { child } = started;
    if (need.givenUp.aborted) await child.close();
    need.givenUp.throwIfAborted();
    const web = new WebProcess(this.#ui, started, need.options);
    this.#running.add(web);
    this.#ui.probes.webProcesses.set(child.client, web);
    child.onExit.add(() => {
      this.#running.delete(web);
      this.#spares.delete(web);
    });
    return web;
  }
}

/** Returns the options of a web process alone, in a form that can be compared. */
function checkOptions({
  transport,
  device,
  sandbox,
  unresponsiveAfter,
}: WebProcessOptions): WebProcessOptions {
  if (transport !== undefined) checkChoice("transport", transport, TRANSPORT_NAMES);
  if (device !== undefined) checkString("device", device);
  if (unresponsiveAfter !== undefined && unresponsiveAfter !== Number.POSITIVE_INFINITY) {
    checkNumber("unresponsiveAfter", unresponsiveAfter, 1, 2 ** 31 - 1);
  }
  if (sandbox === undefined || sandbox === false) return { transport, device, unresponsiveAfter };
  const read =
    sandbox === true ? [] : typeof sandbox === "object" && sandbox !== null && (sandbox.read ?? []);
  if (!Array.isArray(read)) throw invalid("sandbox", "true, false or { read: [paths] }", sandbox);
  const paths = read.map((path) => resolve(checkString("Each of sandbox.read", path)));
  const missing = paths.find((path) => !existsSync(path));
  if (missing) throw new FileError(`sandbox.read names ${missing}, which does not exist.`);
  return { transport, device, sandbox: { read: paths }, unresponsiveAfter };
}
