import type { Point } from "../../geometry.js";
import type { InputArea } from "../compositor/seat/area.js";
import type { Surface } from "../compositor/surface.js";
import type { PictureNode } from "../graph/nodes.js";
import type { StageView } from "../stage/stage-view.js";
import type { StageWindow } from "../stage/stage-window.js";

/** Finds what lies at a point of a window. */
export class WindowArea implements InputArea {
  constructor(readonly window: StageWindow) {}

  /** A view takes input in all of its bounds, whatever it shows there. */
  viewAt(point: Point): StageView | undefined {
    return this.window.views.findLast(
      ({ node, visible, inputTransparent }) => visible && !inputTransparent && node.covers(point),
    );
  }

  surfaceAt(point: Point): Surface | undefined {
    const view = this.viewAt(point);
    return view?.ownsSurfaces ? view.nodes.surfaceAt(point) : undefined;
  }

  toSurface(surface: Surface, point: Point): Point | undefined {
    return this.#nodeOf(surface)?.toLocal(point);
  }

  fromSurface(surface: Surface, point: Point): Point | undefined {
    return this.#nodeOf(surface)?.toRoot(point);
  }

  #nodeOf(surface: Surface): PictureNode | undefined {
    for (const view of this.window.views) {
      const node = view.visible && view.ownsSurfaces && view.nodes.nodeOf(surface);
      if (node) return node;
    }
    return undefined;
  }
}

/** The area that the seat was given for a window, as what it is. */
export function windowAreaOf(place: { readonly area: InputArea } | undefined): WindowArea | undefined {
  return place?.area instanceof WindowArea ? place.area : undefined;
}
