// Pages in one process share its globals, so each task carries the page that it works for.
import { AsyncLocalStorage } from "node:async_hooks";
import type { WebPage } from "./page.js";

const storage = new AsyncLocalStorage<WebPage>();

export function currentPage(): WebPage | undefined {
  return storage.getStore();
}

/** Runs `task`, and whatever it starts, for `page`. */
export function runFor<Result>(page: WebPage, task: () => Result): Result {
  return storage.run(page, task);
}

/** For a global that means nothing outside a page. */
export function needPage(): WebPage {
  const page = currentPage();
  if (!page) throw new Error("This code runs for no page, so it has no window or document.");
  return page;
}
