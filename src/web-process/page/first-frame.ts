// Decides when a page has loaded. Until then no view shows it and no clock ticks for it, so its animation
// frames are run from here.
import { setImmediate as endOfTask, setTimeout as sleep } from "node:timers/promises";
import { isObject } from "../../shape.js";
import type { PendingWork } from "./pending-work.js";

export interface LoadingPage {
  readonly work: PendingWork;
  readonly closed: boolean;
  readonly wantsFrame: boolean;
  readonly hasContext: boolean;
  readonly hasDrawn: boolean;
  readonly isScript: boolean;
  /** Whether it listens for messages or input. */
  readonly listens: boolean;
  /** The first error that nothing caught. */
  readonly uncaught: { readonly error: unknown } | undefined;
  /** Throws what a callback throws. */
  runEarlyFrame(): void;
  reportStage(stage: string): void;
}

const FRAME_MS = 16;
/** How long an async scene that has asked for a frame may take before it is thought to be awaiting it. */
const AWAITED_FRAME_MS = 500;
/** How long a scene that may be waiting for the UI process is given to draw from a timer... */
const TIMER_MS = 1000;
/** ...and how many more animation frames. */
const SPARE_FRAMES = 3;
/** A scene may start each load when the last one ends, for ever. */
const MOST_LOAD_ROUNDS = 32;

/** `running` is the result of the scene's function. */
export async function reachFirstFrame(page: LoadingPage, running: Promise<unknown>): Promise<void> {
  if ((await serveAwaitedFrames(page, running)) === "loops") return;
  await awaitLoads(page);
  // A script's listeners for `load` are its function.
  if (page.isScript && page.uncaught && !page.hasDrawn) throw page.uncaught.error;
  await runFrame(page);
  if (page.hasDrawn || page.closed) return;
  // Calls, messages and input come only after the load, so a scene may need that to end before it can draw.
  const hasMethods = isObject(await running);
  // A script has no way to say that it is still preparing, but then it mostly has no context yet.
  const mayBeWaiting = hasMethods || (page.listens && (page.hasContext || !page.isScript));
  await (mayBeWaiting ? offerTurns(page) : awaitDrawing(page));
}

async function offerTurns(page: LoadingPage): Promise<void> {
  for (let frame = 0; frame < SPARE_FRAMES && !page.hasDrawn && page.hasContext && page.wantsFrame; frame++)
    await runFrame(page);
  const deadline = Date.now() + TIMER_MS;
  while (!page.hasDrawn && page.hasContext && page.work.hasTimerWithin(TIMER_MS) && Date.now() < deadline) {
    await sleep(FRAME_MS);
    await runFrame(page);
  }
}

/** The UI process closes the page when the load times out. */
async function awaitDrawing(page: LoadingPage): Promise<void> {
  page.reportStage(
    page.hasContext ? "has not drawn" : "has not drawn: no canvas that could show has a context",
  );
  while (!page.hasDrawn && !page.closed) {
    if (page.uncaught) throw page.uncaught.error;
    await sleep(FRAME_MS);
    await runFrame(page);
  }
}

async function runFrame(page: LoadingPage): Promise<void> {
  page.runEarlyFrame();
  await endOfTask();
}

async function serveAwaitedFrames(
  page: LoadingPage,
  running: Promise<unknown>,
): Promise<"returned" | "loops"> {
  const returned = running.then(() => true);
  let patience = AWAITED_FRAME_MS;
  while (!page.closed && !(await Promise.race([returned, sleep(patience, false)]))) {
    if (!page.wantsFrame || page.work.loading) continue;
    patience = FRAME_MS;
    await runFrame(page);
    if (!page.hasDrawn || !page.wantsFrame) continue;
    // It may have thrown in that frame.
    await Promise.race([returned, endOfTask()]);
    return "loops";
  }
  return "returned";
}

/** As a browser's load event does, which also keeps a stepped run the same each time. */
async function awaitLoads(page: LoadingPage): Promise<void> {
  await endOfTask();
  if (page.work.loading) page.reportStage("is loading images or files");
  for (let round = 0; round < MOST_LOAD_ROUNDS && page.work.loading; round++) {
    await page.work.loaded();
    await endOfTask();
  }
}
