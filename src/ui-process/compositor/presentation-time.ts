// wp_presentation. A frame counts as presented when it is handed to the host, so no flag is claimed:
// the time comes from our clock, and not from the display's hardware.
import { WpPresentation } from "../../wayland/generated/server.js";
import type { Compositor } from "./compositor.js";
import { Surface } from "./surface.js";

const CLOCK_MONOTONIC = 1;

export function addPresentationTime(compositor: Compositor): void {
  compositor.server.addGlobal(WpPresentation, (presentation) => {
    presentation.sendClockId(CLOCK_MONOTONIC);
    presentation.implement({
      feedback(surface, feedback) {
        Surface.of(surface).pending.addFeedback({
          presented({ time, interval }) {
            for (const output of compositor.outputOf(feedback.client).resources)
              feedback.sendSyncOutput(output);
            const seconds = Math.floor(time / 1000);
            const nanoseconds = Math.floor((time % 1000) * 1e6);
            feedback.sendPresented(0, seconds, nanoseconds, Math.round(interval * 1e6), 0, 0, 0);
            feedback.dispose();
          },
          discarded() {
            feedback.sendDiscarded();
            feedback.dispose();
          },
        });
      },
    });
  });
}
