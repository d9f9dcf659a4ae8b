import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { checkChoice, checkNumber, checkString, invalid } from "../../check.js";
import { TRANSPORT_NAMES, type TransportName } from "../../control.js";
import { ClosedError, FileError } from "../../errors.js";
import { Listeners } from "../../listeners.js";
import { warnOfUnknown } from "../../unknown-options.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import type { Client } from "../../wayland/server-client.js";
import type { Stage } from "../stage/stage.js";
import type { WebProcessOptions } from "./process-options.js";
import type { StartUp } from "./start-up.js";
import { type PageDraw, WebProcessCore } from "./web-process-core.js";

type Need = Pick<StartUp, "options" | "givenUp" | "report" | "forOnePage"> & { readonly project?: string };

/** The web processes of one UI process. */
export class WebProcesses {
  readonly onStart = new Listeners<[WebProcessCore]>();
  /** Web processes report their draws only if this has a listener when they start. */
  readonly onDraw = new Listeners<[PageDraw]>();
  /** Web processes that start now must pass over these. */
  readonly refusedTransports = new Set<TransportName>();
  /** The web process behind a connection, whose own pid is ours, since we made the socket pair. */
  readonly byClient = new WeakMap<Client, WebProcessCore>();
  readonly #running = new Set<WebProcessCore>();
  readonly #starting = new Set<AbortController>();
  /** Warmed up, and waiting for a load with the same options. */
  readonly #spares = new Set<WebProcessCore>();
  readonly #successors = new WeakMap<WebProcessCore, Promise<WebProcessCore>>();

  constructor(private readonly stage: Stage) {
    stage.onClose.add(() => {
      for (const start of this.#starting) start.abort(new ClosedError("The UI process was closed."));
      for (const web of this.#running) stage.closeAfter(web.child.close());
    });
  }

  /** Starts and warms up one for the caller to keep, or with `spare` for the next load that needs one. */
  spawn(options: WebProcessOptions = {}, wait?: WaitOptions, spare = false): Promise<WebProcessCore> {
    let progress = (): string => "it has not been started";
    const report = (describe: () => string): void => {
      progress = describe;
    };
    return waitFor(
      () => `a web process to start: ${progress()}.`,
      wait,
      async (givenUp) => {
        const web = await this.#start({ options: checkOptions(options), givenUp, report });
        givenUp.addEventListener("abort", () => web.child.close());
        report(() => `it is warming up; ${web.explain()}`);
        await web.request({ kind: "warm-up", compiler: spare }).catch(async (error) => {
          await web.child.close();
          throw error;
        });
        if (spare) this.#spares.add(web);
        return web;
      },
    );
  }

  /** A process for a page that was given none. */
  async take(need: Need): Promise<WebProcessCore> {
    const options = checkOptions(need.options);
    const suits = (spare: WebProcessCore): boolean =>
      spare.child.running &&
      !this.refusedTransports.has(spare.transport) &&
      JSON.stringify(spare.options) === JSON.stringify(options);
    const web = [...this.#spares].find(suits) ?? (await this.#start({ ...need, options, forOnePage: true }));
    this.#spares.delete(web);
    web.endsWithPages = true;
    return web;
  }

  /** The process itself, or if it has crashed the one that its pages share from then on. */
  async revive(web: WebProcessCore): Promise<WebProcessCore> {
    if (web.child.running) return web;
    const { crash, error } = await web.child.gone;
    if (!crash) throw error;
    const successor = this.#successors.get(web) ?? this.spawn(web.options, {}, false);
    this.#successors.set(web, successor);
    successor.catch(() => this.#successors.delete(web));
    return this.revive(await successor);
  }

  #start({ givenUp, ...need }: Need): Promise<WebProcessCore> {
    this.stage.assertOpen();
    givenUp.throwIfAborted();
    const start = new AbortController();
    const abort = (): void => start.abort(givenUp.reason);
    givenUp.addEventListener("abort", abort);
    this.#starting.add(start);
    const started = this.#startUp({ ...need, givenUp: start.signal }).finally(() => {
      givenUp.removeEventListener("abort", abort);
      this.#starting.delete(start);
    });
    this.stage.closeAfter(started);
    return started;
  }

  async #startUp({ project, ...need }: Need): Promise<WebProcessCore> {
    const { startUp } = await import("./start-up.js");
    const projects = project ? [project, process.cwd()] : [process.cwd()];
    const started = await startUp(this.stage, {
      ...need,
      projects,
      refused: this.refusedTransports,
      reportsDraws: !this.onDraw.isEmpty,
    });
    const { child } = started;
    if (need.givenUp.aborted) await child.close();
    need.givenUp.throwIfAborted();
    const web = new WebProcessCore(started, need.options, this.onDraw);
    this.#running.add(web);
    this.byClient.set(child.client, web);
    this.onStart.emit(web);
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
  if (sandbox !== true) warnOfUnknown(sandbox, { read: true });
  if (!Array.isArray(read)) throw invalid("sandbox", "true, false or { read: [paths] }", sandbox);
  const paths = read.map((path) => resolve(checkString("Each of sandbox.read", path)));
  const missing = paths.find((path) => !existsSync(path));
  if (missing) throw new FileError(`sandbox.read names ${missing}, which does not exist.`);
  return { transport, device, sandbox: { read: paths }, unresponsiveAfter };
}
