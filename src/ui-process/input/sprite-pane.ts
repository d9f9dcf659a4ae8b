import type { Point } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { Window } from "../api/window.js";
import type { Sprite } from "../compositor/seat/sprite.js";
import { Pane, type PaneSettings } from "../stage/stage-view.js";

/** Lays out a cursor or a drag's icon as a view would, though it is in none. */
export class SpritePane {
  readonly pane: Pane;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    readonly sprite: Sprite,
    readonly window: Window,
  ) {
    this.pane = new Pane(window.ui.compositor, this.#settingsAt({ x: 0, y: 0 }));
    this.pane.replaceContent({
      onChange: new Listeners(),
      placements: () => [{ picture: sprite.surface, x: 0, y: 0 }],
      configure() {},
      explain: () => "it follows the pointer",
      close: async () => {},
    });
  }

  /** Takes in the surface's last commit, and lets it draw again a refresh later. */
  update(topLeft: Point): void {
    const { pane, window } = this;
    pane.update(this.#settingsAt(topLeft));
    pane.invalidate();
    pane.markPresented();
    if (!pane.scene.surfaces.some(({ wantsFrame }) => wantsFrame)) return;
    const interval = window.hostWindow.refreshInterval;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      pane.sendFrame({ time: window.ui.clock.now(), interval });
    }, interval);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.pane.replaceContent(undefined);
  }

  #settingsAt({ x, y }: Point): PaneSettings {
    const { scale, refreshInterval } = this.window.hostWindow;
    const { width, height } = this.sprite.surface;
    const bounds = { x: Math.round(x), y: Math.round(y), width, height };
    return { bounds, scale, refreshInterval, visible: true, opacity: 1 };
  }
}
