import { Input } from "../input/input.js";
import { WindowInput } from "../input/window-input.js";
import { WebProcesses } from "../processes/web-processes.js";
import type { Stage } from "../stage/stage.js";
import { StageWindow, type StageWindowOptions } from "../stage/stage-window.js";
import type { RunDefaults } from "./programs/run-options.js";

/** What lies behind a UIProcess: its stage, the input that goes to it, and the web processes that draw on it. */
export class Runtime {
  readonly input: Input;
  readonly webProcesses: WebProcesses;

  constructor(
    readonly stage: Stage,
    readonly runDefaults: RunDefaults,
  ) {
    this.input = new Input(stage);
    this.webProcesses = new WebProcesses(stage);
  }

  /** `wrap` makes the window's public object, in the task in which the window joins the stage. */
  openWindow<Wrapped>(options: StageWindowOptions, wrap: (window: StageWindow) => Wrapped): Promise<Wrapped> {
    const input = new WindowInput(this.input);
    return StageWindow.open(this.stage, options, input, (window) => {
      input.attach(window);
      return wrap(window);
    });
  }
}
