import { stopAll } from "../../listeners.js";
import { latestPictureSerial } from "../buffers/picture.js";
import type { StageView } from "./stage-view.js";

/** Resolves when a frame that arrives after this call has been composited. */
export async function nextFrame(view: StageView, givenUp: AbortSignal): Promise<void> {
  // This keeps the view's `presentedSerial` up to date between the two waits.
  const stopCounting = view.onFrame.add(() => {});
  try {
    await presentedAfter(view, latestPictureSerial(), givenUp);
    // Under the manual clock it is the step that waits for the page.
    const { content } = view;
    if (view.stage.clock.kind === "manual" || !content?.stretched) return;
    await content.catchUp?.(givenUp);
    givenUp.throwIfAborted();
    if (view.nodes.newestSerial > view.presentedSerial)
      await presentedAfter(view, view.presentedSerial, givenUp);
  } finally {
    stopCounting();
  }
}

function presentedAfter(view: StageView, after: number, givenUp: AbortSignal): Promise<void> {
  return new Promise<void>((resolve, reject) => {
    view.assertOpen();
    const finish = (error?: Error): void => {
      stop();
      if (error) reject(error);
      else resolve();
    };
    const stop = stopAll([
      view.onFrame.add((serial) => serial > after && finish()),
      view.onFailure.add(finish),
    ]);
    givenUp.addEventListener("abort", () => finish(givenUp.reason));
  });
}
