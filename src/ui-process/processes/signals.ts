import { constants } from "node:os";
import { invalid } from "../../check.js";

/** @param example For the error's message. */
export function checkSignal(signal: NodeJS.Signals, example: NodeJS.Signals): NodeJS.Signals {
  if (isSignal(signal)) return signal;
  throw invalid("The signal", `a name such as "${example}"`, signal);
}

/** Real-time signals have no name in Node. */
export function signalNumbered(number: number): NodeJS.Signals | undefined {
  return Object.keys(constants.signals)
    .filter(isSignal)
    .find((name) => constants.signals[name] === number);
}

/** False if the process has gone. */
export function signalProcess(pid: number, signal: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

function isSignal(name: unknown): name is NodeJS.Signals {
  return typeof name === "string" && Object.hasOwn(constants.signals, name);
}
