import { offsetFrom } from "../compositor/seat/area.js";
import type { Seat } from "../compositor/seat/seat.js";
import { translation } from "../graph/matrix.js";
import { SpriteNodes } from "./sprite-nodes.js";
import { windowAreaOf } from "./window-area.js";

/** Draws the icon of each drag above the views of the window that it is in. */
export function showDragIcons(seat: Seat): void {
  let shown: SpriteNodes | undefined;
  seat.onDrag.add(() => {
    const { icon, place } = seat.drag ?? {};
    const window = windowAreaOf(place)?.window;
    if (shown && (shown.sprite !== icon || shown.window !== window)) {
      shown.close();
      shown.window.overlays.children = [];
      shown = undefined;
    }
    if (!icon || !place || !window) return;
    shown ??= new SpriteNodes(icon, window);
    shown.update();
    const { x, y } = offsetFrom(icon.hotspot, place);
    const { group } = shown.nodes;
    group.matrix = translation({ x: Math.round(x), y: Math.round(y) });
    group.clip = { width: icon.surface.width, height: icon.surface.height };
    window.overlays.children = [group];
  });
}
