import type { WebMessage } from "../../control.js";
import { stderr, stdout } from "./terminal.js";

/** What a page says goes to the terminal unless somebody listens for it. */
export function printUnheard(
  speaker: string,
  message: Extract<WebMessage, { type: "console" | "uncaught" }>,
): void {
  if (message.type === "uncaught")
    stderr.print(`${speaker}: uncaught ${message.error.stack ?? message.error.message}\n`);
  else (message.level === "warn" || message.level === "error" ? stderr : stdout).print(`${message.text}\n`);
}
