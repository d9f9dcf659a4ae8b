import type { EventEmitter } from "node:events";
import type { Listeners } from "../../listeners.js";

/** Passes `source` on as the event "frame" only while that has a listener, so that other frames need no JavaScript. */
export function emitFramesWhileHeard<Args extends unknown[]>(
  emitter: EventEmitter,
  source: Listeners<Args>,
): void {
  let stop: (() => void) | undefined;
  const start = (): void => {
    stop ??= source.add(() => {
      if (emitter.listenerCount("frame") > 0) queueMicrotask(() => emitter.emit("frame"));
      // After `removeAllListeners` we would not hear of a new listener, and must assume one.
      else if (emitter.listeners("newListener").includes(onListener)) {
        stop?.();
        stop = undefined;
      }
    });
  };
  const onListener = (event: unknown): void => void (event === "frame" && start());
  emitter.on("newListener", onListener);
  emitter.on("removeListener", (event) => event === "newListener" && start());
}
