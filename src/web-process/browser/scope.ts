import type { WebGlContexts } from "../canvas/webgl-contexts.js";
import { currentPage } from "../page/current-page.js";
import type { PendingWork } from "../page/pending-work.js";

/** What code runs for: a page, or a worker. */
export interface Scope {
  /** Relative URLs start from here. */
  readonly url: string;
  /** The folder that a web server would serve as "/", if the page is an HTML file. */
  readonly site: string | undefined;
  readonly work: PendingWork;
  readonly contexts: WebGlContexts;
  readonly closed: boolean;
}

let threadScope: Scope | undefined;

/** A worker has its thread to itself. */
export function setThreadScope(scope: Scope): void {
  threadScope = scope;
}

export function currentScope(): Scope | undefined {
  return threadScope ?? currentPage();
}

export function needScope(): Scope {
  const scope = currentScope();
  if (!scope) throw new Error("This code runs for no page.");
  return scope;
}
