import type { Request, TransportName, WebMessage } from "../../control.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import type { Listeners } from "../../listeners.js";
import type { Surface } from "../compositor/surface.js";
import { ComputeClient } from "../compute/client.js";
import { printUnheard } from "./page-console.js";
import type { PassedOver, WebProcessOptions } from "./process-options.js";
import type { Started } from "./start-up.js";
import { Watchdog } from "./watchdog.js";
import type { WebChild } from "./web-child.js";

/** A page drew the `frame`th buffer of its surface, counting from 1, between two monotonic times. */
export interface PageDraw {
  readonly surface: Surface;
  readonly frame: number;
  readonly start: number;
  readonly end: number;
}

const DEFAULT_PATIENCE_MS = 5000;

/** What lies behind a WebProcess: a child that has started, its kernels, and the pages that its messages go to. */
export class WebProcessCore {
  readonly child: WebChild;
  readonly transport: TransportName;
  readonly passedOver: readonly PassedOver[];
  readonly driver: DriverInfo;
  readonly compute: ComputeClient;
  readonly watchdog: Watchdog;
  /** By id, and those that are loading too. */
  readonly pages = new Map<number, { receive(message: WebMessage): void }>();
  /** It was started for a load, and so is closed with the last of its pages. */
  endsWithPages = false;

  constructor(
    { child, transport, passedOver, driver }: Started,
    readonly options: WebProcessOptions,
    readonly onDraw: Listeners<[PageDraw]>,
  ) {
    this.child = child;
    this.transport = transport;
    this.passedOver = passedOver;
    this.driver = driver;
    this.compute = new ComputeClient({
      limits: driver.limits,
      request: (request) => this.request({ kind: "compute", request }),
      offerMemory: (fd, size) => child.grant.offerMemory(fd, size),
      explain: () => this.explain(),
    });
    const patience = options.unresponsiveAfter ?? DEFAULT_PATIENCE_MS;
    this.watchdog = new Watchdog(patience, () => child.request({ kind: "ping" }));
    child.onMessage.add((message) => this.#receive(message));
    child.onExit.add(() => {
      this.watchdog.stop();
      this.compute.close();
    });
  }

  get pid(): number {
    return this.child.pid;
  }

  request(request: Request): Promise<unknown> {
    this.watchdog.poke();
    return this.child.request(request);
  }

  /** Says what may keep it from answering. */
  explain(): string {
    const { exit, stopped, lastErrors } = this.child;
    if (exit) return exit.error.message;
    const state = stopped
      ? "is stopped by a signal"
      : this.watchdog.responsive
        ? "is running"
        : "is unresponsive";
    return `web process ${this.pid} ${state}${lastErrors && `, and its last output was: ${lastErrors}`}`;
  }

  #receive(message: WebMessage): void {
    if ("page" in message && message.page !== undefined) this.pages.get(message.page)?.receive(message);
    else if (message.type === "console" || message.type === "uncaught") {
      const [only, ...others] = this.pages.values();
      if (only && others.length === 0) only.receive(message);
      else printUnheard(`web process ${this.pid}`, message);
    }
  }
}
