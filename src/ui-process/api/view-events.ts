import type { Crash } from "../../crash.js";
import type { MullionError } from "../../errors.js";
import type { ProtocolProblem } from "../diagnostics/protocol-watch.js";
import type { ViewInputEvents } from "../stage/input-events.js";
import type { App } from "./app.js";
import type { ConsoleMessage, Page } from "./page.js";
import type { WebProcess } from "./web-process.js";

/** The events of a view. */
export interface ViewEvents extends ViewInputEvents {
  /** The process that drew in the view ended unasked. */
  crash: [crash: Crash];
  /** A program has taken the view. */
  run: [app: App];
  /** A connection of its program was ended for a protocol error, or for a rule of `strict`. */
  protocolerror: [problem: ProtocolProblem, app: App];
  /** The process of its page has stopped answering. */
  unresponsive: [process: WebProcess];
  /** That process answers again. */
  responsive: [process: WebProcess];
  /** A page has taken the view: by a call, a restart or a watched file. */
  load: [page: Page];
  /** A restart, or a reload for a watched file, has failed. With no listener it is printed. */
  loaderror: [error: MullionError];
  /** A page called `page.postMessage`. This and the next two are heard here while the page loads too. */
  message: [data: unknown, page: Page];
  /** A page wrote to its console. */
  console: [message: ConsoleMessage, page: Page];
  /** A page threw outside a call. */
  pageerror: [error: MullionError, page: Page];
  /** New content of the view was composited. */
  frame: [];
  /** Its bounds, scale, visibility, look, group or window changed. */
  layout: [];
  /** It has closed, and the processes that only it used are gone. */
  close: [];
}
