import { checkBoolean, checkOptions, invalid } from "../../check.js";
import type { Rect } from "../../geometry.js";
import { PLAIN_LOOK, type Shadow, type Transform } from "../stage/look.js";
import { StageGroup } from "../stage/stage-group.js";
import type { StageView } from "../stage/stage-view.js";
import { groups, views, windows } from "./cores.js";
import { LOOK_NAMES, RECT_NAMES } from "./option-names.js";
import {
  type AnimationOptions,
  type AnimationTarget,
  animate,
  assign,
  checkBounds,
  checkFirstBounds,
  checkLook,
  type LookOptions,
} from "./pose.js";
import type { View } from "./view.js";
import type { Window } from "./window.js";

/** With no bounds the group lies where its window does. With some, the rest default to filling the window. */
export interface GroupOptions extends Partial<Rect>, LookOptions {}

/**
 * Views that are moved, clipped and faded as one. Their bounds count from the group's top left corner. Make one
 * with `window.createGroup`.
 */
export class Group {
  /** The window that it is in. */
  readonly window: Window;
  readonly #core: StageGroup;

  /** @internal */
  constructor(window: Window, members: readonly View[], options: GroupOptions) {
    if (!Array.isArray(members)) throw invalid("A group's views", "an array", members);
    checkOptions(options, { ...RECT_NAMES, ...LOOK_NAMES });
    this.window = window;
    const owner = windows.coreOf(window);
    const cores = this.#check(members);
    const look = { ...PLAIN_LOOK, ...checkLook(options) };
    this.#core = new StageGroup(owner, checkFirstBounds("group", options, window), look);
    groups.add(this, this.#core);
    owner.addGroup(
      this.#core,
      owner.views.filter((view) => cores.includes(view)),
    );
  }

  /** Bottom first. */
  get views(): readonly View[] {
    return this.#core.views.map((view) => views.facadeOf(view));
  }

  /** Where it lies in its window, in logical pixels. */
  get bounds(): Rect {
    return { ...this.#core.pose.bounds };
  }

  /** Whether `close` has been called, on it or on its window. */
  get closed(): boolean {
    return this.#core.closed;
  }

  /** The views of a hidden group are not drawn, get no frames and take no input. */
  get visible(): boolean {
    return this.#core.visible;
  }

  set visible(visible: boolean) {
    this.#core.visible = checkBoolean("visible", visible);
  }

  /** From 0 to 1. Its views are blended together first, so that none shows through another. */
  get opacity(): number {
    return this.#core.pose.opacity;
  }

  set opacity(opacity: number) {
    assign(this.#core, "opacity", opacity);
  }

  /** As a view's. It applies after the transforms of its views. */
  get transform(): Transform | null {
    return Object.freeze(this.#core.pose.transform);
  }

  set transform(transform: Transform | null) {
    assign(this.#core, "transform", transform);
  }

  /** Rounds the corners of its bounds, in logical pixels. */
  get cornerRadius(): number {
    return this.#core.pose.cornerRadius;
  }

  set cornerRadius(radius: number) {
    assign(this.#core, "cornerRadius", radius);
  }

  /** The shadow of its bounds. */
  get shadow(): Shadow | null {
    return Object.freeze(this.#core.pose.shadow);
  }

  set shadow(shadow: Shadow | null) {
    assign(this.#core, "shadow", shadow);
  }

  /** Puts views of the same window on top of its own. They leave any other group. */
  add(...members: readonly View[]): void {
    this.#core.assertOpen();
    for (const view of this.#check(members)) view.window.regroup(view, this.#core);
  }

  /** Takes views out, and leaves them just above it. Their bounds count from the window's corner again. */
  remove(...members: readonly View[]): void {
    for (const view of members.toReversed()) {
      if (!views.has(view)) throw invalid("What leaves a group", "a view", view);
      if (view.group === this) this.#core.window.regroup(views.coreOf(view), undefined);
    }
  }

  /**
   * Moves or resizes it. Nothing of its views shows or takes input outside the bounds, and its tiled views
   * share them. What is left out stays as it is, and `null` takes its bounds away.
   */
  setBounds(bounds: Partial<Rect> | null): void {
    this.#core.assertOpen();
    const checked = bounds === null ? undefined : checkBounds("group", bounds, this.bounds);
    this.#core.animator.release({ bounds });
    this.#core.setBounds(checked);
  }

  /** The same as `view.animate`. */
  animate(target: AnimationTarget, options: AnimationOptions = {}): Promise<boolean> {
    return animate("group", this.#core.animator, target, options);
  }

  /** Puts it above the window's other views and groups. */
  raise(): void {
    this.#core.assertOpen();
    this.#core.window.restack(this.#core, "top");
  }

  /** Puts it below the window's other views and groups. */
  lower(): void {
    this.#core.assertOpen();
    this.#core.window.restack(this.#core, "bottom");
  }

  /** Ends the group. Its views stay open, as after `remove`. */
  close(): void {
    this.#core.close();
  }

  #check(members: readonly View[]): StageView[] {
    return members.map((view) => {
      if (!views.has(view) || view.window !== this.window)
        throw invalid("A view of a group", "one of the group's window", view);
      views.coreOf(view).assertOpen();
      return views.coreOf(view);
    });
  }
}
