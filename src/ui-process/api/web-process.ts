import { EventEmitter } from "node:events";
import { constants } from "node:os";
import { announce } from "../../announce.js";
import { invalid } from "../../check.js";
import type { ArrayType, TypedArray } from "../../compute/array-types.js";
import type { Request, TransportName, WebMessage } from "../../control.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import type { WaitOptions } from "../../wait.js";
import { ComputeClient } from "../compute/client.js";
import type { Kernel, KernelOptions } from "../compute/kernel.js";
import type { SharedBuffer } from "../compute/shared-buffer.js";
import { printUnheard } from "../content/pages/page-output.js";
import type { Started } from "../processes/start-up.js";
import { Watchdog } from "../processes/watchdog.js";
import type { WebChild } from "../processes/web-child.js";
import type { Page } from "./page.js";
import type { UIProcess } from "./ui-process.js";
import type { Crash } from "./view.js";

export interface WebProcessOptions {
  /** By default the first that passes its start-up check. Forcing one that cannot work is an error. */
  transport?: TransportName | undefined;
  /** The DRM node to render on, or "software". By default that of the UI process. */
  device?: string | undefined;
  /** Runs it under bubblewrap, with no network. `read` names more files and folders that it may read. */
  sandbox?: boolean | { read?: readonly string[] | undefined } | undefined;
  /** Milliseconds without an answer before it is reported as `unresponsive`. 5000 by default. */
  unresponsiveAfter?: number | undefined;
}

/** A transport that a web process tried before the one that it uses. */
export interface PassedOver {
  readonly transport: TransportName;
  readonly reason: string;
}

export interface WebProcessEvents {
  /** It ended, other than by `close`. */
  crash: [crash: Crash];
  /** It has work and has stopped answering. `kill("SIGKILL")` ends it. */
  unresponsive: [];
  /** It answers again. */
  responsive: [];
  /** It is gone, for whatever reason. */
  close: [];
}

const DEFAULT_PATIENCE_MS = 5000;

/** A child process that runs pages and kernels. Get one from `ui.spawnWebProcess` or `page.process`. */
export class WebProcess extends EventEmitter<WebProcessEvents> {
  readonly ui: UIProcess;
  readonly pid: number;
  readonly transport: TransportName;
  /** The transports that it would have preferred, and why it cannot use them. */
  readonly passedOver: readonly PassedOver[];
  readonly driver: DriverInfo;
  readonly sandboxed: boolean;
  /** @internal */
  readonly options: WebProcessOptions;
  /** @internal */
  readonly child: WebChild;
  /** @internal */
  readonly compute: ComputeClient;
  /** @internal */
  readonly watchdog: Watchdog;
  /** @internal Those that are loading too. */
  readonly pagesById = new Map<number, Page>();
  /** @internal It was started for a load, and so is closed with the last of its pages. */
  endsWithPages = false;

  /** @internal */
  constructor(ui: UIProcess, { child, transport, passedOver, driver }: Started, options: WebProcessOptions) {
    super();
    this.ui = ui;
    this.pid = child.pid;
    this.transport = transport;
    this.passedOver = passedOver;
    this.driver = driver;
    this.sandboxed = child.sandboxed;
    this.options = options;
    this.child = child;
    this.compute = new ComputeClient({
      limits: driver.limits,
      request: (request) => this.request({ kind: "compute", request }),
      offerMemory: (fd, size) => child.grant.offerMemory(fd, size),
      explain: () => this.explain(),
    });
    const patience = options.unresponsiveAfter ?? DEFAULT_PATIENCE_MS;
    this.watchdog = new Watchdog(patience, () => child.request({ kind: "ping" }));
    this.watchdog.onChange.add((responsive) => {
      const event = responsive ? "responsive" : "unresponsive";
      for (const view of new Set([...this.pagesById.values()].map((page) => page.view)))
        announce(() => view.emit(event, this));
      announce(() => this.emit(event));
    });
    child.onMessage.add((message) => this.#receive(message));
    child.onExit.add(({ crash }) => {
      this.watchdog.stop();
      this.compute.close();
      if (crash) queueMicrotask(() => this.emit("crash", crash));
      queueMicrotask(() => this.emit("close"));
    });
  }

  /** Whether it has ended, or is being ended. */
  get closed(): boolean {
    return !this.child.running;
  }

  /** False between the events `unresponsive` and `responsive`. */
  get responsive(): boolean {
    return this.watchdog.responsive;
  }

  /** Makes a zero-filled array in memory that this process, its kernels and its pages share. */
  createBuffer<Elements extends TypedArray>(
    type: ArrayType<Elements>,
    length: number,
    options?: WaitOptions,
  ): Promise<SharedBuffer<Elements>> {
    return this.compute.createBuffer(type, length, options);
  }

  /** Compiles a GLSL compute shader. */
  createKernel(source: string, options?: KernelOptions): Promise<Kernel> {
    return this.compute.createKernel(source, options);
  }

  /** Sends it a signal, and returns whether it was still there. If that ends it, its views report a crash. */
  kill(signal: NodeJS.Signals = "SIGTERM"): boolean {
    if (!Object.hasOwn(constants.signals, signal))
      throw invalid("signal", 'a name such as "SIGKILL"', signal);
    return this.child.kill(signal);
  }

  /** Ends it and empties its pages' views, with no crash. Resolves when it is gone. */
  close(): Promise<void> {
    return this.child.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  request(request: Request): Promise<unknown> {
    this.watchdog.poke();
    return this.child.request(request);
  }

  /** @internal Says what may keep it from answering. */
  explain(): string {
    const { exit, stopped, lastErrors } = this.child;
    if (exit) return exit.error.message;
    const state = stopped ? "is stopped by a signal" : this.responsive ? "is running" : "is unresponsive";
    return `web process ${this.pid} ${state}${lastErrors && `, and its last output was: ${lastErrors}`}`;
  }

  #receive(message: WebMessage): void {
    if ("page" in message && message.page !== undefined) this.pagesById.get(message.page)?.receive(message);
    else if (message.type === "console" || message.type === "uncaught") this.#receiveUnowned(message);
  }

  #receiveUnowned(message: Extract<WebMessage, { type: "console" | "uncaught" }>): void {
    const [only, ...others] = this.pagesById.values();
    if (only && others.length === 0) only.receive(message);
    else printUnheard(`web process ${this.pid}`, message);
  }
}
