import type { WlCallback } from "../../wayland/generated/server.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";

/** A host gives a replaced buffer back as soon as it has read our commit, unless it is stalled. */
const RETURN_TIMEOUT_MS = 250;

export function answer(callbacks: readonly WlCallback[], time: number): void {
  for (const callback of callbacks) {
    callback.sendDone(Math.floor(time) >>> 0);
    callback.dispose();
  }
}

/**
 * Answers once the host has given back the buffer that the frame replaced. A program with two buffers counts
 * on one being free when it is told to draw: weston-simple-shm aborts otherwise.
 */
export function answerAfter(lent: PixelBuffer, callbacks: readonly WlCallback[], time: number): void {
  const finish = (): void => {
    stopListening();
    clearTimeout(timer);
    answer(callbacks, time);
  };
  const stopListening = lent.onReturn.add(finish);
  const timer = setTimeout(finish, RETURN_TIMEOUT_MS).unref();
}
