// What the kit needs of a test runner, and how each of them gives it.
import { AsyncResource } from "node:async_hooks";
import { basename } from "node:path";
import type { RunnerTask } from "vitest";
import { messageOf } from "../errors.js";
import { titlesOf } from "./reference-names.js";

/** What a runner passes to a test: node:test's context has `after`, and vitest's has `onTestFinished`. */
export type RunnerContext =
  { after(cleanUp: () => Promise<void>): void } | { onTestFinished(cleanUp: () => Promise<void>): void };

/** The test that a fixture serves. */
export interface RunningTest {
  /** The name of its file, and its titles from the outermost in. */
  readonly file: string;
  readonly titles: readonly string[];
  /** What it has failed with so far. */
  errors(): string[];
  /** Ends it now with an error. False if this runner gives no way to. */
  interrupt(error: Error): boolean;
  /** Points from its failure to its report. */
  announce(text: string): void;
}

/** The parts of the two runners' contexts that we read. */
interface KnownContext {
  readonly task?: RunnerTask;
  readonly signal?: AbortSignal;
  readonly name?: string;
  readonly fullName?: string;
  readonly error?: unknown;
}

export function runningTest(context: object | undefined): RunningTest {
  const known: KnownContext = context ?? {};
  if (known.task) return underVitest(known.task, known.signal);
  const scope = new AsyncResource("MullionTest");
  const isNodeTest = "diagnostic" in known;
  return {
    file: basename(process.argv[1] ?? "test"),
    titles: [known.fullName ?? known.name ?? "test"],
    errors: () => (known.error ? [stackOf(known.error)] : []),
    interrupt(error) {
      if (!isNodeTest || known.signal?.aborted) return false;
      // node:test fails the test in whose scope an exception goes uncaught.
      scope.runInAsyncScope(() =>
        process.nextTick(() => {
          throw error;
        }),
      );
      return true;
    },
    announce: (text) => void process.stderr.write(`mullion: ${text}\n`),
  };
}

function underVitest(task: RunnerTask, signal: AbortSignal | undefined): RunningTest {
  // An earlier attempt's errors stay in the list.
  const earlier = task.result?.errors?.length ?? 0;
  const own = (): { message: string; stack?: string | undefined }[] =>
    task.result?.errors?.slice(earlier) ?? [];
  return {
    file: basename(task.file.filepath),
    titles: titlesOf(task),
    errors: () => (task.type === "test" && task.fails ? [] : own().map(({ message }) => message)),
    interrupt(error) {
      if (!signal || signal.aborted || task.result?.state !== "run") return false;
      // Vitest rejects a test with its signal's reason when it hears this, but keeps the controller to itself.
      Object.defineProperty(signal, "reason", { value: error, configurable: true });
      signal.dispatchEvent(new Event("abort"));
      Reflect.deleteProperty(signal, "reason");
      return true;
    },
    announce(text) {
      const [first] = own();
      if (!first) return void process.stderr.write(`mullion: ${text}\n`);
      // Some reporters print the message, and others the stack.
      first.stack = first.stack?.replace(first.message, (message) => `${message}\n${text}`);
      first.message += `\n${text}`;
    },
  };
}

/** node:test wraps what a test throws. */
function stackOf(error: unknown): string {
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  return (cause instanceof Error && cause.stack) || messageOf(cause);
}
