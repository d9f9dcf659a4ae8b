// Pages in one process share its globals, so each task carries the page that it works for.
import { AsyncLocalStorage } from "node:async_hooks";
import type { Page } from "./page.js";

const storage = new AsyncLocalStorage<Page>();

export function currentPage(): Page | undefined {
  return storage.getStore();
}

/** Runs `task`, and whatever it starts, for `page`. */
export function runFor<Result>(page: Page, task: () => Result): Result {
  return storage.run(page, task);
}

/** For a global that means nothing outside a page. */
export function needPage(): Page {
  const page = currentPage();
  if (!page) throw new Error("This code runs for no page, so it has no window or document.");
  return page;
}
