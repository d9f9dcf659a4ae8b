import { EventEmitter } from "node:events";
import { announce } from "../../announce.js";
import type { ArrayType, TypedArray } from "../../compute/array-types.js";
import type { TransportName } from "../../control.js";
import type { Crash } from "../../crash.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import { warnOfUnknown } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions } from "../../wait.js";
import type { KernelOptions } from "../compute/kernel-core.js";
import type { PassedOver } from "../processes/process-options.js";
import { checkSignal } from "../processes/signals.js";
import type { WebProcessCore } from "../processes/web-process-core.js";
import { webProcesses } from "./cores.js";
import { Kernel } from "./kernel.js";
import { SharedBuffer } from "./shared-buffer.js";
import type { UIProcess } from "./ui-process.js";

/** The events of a web process. */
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

/** A child process that runs pages and kernels. Get one from `ui.spawnWebProcess` or `page.process`. */
export class WebProcess extends EventEmitter<WebProcessEvents> {
  /** The UI process that started it. */
  readonly ui: UIProcess;
  /** Its process id. */
  readonly pid: number;
  /** How its frames reach the UI process. */
  readonly transport: TransportName;
  /** The transports that it would have preferred, and why it cannot use them. */
  readonly passedOver: readonly PassedOver[];
  /** The graphics driver that it draws with. */
  readonly driver: DriverInfo;
  /** Whether it runs in the sandbox. */
  readonly sandboxed: boolean;
  readonly #core: WebProcessCore;

  /** @internal */
  constructor(ui: UIProcess, core: WebProcessCore) {
    super();
    this.#core = core;
    webProcesses.add(this, core);
    this.ui = ui;
    this.pid = core.pid;
    this.transport = core.transport;
    this.passedOver = core.passedOver;
    this.driver = core.driver;
    this.sandboxed = core.child.sandboxed;
    core.watchdog.onChange.add((answers) =>
      announce(() => this.emit(answers ? "responsive" : "unresponsive")),
    );
    core.child.onExit.add(({ crash }) => {
      if (crash) queueMicrotask(() => this.emit("crash", crash));
      queueMicrotask(() => this.emit("close"));
    });
  }

  /** Whether it has ended, or is being ended. */
  get closed(): boolean {
    return !this.#core.child.running;
  }

  /** False between the events `unresponsive` and `responsive`. */
  get responsive(): boolean {
    return this.#core.watchdog.responsive;
  }

  /** Makes a zero-filled array in memory that this process, its kernels and its pages share. */
  async createBuffer<Elements extends TypedArray>(
    type: ArrayType<Elements>,
    length: number,
    options?: WaitOptions,
  ): Promise<SharedBuffer<Elements>> {
    return new SharedBuffer(await this.#core.compute.createBuffer(type, length, options));
  }

  /** Compiles a GLSL compute shader. */
  async createKernel(source: string, options?: KernelOptions): Promise<Kernel> {
    warnOfUnknown(options, { file: true, includes: true, ...WAIT_NAMES });
    return new Kernel(await this.#core.compute.createKernel(source, options));
  }

  /** Sends it a signal, and returns whether it was still there. If that ends it, its views report a crash. */
  kill(signal: NodeJS.Signals = "SIGTERM"): boolean {
    return this.#core.child.kill(checkSignal(signal, "SIGKILL"));
  }

  /** Ends it and empties its pages' views, with no crash. Resolves when it is gone. */
  close(): Promise<void> {
    return this.#core.child.close();
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
