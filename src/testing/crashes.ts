// Which ends of a program fail a test.
import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { type App, ProcessExitedError, type UIProcess, type View } from "../index.js";
import { describeProblem } from "./problems.js";
import { followViews } from "./report/evidence.js";
import { watchCalls } from "./watch-calls.js";

const LAST_LINES = 20;
const LAST_WORDS_MS = 200;
const EXIT_PATIENCE_MS = 3000;

/** For each open fixture, what this thread has signalled. */
const senders = new Set<Set<string>>();
let restoreKill = (): void => {};

/**
 * Calls `fail` when a program crashes or is disconnected, unless the test has caused or expects it. Returns a
 * function that waits for the cases that are still open.
 */
export function watchForCrashes(ui: UIProcess, fail: (error: Error) => void): () => Promise<unknown> {
  const sent = noteSignals(ui);
  const judging: Promise<void>[] = [];
  followViews(ui, (view) => {
    let app: App | undefined;
    // A test that waits for a frame is told by that wait, and may be expecting it to fail.
    let [waits, isTold] = [0, false];
    const count = async (call: () => unknown): Promise<unknown> => {
      waits++;
      try {
        return await call();
      } catch (error) {
        isTold ||= error instanceof ProcessExitedError;
        throw error;
      } finally {
        waits--;
      }
    };
    const judge = async (program: App, what: string): Promise<void> => {
      // The program's last words, and its exit, come a moment after its disconnection.
      await Promise.race([
        program.exited,
        sleep(waits > 0 ? EXIT_PATIENCE_MS : LAST_WORDS_MS, 0, { ref: false }),
      ]);
      await new Promise(setImmediate);
      if (!isTold) fail(failureOf(program, what));
    };
    watchCalls(view, ["nextFrame"], count);
    view.on("run", (started) => {
      [app, isTold] = [started, false];
      watchCalls(started, ["firstFrame"], count);
    });
    view.on("load", () => {
      app = undefined;
    });
    // These go first, since a listener that was added with `once` is gone when it has been called.
    view.prependListener("crash", ({ reason, signal }) => {
      if (!app || isHeard(view, "crash") || sent.has(`${app.pid} ${signal}`)) return;
      judging.push(judge(app, `was ${reason}, which the test did not send.`));
    });
    view.prependListener("protocolerror", (problem, program) => {
      // A test may itself be a client of the program's display.
      if (isHeard(view, "crash") || isHeard(view, "protocolerror") || problem.pid === process.pid) return;
      judging.push(judge(program, `was disconnected.\n${describeProblem(problem)}`));
    });
  });
  return () => Promise.all(judging);
}

function isHeard(view: View, event: "crash" | "protocolerror"): boolean {
  return view.listenerCount(event) > 1;
}

function failureOf({ command, pid, output }: App, what: string): Error {
  const lines = output.trimEnd().split("\n").slice(-LAST_LINES).join("\n");
  return new ProcessExitedError(
    `${command} (pid ${pid}) ${what}\n${lines ? `The end of its output:\n${lines.replace(/^/gm, "  ")}` : "It wrote nothing."}\n` +
      `If the test expects this, listen for the view's "crash" event, or set failOnCrash: false.`,
  );
}

/**
 * A process's status does not tell who signalled it. Every way for a test to do so ends in `process.kill`, so
 * that is wrapped for as long as a fixture is open.
 */
function noteSignals(ui: UIProcess): Set<string> {
  const sent = new Set<string>();
  if (senders.size === 0) {
    const { kill } = process;
    const noting: typeof kill = (pid, signal = "SIGTERM") => {
      const names = Object.entries(constants.signals).filter((entry) => entry.includes(signal));
      for (const each of senders) for (const [name] of names) each.add(`${Math.abs(pid)} ${name}`);
      return kill.call(process, pid, signal);
    };
    process.kill = noting;
    restoreKill = () => {
      if (process.kill === noting) process.kill = kill;
    };
  }
  senders.add(sent);
  ui.once("close", () => {
    senders.delete(sent);
    if (senders.size === 0) restoreKill();
  });
  return sent;
}
