import type { Group } from "../buffers/frame.js";
import { offsetFrom } from "../compositor/seat/area.js";
import type { Seat } from "../compositor/seat/seat.js";
import { SpritePane } from "./sprite-pane.js";
import { windowAreaOf } from "./window-area.js";

/** Draws the icon of each drag above the views of the window that it is in. */
export function showDragIcons(seat: Seat): void {
  let shown: SpritePane | undefined;
  const overlay = (): Group | undefined => (shown?.pane.scene.isEmpty ? undefined : shown?.pane.group);

  seat.onDrag.add(() => {
    const { icon, place } = seat.drag ?? {};
    const window = windowAreaOf(place)?.window;
    if (shown && (shown.sprite !== icon || shown.window !== window)) {
      shown.close();
      shown.window.overlays.delete(overlay);
      shown.window.invalidate();
      shown = undefined;
    }
    if (!icon || !place || !window) return;
    shown ??= new SpritePane(icon, window);
    shown.update(offsetFrom(icon.hotspot, place));
    window.overlays.add(overlay);
    window.invalidate();
  });
}
