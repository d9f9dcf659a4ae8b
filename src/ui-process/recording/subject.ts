import type { RgbaPixels } from "../../png.js";
import type { Stage } from "../stage/stage.js";
import type { StageView } from "../stage/stage-view.js";
import type { StageWindow } from "../stage/stage-window.js";

/** A window or a view, as whoever takes its frames sees it. */
export interface FrameSubject {
  readonly stage: Stage;
  readonly name: string;
  /** Whether no view of it has drawn anything. */
  readonly blank: boolean;
  assertOpen(): void;
  capture(): RgbaPixels;
  /** `closing` is called while it is still whole. Returns what stops the calls. */
  follow(frame: () => void, closing: () => void): (() => void)[];
  closeAfter(ending: Promise<void>): void;
}

export function windowSubject(window: StageWindow): FrameSubject {
  return {
    stage: window.stage,
    name: `the window "${window.title}"`,
    get blank() {
      return window.views.every((view) => !view.visible || view.nodes.isEmpty);
    },
    assertOpen: () => window.assertOpen(),
    capture: () => window.capture(),
    follow: (frame, closing) => [window.onFrame.add(frame), window.onClosing.add(closing)],
    closeAfter: (ending) => window.closeAfter(ending),
  };
}

export function viewSubject(view: StageView): FrameSubject {
  return {
    stage: view.stage,
    name: view.name,
    get blank() {
      return view.nodes.isEmpty;
    },
    assertOpen: () => view.assertOpen(),
    capture: () => view.capture(),
    follow: (frame, closing) => [
      view.stage.watches.add(view),
      view.onFrame.add(frame),
      view.onClose.add(closing),
    ],
    closeAfter: (ending) => view.closeAfter(ending),
  };
}
