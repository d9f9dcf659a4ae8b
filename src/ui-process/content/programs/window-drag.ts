import type { Point, Rect, Size } from "../../../geometry.js";
import { XdgToplevelResizeEdge as Edge } from "../../../wayland/generated/enums.js";
import type { ShellWindow } from "../../compositor/shell-window.js";
import { withinLimits } from "./arrangement.js";

/** The user is moving a floating window, or resizing it by some of its edges. */
export class WindowDrag {
  constructor(
    readonly window: ShellWindow,
    private readonly start: Rect,
    private readonly edges: number | undefined,
  ) {
    this.#putAt(start);
    this.moveBy(0, 0);
  }

  get resizing(): boolean {
    return this.edges !== undefined;
  }

  /** Takes the distance from where the drag began. */
  moveBy(dx: number, dy: number): void {
    const { start, edges, window } = this;
    if (edges === undefined) {
      this.#putAt({ x: start.x + dx, y: start.y + dy });
      return;
    }
    const width = start.width + (edges & Edge.left ? -dx : edges & Edge.right ? dx : 0);
    const height = start.height + (edges & Edge.top ? -dy : edges & Edge.bottom ? dy : 0);
    window.floatingSize = withinLimits(window, { width, height });
  }

  /** Keeps the edges that are not dragged where they were, at whatever size the window has drawn. */
  follow(): void {
    if (this.resizing) this.#holdFarEdges(this.window.geometry);
  }

  /** A window that has yet to draw its last size goes to where that size will fit. */
  finish(): void {
    const { floatingSize, upToDate } = this.window;
    if (this.resizing && floatingSize && !upToDate) this.#holdFarEdges(floatingSize);
  }

  #holdFarEdges({ width, height }: Size): void {
    const { start, edges = 0 } = this;
    this.#putAt({
      x: start.x + (edges & Edge.left ? start.width - width : 0),
      y: start.y + (edges & Edge.top ? start.height - height : 0),
    });
  }

  #putAt({ x, y }: Point): void {
    const { geometry, declaresGeometry } = this.window;
    this.window.position = declaresGeometry ? { x, y } : { x: x - geometry.x, y: y - geometry.y };
  }
}
