import type { Point, Size } from "../../../geometry.js";
import { Listeners, stopAll } from "../../../listeners.js";
import type { Client } from "../../../wayland/server-client.js";
import type { Desktop } from "../../compositor/desktop.js";
import type { ProgramView } from "../../compositor/program-globals.js";
import { samePoint } from "../../compositor/seat/area.js";
import { Surface } from "../../compositor/surface.js";
import { apply, applyInverse } from "../../graph/matrix.js";
import type { HostWindow } from "../../hosts/host.js";
import type { Input } from "../../input/input.js";
import type { ContentNodes } from "../../stage/content-nodes.js";
import type { StageView } from "../../stage/stage-view.js";
import type { Placement } from "../../stage/view-content.js";
import type { AppDisplay } from "./app-display.js";
import { ViewScreen } from "./view-screen.js";

/** How many views keep each window's screen on. */
const wakeful = new WeakMap<HostWindow, number>();

/** Lets a program's tools reach into its view, and into nothing else. */
export class ViewAccess implements ProgramView {
  readonly onClose = new Listeners();
  readonly #floating = new Map<Surface, { readonly position: Point; stopFollowing(): void }>();
  #inhibitors: readonly Surface[] = [];
  #screen: ViewScreen | undefined;
  #keptAwake: HostWindow | undefined;
  #stopWatching: (() => void) | undefined;

  constructor(
    private readonly content: AppDisplay,
    readonly desktop: Desktop,
    private readonly view: StageView,
    private readonly input: Input,
  ) {}

  get size(): Size {
    return this.view.state;
  }

  get screen(): ViewScreen {
    this.#screen ??= new ViewScreen(this.content, this.view, this, this.input.seat);
    return this.#screen;
  }

  get keyboardTarget(): Surface | undefined {
    return this.content.keyboardTarget;
  }

  get focused(): boolean {
    const { view, window } = this.input.focus;
    return view ? view === this.view : window === this.view.window && this.view.visible;
  }

  get onFocus(): Listeners {
    return this.input.focus.onSettled;
  }

  get inhibitsIdle(): boolean {
    return this.view.visible && this.#inhibitors.some((surface) => this.#nodes?.mapped.includes(surface));
  }

  /** What lies above the windows. */
  get placements(): Placement[] {
    return [...this.#floating].map(([drawable, { position }]) => ({ drawable, ...position }));
  }

  has(client: Client): boolean {
    return this.content.has(client);
  }

  surfaceAt(point: Point): Surface | undefined {
    const drawable = this.#nodes?.group.pictureAt(point)?.drawable;
    return drawable instanceof Surface ? drawable : undefined;
  }

  toSurface(surface: Surface, point: Point): Point | undefined {
    const node = this.#nodes?.nodeOf(surface);
    return node && applyInverse(node.matrix, point);
  }

  fromSurface(surface: Surface, point: Point): Point | undefined {
    const node = this.#nodes?.nodeOf(surface);
    return node && apply(node.matrix, point);
  }

  activate(surface: Surface): void {
    this.content.pressed(surface);
    this.input.focus.refresh();
  }

  float(surface: Surface, position: Point | undefined): void {
    const before = this.#floating.get(surface);
    if (before && position ? samePoint(before.position, position) : !before && !position) return;
    const { onChange } = this.content;
    const stopFollowing = before?.stopFollowing ?? surface.onTreeChange.add(() => onChange.emit());
    if (position) this.#floating.set(surface, { position, stopFollowing });
    else if (this.#floating.delete(surface)) stopFollowing();
    onChange.emit();
  }

  keepAwakeFor(surfaces: readonly Surface[]): void {
    this.#inhibitors = surfaces;
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    if (surfaces.length > 0)
      this.#stopWatching = stopAll([
        this.view.onChange.add(this.#tellHost),
        this.view.onLayout.add(this.#tellHost),
      ]);
    this.#tellHost();
  }

  close(): void {
    if (this.#stopWatching) this.keepAwakeFor([]);
    this.onClose.emit();
  }

  /** None before the program is shown, or once something else has taken its place in the view. */
  get #nodes(): ContentNodes | undefined {
    return this.view.content === this.content ? this.view.nodes : undefined;
  }

  readonly #tellHost = (): void => {
    const before = this.#keptAwake;
    const now = this.inhibitsIdle ? this.view.window.hostWindow : undefined;
    if (now === before) return;
    this.#keptAwake = now;
    for (const window of [before, now]) {
      if (!window) continue;
      const count = (wakeful.get(window) ?? 0) + (window === now ? 1 : -1);
      wakeful.set(window, count);
      window.inhibitIdle?.(count > 0);
    }
  };
}
