import type { Sprite } from "../compositor/seat/sprite.js";
import { ContentNodes } from "../stage/content-nodes.js";
import type { StageWindow } from "../stage/stage-window.js";

/** The nodes of a cursor or of a drag's icon, which is in no view. */
export class SpriteNodes {
  readonly nodes = new ContentNodes();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    readonly sprite: Sprite,
    readonly window: StageWindow,
  ) {}

  /** Takes in the surface's last commit, and lets it draw again a refresh later. */
  update(): void {
    const { nodes, window } = this;
    const { compositor, clock } = window.stage;
    nodes.place([{ drawable: this.sprite.surface, x: 0, y: 0 }], { counts: false, paces: false });
    nodes.moveOntoOutput(compositor, nodes.mapped);
    for (const { picture } of nodes.mapped) picture.markPresented();
    if (!nodes.surfaces.some(({ wantsFrame }) => wantsFrame)) return;
    const interval = window.hostWindow.refreshInterval;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      for (const { picture } of nodes.surfaces) picture.sendFrame(clock.now(), interval);
    }, interval);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.nodes.moveOntoOutput(this.window.stage.compositor, []);
  }
}
