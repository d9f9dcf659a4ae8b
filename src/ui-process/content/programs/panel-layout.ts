// Where the panels of one output lie, and what they leave for its windows.
import type { Rect } from "../../../geometry.js";
import { type Edge, PANEL_LAYERS, type Panel, type PanelRules } from "../../compositor/desktop.js";

export class PanelLayout {
  /** What no panel keeps clear. */
  readonly workArea: Rect;
  /** What was left when each panel that keeps an edge clear took its place. */
  readonly #rooms = new Map<Panel, Rect>();

  /** @param panels The mapped ones, oldest first. */
  constructor(
    readonly area: Rect,
    panels: readonly Panel[],
  ) {
    let room = area;
    for (const layer of PANEL_LAYERS.toReversed()) {
      for (const panel of panels) {
        const edge = panel.rules.layer === layer && exclusiveEdge(panel.rules);
        if (!edge) continue;
        this.#rooms.set(panel, room);
        room = without(room, edge, panel.rules.exclusiveZone + panel.rules.margins[edge]);
      }
    }
    this.workArea = room;
  }

  /** At the size that it should have. */
  rectOf(panel: Panel): Rect {
    const { size, anchors, margins, exclusiveZone } = panel.rules;
    const room = this.#rooms.get(panel) ?? (exclusiveZone < 0 ? this.area : this.workArea);
    const margin = (edge: Edge): number | undefined => (anchors[edge] ? margins[edge] : undefined);
    const [x, width] = span(room.width, size.width, margin("left"), margin("right"));
    const [y, height] = span(room.height, size.height, margin("top"), margin("bottom"));
    return { x: room.x + x, y: room.y + y, width, height, ...panel.position };
  }
}

/** Only a panel that lies along one edge keeps anything clear. One in a corner does not. */
function exclusiveEdge({ exclusiveZone, anchors }: PanelRules): Edge | undefined {
  const { top, right, bottom, left } = anchors;
  if (exclusiveZone <= 0 || (top === bottom) === (left === right)) return undefined;
  if (left === right) return top ? "top" : "bottom";
  return left ? "left" : "right";
}

function without({ x, y, width, height }: Rect, edge: Edge, amount: number): Rect {
  const across = edge === "left" || edge === "right";
  const taken = Math.max(0, Math.min(amount, (across ? width : height) - 1));
  return across
    ? { x: edge === "left" ? x + taken : x, y, width: width - taken, height }
    : { x, y: edge === "top" ? y + taken : y, width, height: height - taken };
}

/** A margin is undefined on a side that the panel is not anchored to. */
function span(
  room: number,
  wanted: number,
  before?: number,
  after?: number,
): [start: number, length: number] {
  if (before === undefined) {
    return [after === undefined ? Math.floor((room - wanted) / 2) : room - after - wanted, wanted];
  }
  if (after === undefined) return [before, wanted];
  const between = Math.max(1, room - before - after);
  return wanted === 0 ? [before, between] : [before + Math.floor((between - wanted) / 2), wanted];
}
