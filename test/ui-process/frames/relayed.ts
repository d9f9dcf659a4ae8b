import { expect } from "vitest";

/** Resolves once `count` windows are being relayed. */
export function relaying(ui, count = 1) {
  return expect.poll(() => ui.relays.running.size).toBe(count);
}

/** Runs `action` until one run passes with no frame composited by JavaScript, and returns that run's result. */
export async function whollyRelayed(ui, action, count = 1) {
  let composed = 0;
  const stop = ui.probes.onCompose.add(() => composed++);
  for (let attempt = 0; attempt < 20; attempt++) {
    await relaying(ui, count);
    composed = 0;
    const result = await action();
    if (composed > 0 || ui.relays.running.size < count) continue;
    stop();
    return result;
  }
  throw new Error("No relay lasted.");
}

/** Calls `action` in the very task in which a relay, which has shown frames, is running. */
export async function duringRelay(ui, animator, action) {
  for (;;) {
    await whollyRelayed(ui, () => animator.frames(3));
    if (ui.relays.running.size > 0) return action();
  }
}
