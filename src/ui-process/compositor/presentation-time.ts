// wp_presentation. Feedback belongs to a frame, so native/wayland/surface.cc takes and answers its requests.
import { WpPresentation } from "../../wayland/generated/server.js";
import type { Compositor } from "./compositor.js";

const CLOCK_MONOTONIC = 1;

export function addPresentationTime({ server }: Compositor): void {
  server.addGlobal(WpPresentation, (presentation) => presentation.sendClockId(CLOCK_MONOTONIC));
}
