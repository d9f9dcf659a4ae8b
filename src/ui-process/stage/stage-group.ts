import { ClosedError } from "../../errors.js";
import type { Rect } from "../../geometry.js";
import { translation } from "../graph/matrix.js";
import { GroupNode } from "../graph/nodes.js";
import { Animator } from "./animator.js";
import type { Pose } from "./between.js";
import { applyLook, type Look } from "./look.js";
import type { Stage } from "./stage.js";
import type { StageView } from "./stage-view.js";
import type { StageWindow } from "./stage-window.js";

/** What lies behind a Group: a node of a window's graph, between the root and some views. */
export class StageGroup {
  readonly stage: Stage;
  readonly node = new GroupNode();
  readonly animator = new Animator(this);
  readonly alwaysOnTop = false;
  closed = false;
  #bounds: Rect | undefined;
  #look: Look;
  #visible = true;

  constructor(
    readonly window: StageWindow,
    bounds: Rect | undefined,
    look: Look,
  ) {
    this.stage = window.stage;
    this.#bounds = bounds;
    this.#look = look;
  }

  /** Bottom first. */
  get views(): StageView[] {
    return this.window.views.filter((view) => view.group === this);
  }

  /** With no bounds of its own, it lies where the window does. */
  get isBounded(): boolean {
    return this.#bounds !== undefined;
  }

  get pose(): Pose {
    const { width, height } = this.window.hostWindow.size;
    return { ...this.#look, bounds: this.#bounds ?? { x: 0, y: 0, width, height } };
  }

  get visible(): boolean {
    return this.#visible;
  }

  set visible(visible: boolean) {
    this.#visible = visible;
    this.window.layOut();
  }

  setPose({ bounds, ...look }: Partial<Pose>): void {
    this.#look = { ...this.#look, ...look };
    if (bounds) this.setBounds(bounds);
    else this.placeNode();
  }

  setBounds(bounds: Rect | undefined): void {
    this.#bounds = bounds;
    this.window.layOut();
  }

  /** Its corner lies on a device pixel, so that its views cover the same number of them wherever it is. */
  placeNode(): void {
    const { bounds, cornerRadius, shadow } = this.pose;
    const { scale } = this.window.hostWindow;
    const snap = (position: number): number => Math.round(position * scale) / scale;
    this.node.matrix = translation({ x: snap(bounds.x), y: snap(bounds.y) });
    this.node.clip = this.isBounded || cornerRadius > 0 || shadow ? bounds : undefined;
    applyLook(this.node, this.#look, bounds);
  }

  assertOpen(): void {
    if (this.closed) throw new ClosedError("The group is closed. Create another with window.createGroup().");
  }

  /** Its views stay in the window. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.animator.stop();
    this.window.removeGroup(this);
  }
}
