// The private cores behind public objects, for tests that play a host or look inside the compositor.
import { uiProcesses, views, webProcesses, windows } from "../../src/ui-process/api/cores.js";

export const coreOf = (facade) =>
  [uiProcesses, windows, views, webProcesses].find((pairs) => pairs.has(facade)).coreOf(facade);

export const stageOf = (ui) => coreOf(ui).stage;

/** What the host reports a window's input to. */
export const inputOf = (window) => coreOf(window.ui).input.sinks.get(coreOf(window));
