import type { Budget } from "../../../budget.js";
import { Buses } from "../../accessibility/buses.js";
import { Finder } from "../../accessibility/finder.js";
import type { ProgramScreen } from "../../accessibility/screen.js";
import type { Environment } from "./environment.js";
import { createPrivateFolder } from "./private-folder.js";
import { Program } from "./program.js";

/** The running buses of a program that was asked for `accessibility`. */
export interface ProgramBuses {
  readonly env: Environment;
  finderFor(screen: ProgramScreen): Finder;
  close(): Promise<void>;
}

/** Each daemon runs under the reaper, as a program does. */
export async function startBuses(
  env: NodeJS.ProcessEnv,
  budget: Budget,
  givenUp: AbortSignal,
): Promise<ProgramBuses> {
  const folder = createPrivateFolder(env);
  const buses = new Buses({
    folder,
    env,
    budget,
    launch: (command, args, env) => new Program(command, args, { env, cwd: folder, stdio: "pipe", folder }),
  });
  const close = (): Promise<void> => buses.close();
  givenUp.addEventListener("abort", close);
  try {
    const bus = await buses.start();
    givenUp.throwIfAborted();
    return { env: buses.env, finderFor: (screen) => new Finder(screen, bus), close };
  } catch (error) {
    await close();
    throw error;
  }
}
