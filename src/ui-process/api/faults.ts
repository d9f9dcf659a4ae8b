import { setTimeout as sleep } from "node:timers/promises";
import { checkChoice, checkInteger, invalid } from "../../check.js";
import { TRANSPORT_NAMES, type TransportName } from "../../control.js";
import { InvalidStateError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import { perObject } from "../../per-object.js";
import { warnOfUnknown } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions, waitFor } from "../../wait.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import type { Runtime } from "../content/runtime.js";
import { pidOf, surfacesIn } from "../diagnostics/clients.js";
import { checkSignal } from "../processes/signals.js";
import type { StageView } from "../stage/stage-view.js";
import { uiProcesses, views } from "./cores.js";
import type { UIProcess } from "./ui-process.js";
import { View } from "./view.js";
import { Window } from "./window.js";

/** A fault that lasts until it is ended, or until the UI process closes. */
export interface Fault extends Disposable {
  /** Undoes the fault. */
  end(): void;
}

/** A web process, a program, or a view, which stands for the processes that draw in it. */
export type FaultTarget = View | { kill(signal: NodeJS.Signals): unknown };

/** Options for resizing a view many times in a row. */
export interface ResizeStormOptions extends WaitOptions {
  /** How many sizes to go through. 100 by default. */
  count?: number | undefined;
}

export const faultsOf = perObject((ui: UIProcess) => new Faults(ui));

/** Makes things go wrong on purpose. Get it from `ui.faults()`. */
export class Faults {
  readonly #runtime: Runtime;
  /** Each with what it acts on, since two faults of one kind on one thing must both end to undo it. */
  readonly #active = new Map<Fault, { readonly kind: string; readonly subject: unknown }>();

  /** @internal */
  constructor(ui: UIProcess) {
    this.#runtime = uiProcesses.coreOf(ui);
    this.#runtime.stage.onClose.add(() => this.endAll());
  }

  /** Sends a signal, by default SIGKILL. */
  kill(target: FaultTarget, signal: NodeJS.Signals = "SIGKILL"): void {
    checkSignal(signal, "SIGSEGV");
    this.#signaller(target)(signal);
  }

  /** Stops a process, as a debugger or a deadlock would. */
  pause(target: FaultTarget): Fault {
    const send = this.#signaller(target);
    send("SIGSTOP");
    return this.#begin("pause", target, () => send("SIGCONT"));
  }

  /** Gives the view's surfaces no frame callbacks, although they are shown. */
  withholdFrames(view: View): Fault {
    return this.#begin("frames", Symbol(), this.#checkView(view).withholdFrames());
  }

  /** Keeps every buffer that the view shows from now on, as a slow host would. */
  withholdReleases(view: View): Fault {
    const core = this.#checkView(view);
    const held = new Set<PixelBuffer>();
    const hold = (): void => {
      for (const { buffer } of surfacesIn(core)) {
        if (!buffer || held.has(buffer)) continue;
        buffer.lock();
        held.add(buffer);
      }
    };
    const stop = core.onUpdate.add(hold);
    hold();
    return this.#begin("releases", held, () => {
      stop();
      for (const buffer of held) buffer.unlock();
    });
  }

  /** Sets a window's scale, as moving it to another screen would. */
  changeScale(window: Window, scale: number): Fault {
    if (!(window instanceof Window)) throw invalid("The window", "a Window", window);
    const before = window.scale;
    window.scale = scale;
    return this.#begin("scale", Symbol(), () => {
      if (!window.closed) window.scale = before;
    });
  }

  /** Makes the web processes that start from now on pass over a transport, as if it did not work here. */
  refuseTransport(name: TransportName): Fault {
    const { refusedTransports } = this.#runtime.webProcesses;
    refusedTransports.add(checkChoice("The transport", name, TRANSPORT_NAMES));
    return this.#begin("transport", name, () => refusedTransports.delete(name));
  }

  /** Resizes it many times without waiting for frames, through the same sizes on every run, and then back. */
  resizeStorm(target: View | Window, options: ResizeStormOptions = {}): Promise<void> {
    warnOfUnknown(options, { count: true, ...WAIT_NAMES });
    return waitFor("a storm of resizes to end", options, async (givenUp) => {
      const count = checkInteger("count", options.count ?? 100, 1, 1_000_000);
      const { size, resize, restore } = this.#resizer(target);
      try {
        for (let index = 1; index <= count && !givenUp.aborted; index++) {
          resize(stormSize(size, index));
          await sleep(1);
        }
      } finally {
        if (!target.closed) restore();
      }
    });
  }

  /** Ends every fault that is still going on, the latest first. */
  endAll(): void {
    for (const fault of [...this.#active.keys()].reverse()) fault.end();
  }

  #begin(kind: string, subject: unknown, undo: () => void): Fault {
    const end = (): void => {
      if (!this.#active.delete(fault)) return;
      if (![...this.#active.values()].some((other) => other.kind === kind && other.subject === subject))
        undo();
    };
    const fault: Fault = { end, [Symbol.dispose]: end };
    this.#active.set(fault, { kind, subject });
    return fault;
  }

  #checkView(view: View): StageView {
    if (!(view instanceof View) || uiProcesses.coreOf(view.ui) !== this.#runtime)
      throw invalid("The view", "one of the same UI process", view);
    const core = views.coreOf(view);
    core.assertOpen();
    return core;
  }

  #signaller(target: FaultTarget): (signal: NodeJS.Signals) => void {
    if (!(target instanceof View)) {
      if (typeof target?.kill === "function") return (signal) => target.kill(signal);
      throw invalid("The target", "a view, a web process (page.process) or a program", target);
    }
    const clients = [...new Set(surfacesIn(this.#checkView(target)).map(({ client }) => client))];
    // A pid of zero, which a client in another namespace has, would signal our whole process group.
    const others = clients.filter((client) => ![0, process.pid].includes(pidOf(this.#runtime, client)));
    if (others.length === 0) {
      throw new InvalidStateError(
        `No other process draws in ${views.coreOf(target).explain()}. Wait for its first frame, or pass the process itself.`,
      );
    }
    return (signal) => {
      for (const client of others) if (client.connected) signalIfAlive(pidOf(this.#runtime, client), signal);
    };
  }

  #resizer(target: View | Window): { size: Size; resize(size: Size): void; restore(): void } {
    if (target instanceof Window) {
      const size = { width: target.width, height: target.height };
      const resize = ({ width, height }: Size): void => target.resize(width, height);
      return { size, resize, restore: () => resize(size) };
    }
    const { bounds, tiled } = this.#checkView(target);
    return {
      size: bounds,
      resize: (size) => target.setBounds(size),
      restore: () => target.setBounds(tiled ? null : bounds),
    };
  }
}

/** From one pixel up to the full size. Multiples of irrational numbers spread evenly and never repeat. */
function stormSize({ width, height }: Size, index: number): Size {
  return {
    width: Math.ceil(width * ((index * Math.SQRT2) % 1)),
    height: Math.ceil(height * ((index * Math.E) % 1)),
  };
}

function signalIfAlive(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (!(error instanceof Error && "code" in error && error.code === "ESRCH")) throw error;
  }
}
