// Moves a selection's text through the pipes that Wayland programs pass each other.
import { Socket } from "node:net";
import { ClosedError } from "../../errors.js";
import { system } from "../../system/system.js";
import type { TextSource } from "./host.js";
import { IncomingText } from "./incoming-text.js";
import { SELECTION_TIMEOUT_MS } from "./limits.js";

/** Best first. */
export const TEXT_TYPES = ["text/plain;charset=utf-8", "UTF8_STRING", "text/plain"];

/** Whoever a transfer is for. Its end breaks the transfer off. */
interface Owner {
  readonly onEnd: { add(listener: () => void): () => void };
}

/** `ask` hands the pipe's other end to the selection's owner. */
export function receiveText(owner: Owner, ask: (fd: number) => void): Promise<Buffer> {
  const [readEnd, writeEnd] = system().pipe();
  ask(writeEnd);
  system().close(writeEnd);
  const pipe = new Socket({ fd: readEnd, readable: true, writable: false });
  const text = new IncomingText(() => {
    stopWatching();
    pipe.destroy();
  });
  const stopWatching = owner.onEnd.add(() =>
    text.fail(new ClosedError("The connection to the selection's owner has ended.")),
  );
  pipe.on("data", (chunk) => text.add(chunk));
  pipe.on("end", () => text.end());
  pipe.on("error", (error) => text.fail(error));
  return text.bytes;
}

/** Borrows `fd`. The protocol has no way to report a failure: the reader just gets less. */
export function sendText(owner: Owner, fd: number, source: TextSource, done: () => void): void {
  const copy = system().duplicate(fd);
  let pipe: Socket;
  try {
    pipe = new Socket({ fd: copy, readable: false, writable: true });
  } catch {
    // It is neither a pipe nor a socket, and a write could block.
    system().close(copy);
    done();
    return;
  }
  const giveUp = (): void => void pipe.destroy();
  const stopWatching = owner.onEnd.add(giveUp);
  pipe.setTimeout(SELECTION_TIMEOUT_MS, giveUp).on("error", giveUp);
  pipe.on("close", () => {
    stopWatching();
    done();
  });
  source().then((bytes) => pipe.write(bytes, giveUp), giveUp);
}
