// The web process's end of the control channel.
import { writeSync } from "node:fs";
import { Socket } from "node:net";
import { FROM_UI_FD, TO_UI_FD, type UiMessage, type WebMessage } from "../control.js";
import { decodeMessage, encodeMessage, MessageSplitter } from "../control-framing.js";

/** With the UI process gone there is nothing left to do, and nobody to tell. */
function exit(): never {
  process.exit(1);
}

/**
 * Blocks until the message is written. So what a page logs just before it hangs or crashes still arrives,
 * and a page that talks faster than the UI process listens is slowed down.
 */
export function sendToUi(message: WebMessage): void {
  const bytes = encodeMessage(message);
  try {
    for (let sent = 0; sent < bytes.length; ) sent += writeSync(TO_UI_FD, bytes, sent);
  } catch {
    exit();
  }
}

export function listenToUi(onMessage: (message: UiMessage) => void): void {
  const splitter = new MessageSplitter();
  new Socket({ fd: FROM_UI_FD, readable: true, writable: false })
    .on("data", (chunk: Buffer) => {
      splitter.push(chunk);
      for (let next = splitter.next(); next; next = splitter.next())
        onMessage(decodeMessage(next) as UiMessage);
    })
    .on("error", exit)
    .on("end", exit);
}
