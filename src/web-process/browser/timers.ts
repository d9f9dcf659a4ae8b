// Ties timers to their page, so that a closed page's do not run on in a process that others share.
import timers from "node:timers";
import { currentPage } from "../page/current-page.js";

type Start = (callback: (...args: unknown[]) => void, delay?: number, ...args: unknown[]) => NodeJS.Timeout;

function tracked(start: Start, repeats: boolean): Start {
  const startForPage: Start = (callback, delay, ...args) => {
    const page = currentPage();
    if (!page || typeof callback !== "function") return start(callback, delay, ...args);
    const timer = start(() => {
      if (!repeats) page.work.timers.delete(timer);
      callback.apply(timer, args);
    }, delay);
    if (page.closed) timers.clearTimeout(timer);
    // Node's own libraries keep their housekeeping on timers that they unref at once.
    else queueMicrotask(() => timer.hasRef() || page.work.timers.delete(timer));
    page.work.timers.set(timer, delay ?? 0);
    return timer;
  };
  // util.promisify looks for a symbol on the function.
  return Object.defineProperties(startForPage, Object.getOwnPropertyDescriptors(start));
}

function clear(timer: NodeJS.Timeout | number | undefined): void {
  if (typeof timer === "object") currentPage()?.work.timers.delete(timer);
  timers.clearTimeout(timer);
}

export function installTimers(): void {
  Object.assign(globalThis, {
    setTimeout: tracked(timers.setTimeout, false),
    setInterval: tracked(timers.setInterval, true),
    clearTimeout: clear,
    clearInterval: clear,
  });
}
