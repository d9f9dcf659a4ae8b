// The commands, with the commonest of them queued as native/gl/queue.h describes.
import { type Gl, glAddon } from "./addon.js";
import { queuedCommands } from "./generated/queue.js";

interface QueueExports {
  readonly queue: ArrayBuffer;
  /** The queue belongs to the current context, so call this before that changes. */
  runQueue(): void;
}

export type QueuedGl = Gl & Pick<QueueExports, "runQueue">;

let commands: QueuedGl | undefined;

export function queuedGl(): QueuedGl {
  if (commands) return commands;
  const addon = glAddon() as Gl as Gl & QueueExports;
  // The queued few get a small object of their own, where V8 finds and inlines them at no cost.
  const gl: QueuedGl = Object.setPrototypeOf(queuedCommands(addon, addon.queue, addon.runQueue), addon);
  commands = gl;
  return gl;
}
