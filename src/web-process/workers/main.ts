// The entry point of a worker's thread.
import { constants, getPriority, setPriority } from "node:os";
import { pathToFileURL } from "node:url";
import { parentPort, receiveMessageOnPort, type Transferable, workerData } from "node:worker_threads";
import { FileError } from "../../errors.js";
import { decodeText } from "../../text-file.js";
import { installCommonGlobals } from "../browser/common-globals.js";
import { installConsole, reportUncaughtErrors } from "../browser/console.js";
import { askForForeignBlobs } from "../browser/fetch.js";
import { setThreadScope } from "../browser/scope.js";
import { PageFonts } from "../canvas/fonts.js";
import { WebGlContexts } from "../canvas/webgl-contexts.js";
import { PageEventTarget } from "../dom/event-target.js";
import { reportOf } from "../error-report.js";
import { type Device, openDevice } from "../gl/device.js";
import { PendingWork } from "../page/pending-work.js";
import { runClassicScript } from "../scenes/classic-script.js";
import { ModuleGraph } from "../scenes/module-graph.js";
import { askForHiddenFiles } from "../scenes/scene-files.js";
import { urlOf } from "../scenes/specifiers.js";
import {
  ANSWERS,
  BACKLOG,
  type Envelope,
  eventOf,
  type FromWorker,
  MOST_BACKLOG,
  send,
  type WorkerStart,
  weightOf,
} from "./messages.js";

/** Linux gives a thread this many times less of a busy processor for each step of its nice value. */
const NICE_STEP = 1.25;

const { url, pageUrl, site, name, isModule, strict, rank, node, answers, counts }: WorkerStart = workerData;
const base = /^(blob|data):/.test(url) ? pageUrl : url;
const events = new PageEventTarget();
const modules = new ModuleGraph((path) => tell({ type: "source", path }), site);
let device: Device | undefined;

function tell(message: FromWorker, transfer: Transferable[] = []): void {
  for (
    let ahead = Atomics.load(counts, BACKLOG);
    ahead >= MOST_BACKLOG;
    ahead = Atomics.load(counts, BACKLOG)
  )
    Atomics.wait(counts, BACKLOG, ahead);
  parentPort?.postMessage(message, transfer);
  Atomics.add(counts, BACKLOG, weightOf(message));
}

/** It blocks, as `importScripts` must. */
function readThroughPage(address: string): Uint8Array {
  const answered = Atomics.load(counts, ANSWERS);
  tell({ type: "read", url: address });
  while (Atomics.load(counts, ANSWERS) === answered) Atomics.wait(counts, ANSWERS, answered);
  const answer: Uint8Array | string = receiveMessageOnPort(answers)?.message;
  if (typeof answer === "string") throw new FileError(answer);
  return answer;
}

function installGlobals(): void {
  const contexts = new WebGlContexts(() => {
    device ??= openDevice({ node });
    return { device, strict, onWarning: console.warn, onShaderError: console.error };
  });
  setThreadScope({ url: base, site, work: new PendingWork(), contexts, closed: false });
  askForHiddenFiles(async (path) => readThroughPage(pathToFileURL(path).href));
  askForForeignBlobs(async (address) => readThroughPage(address));
  installConsole((level, text) => tell({ type: "console", level, text }));
  installCommonGlobals();
  // Emscripten's code would otherwise take this for Node and look for `require`.
  Object.assign(process, { type: "renderer" });
  for (const handler of ["onmessage", "onerror"]) {
    const set = (value: unknown): boolean => Reflect.set(events, handler, value);
    Object.defineProperty(globalThis, handler, {
      get: () => Reflect.get(events, handler),
      set,
      configurable: true,
    });
  }
  Object.assign(globalThis, {
    name,
    location: new URL(url),
    fonts: new PageFonts(),
    WorkerGlobalScope: Object.defineProperty(() => {}, Symbol.hasInstance, {
      value: (each: unknown) => each === globalThis,
    }),
    addEventListener: events.addEventListener.bind(events),
    removeEventListener: events.removeEventListener.bind(events),
    dispatchEvent: events.dispatchEvent.bind(events),
    postMessage: (data: unknown, transfer?: Parameters<typeof send>[1]) =>
      send(data, transfer, (envelope, list) => tell({ type: "message", envelope }, list)),
    importScripts(...scripts: string[]) {
      for (const { href } of scripts.map((script) => new URL(script, base)))
        runClassicScript(decodeText(readThroughPage(href)), href, modules);
    },
    close: () => setImmediate(() => process.exit()),
  });
}

async function prepare(): Promise<() => unknown> {
  if (isModule) return modules.link(modules.fetch(url));
  const { bytes, name: found } = await modules.read(url);
  return () => runClassicScript(decodeText(bytes), urlOf(found), modules);
}

const report = (error: unknown): void => tell({ type: "error", error: reportOf(error) });

// The nth worker gets an nth of a thread's share, so all of them together cannot starve the UI process.
const nice = getPriority() + Math.round(Math.log(rank) / Math.log(NICE_STEP));
setPriority(Math.min(nice, constants.priority.PRIORITY_LOW));
installGlobals();
reportUncaughtErrors(report);
try {
  const run = await prepare();
  (async () => run())().catch(report);
  // Until now the page's messages have waited.
  parentPort?.on("message", (envelope: Envelope) => events.dispatchEvent(eventOf(envelope)));
  tell({ type: "started" });
} catch (error) {
  report(error);
}
