import { stageOf } from "../../support/cores.js";
import { startUI } from "../../support/ui.js";

/** A window and a view. The test kit's fixture would listen to every frame, for its report. */
export async function startUnwatched({ width, height, scale, background, ...options }) {
  const ui = await startUI(options);
  const window = await ui.createWindow({ width, height, scale, background });
  return { ui, window, view: window.createView(), faults: await ui.faults() };
}

/** Runs `action` until one run passes in which JavaScript takes no part in a repaint. Returns that run's result. */
export async function steadily(ui, action) {
  let composed = 0;
  const stop = stageOf(ui).onCompose.add(() => composed++);
  for (let attempt = 0; attempt < 20; attempt++) {
    composed = 0;
    const result = await action();
    if (composed > 0) continue;
    stop();
    return result;
  }
  throw new Error("JavaScript took part in the frames of every attempt.");
}

/** Calls `action` after a run of frames that JavaScript has not seen. */
export async function amidFrames(ui, animator, action) {
  await steadily(ui, () => animator.frames(3));
  return action();
}
