import { containsPoint, type Point } from "../../geometry.js";
import type { View } from "../api/view.js";
import type { Window } from "../api/window.js";
import { type InputArea, offsetFrom } from "../compositor/seat/area.js";
import type { Surface } from "../compositor/surface.js";

/** Finds what lies at a point of a window. */
export class WindowArea implements InputArea {
  constructor(readonly window: Window) {}

  /** A view takes input in all of its bounds, whatever it shows there. */
  viewAt({ x, y }: Point): View | undefined {
    return this.window.views.findLast(
      (view) => view.visible && !view.inputTransparent && containsPoint(view.pane.bounds, x, y),
    );
  }

  surfaceAt(point: Point): Surface | undefined {
    const pane = this.viewAt(point)?.pane;
    if (!pane || pane.content?.passive) return undefined;
    const { x, y } = offsetFrom(pane.bounds, point);
    return pane.scene.surfaceAt(x, y)?.surface;
  }

  toSurface(surface: Surface, point: Point): Point | undefined {
    const pane = this.#viewOf(surface)?.pane;
    return pane?.scene.toSurface(surface, point.x - pane.bounds.x, point.y - pane.bounds.y);
  }

  fromSurface(surface: Surface, { x, y }: Point): Point | undefined {
    const pane = this.#viewOf(surface)?.pane;
    const point = pane?.scene.fromSurface(surface, x, y);
    return pane && point && { x: pane.bounds.x + point.x, y: pane.bounds.y + point.y };
  }

  #viewOf(surface: Surface): View | undefined {
    return this.window.views.find(
      ({ visible, pane }) => visible && !pane.content?.passive && pane.scene.mapped.includes(surface),
    );
  }
}

/** The area that the seat was given for a window, as what it is. */
export function windowAreaOf(place: { readonly area: InputArea } | undefined): WindowArea | undefined {
  return place?.area instanceof WindowArea ? place.area : undefined;
}
