import { fstatSync } from "node:fs";
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkNumber,
  checkObject,
  invalid,
} from "../../../check.js";
import type { WaitOptions } from "../../../wait.js";
import { LIMITS } from "../../compositor/limits.js";
import type { AppLayout } from "./arrangement.js";
import type { ProgramStreams } from "./program.js";

/** A monitor for a program. */
export interface OutputOptions {
  /** In the view's logical pixels. */
  readonly width: number;
  /** In the view's logical pixels. */
  readonly height: number;
  /** The scale that the program is told to draw at there. By default the window's. */
  readonly scale?: number | undefined;
}

/** Options for running a program in a view. */
export interface RunOptions extends WaitOptions {
  /** Added to the UI process's environment. Undefined removes a variable. */
  env?: Readonly<Record<string, string | undefined>> | undefined;
  /** The program's working folder. Ours by default. */
  cwd?: string | URL | undefined;
  /**
   * "ignore", the default, keeps only the end of stderr, for error messages. "inherit" shares our own
   * streams. "pipe" gives `app.stdin`, `app.stdout` and `app.stderr`, and the last two must be read.
   * "pipe-output" gives those two, and shares our stdin.
   */
  stdio?: ProgramStreams | undefined;
  /** Open file descriptors of ours, from 3 up, that the program gets under the same numbers. */
  descriptors?: readonly number[] | undefined;
  /** "tiled", the default, makes the windows fill the view. "floating" lets each choose its size. */
  layout?: AppLayout | undefined;
  /**
   * Its monitors, side by side from the view's top left corner. Make the view large enough to show them all. By
   * default it has one, which is the view.
   */
  outputs?: readonly OutputOptions[] | undefined;
  /** Gives the program a `DISPLAY` too, served by an Xwayland that starts at the first connection. */
  x11?: boolean | undefined;
  /** Whether the view goes on showing the program's last picture once its windows are gone. */
  keepLastFrame?: boolean | undefined;
  /** Gives the program a private session bus and accessibility bus, which locators need. */
  accessibility?: boolean | undefined;
  /**
   * Holds the program to the rules that Weston, Mutter or KWin enforce and Mullion does not. True disconnects it
   * for the first that it breaks, and "report" only lists them in `app.problems`. By default the UI process's.
   */
  strict?: boolean | "report" | undefined;
  /**
   * Treats the program as awkwardly as the protocol allows: releases come late, out of order or at once, frame
   * callbacks pause, and its size, scale and focus change. By default the UI process's, or true if there is a `seed`.
   */
  perturb?: boolean | undefined;
  /** Fixes the schedule of `perturb`. By default the UI process's, or else a random one. */
  seed?: number | undefined;
  /** Keeps `app.messages`, and stdout in `app.output`. By default the UI process's. */
  history?: boolean | undefined;
  /** Called with the program's private folder before it starts. What it returns is added to `env`. */
  prepare?: ((folder: string) => Readonly<Record<string, string>> | undefined) | undefined;
}

/** The options that a UI process may set for all its programs. */
export type RunDefaults = Pick<RunOptions, "strict" | "history" | "perturb" | "seed">;

export function checkRun(command: string, args: readonly string[], options: RunOptions): void {
  if (!isText(command) || command === "") throw invalid("The command", "a program's name or path", command);
  if (!Array.isArray(args) || !args.every(isText))
    throw invalid("The arguments", "an array of strings", args);
  const { env = {}, cwd = "", stdio = "ignore", layout = "tiled", keepLastFrame = false } = options;
  checkObject("env", env);
  for (const [name, value] of Object.entries(env)) {
    if (!/^[^=\0]+$/.test(name)) throw invalid("A name in env", "that of a variable", name);
    if (value !== undefined && !isText(value)) throw invalid(`env.${name}`, "a string", value);
  }
  if (cwd instanceof URL ? cwd.protocol !== "file:" : !isText(cwd)) throw invalid("cwd", "a path", cwd);
  checkChoice("stdio", stdio, ["ignore", "inherit", "pipe", "pipe-output"]);
  const { descriptors = [] } = options;
  if (!Array.isArray(descriptors) || !descriptors.every(isOpenDescriptor))
    throw invalid("descriptors", "an array of open file descriptors, each 3 or more", descriptors);
  checkChoice("layout", layout, ["tiled", "floating"]);
  if (options.outputs !== undefined) checkOutputs(options.outputs, (index) => `outputs[${index}]`);
  checkBoolean("keepLastFrame", keepLastFrame);
  const { accessibility = false, x11 = false, prepare } = options;
  checkBoolean("x11", x11);
  checkBoolean("accessibility", accessibility);
  checkRunDefaults(options);
  if (prepare !== undefined && typeof prepare !== "function") throw invalid("prepare", "a function", prepare);
}

export function checkRunDefaults({
  strict = false,
  history = false,
  perturb = false,
  seed = 0,
}: RunDefaults): void {
  if (![true, false, "report"].includes(strict)) throw invalid("strict", 'true, false or "report"', strict);
  checkBoolean("history", history);
  checkBoolean("perturb", perturb);
  checkInteger("seed", seed, 0, Number.MAX_SAFE_INTEGER);
}

/** @param nameOf What messages call the one at an index. */
export function checkOutputs(outputs: readonly OutputOptions[], nameOf: (index: number) => string): void {
  if (!Array.isArray(outputs)) throw invalid("outputs", "an array of { width, height, scale }", outputs);
  checkInteger("The number of outputs", outputs.length, 1, LIMITS.outputs);
  let total = 0;
  for (const [index, output] of outputs.entries()) {
    const name = nameOf(index);
    checkObject(name, output, "an object with a width and a height");
    total += checkInteger(`${name}'s width`, output.width, 1, LIMITS.size);
    checkInteger(`${name}'s height`, output.height, 1, LIMITS.size);
    if (output.scale !== undefined) checkNumber(`${name}'s scale`, output.scale, 0.25, 8);
  }
  checkInteger("The width of all outputs together", total, 1, LIMITS.size);
}

function isText(value: unknown): boolean {
  return typeof value === "string" && !value.includes("\0");
}

function isOpenDescriptor(fd: number): boolean {
  try {
    return fd > 2 && Boolean(fstatSync(fd));
  } catch {
    return false;
  }
}
