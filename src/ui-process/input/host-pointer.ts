// Makes the host's pointer look and behave as the client under it asks.

import type { Window } from "../api/window.js";
import type { Pointer } from "../compositor/seat/pointer.js";
import { Sprite } from "../compositor/seat/sprite.js";
import type { CursorImage } from "../hosts/host.js";
import { SpritePane } from "./sprite-pane.js";
import { windowAreaOf } from "./window-area.js";

/** However often a client redraws its cursor, it is copied to the host no oftener than this. */
const CURSOR_INTERVAL_MS = 16;

export class HostPointer {
  readonly #pointer: Pointer;
  #window: Window | undefined;
  #scale = 0;
  #locked = false;
  #pane: SpritePane | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(pointer: Pointer) {
    this.#pointer = pointer;
    pointer.onUpdate.add(() => this.#follow());
    pointer.onRestraint.add(() => this.#follow());
    pointer.onCursor.add(() => this.#showSoon());
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#pane?.close();
  }

  #follow(): void {
    const before = this.#window;
    const window = windowAreaOf(this.#pointer.place)?.window;
    const locked = this.#pointer.restraint?.locks ?? false;
    if (window !== before && before && !before.closed) {
      before.hostWindow.lockPointer(false);
      before.hostWindow.setCursor("default");
    }
    if (window !== before || locked !== this.#locked) window?.hostWindow.lockPointer(locked);
    if (window !== before || (window && window.scale !== this.#scale)) this.#showSoon();
    this.#window = window;
    this.#scale = window?.scale ?? 0;
    this.#locked = locked;
  }

  #showSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#show();
    }, CURSOR_INTERVAL_MS).unref();
  }

  #show(): void {
    const [{ cursor }, window] = [this.#pointer, this.#window];
    if (this.#pane?.sprite !== cursor || this.#pane.window !== window) {
      this.#pane?.close();
      this.#pane = window && cursor instanceof Sprite ? new SpritePane(cursor, window) : undefined;
    }
    if (!window || window.closed) return;
    if (this.#pane) window.hostWindow.setCursor(imageOf(this.#pane));
    else if (typeof cursor === "string") window.hostWindow.setCursor(cursor);
  }
}

function imageOf(shown: SpritePane): CursorImage | "hidden" {
  const { pane, sprite, window } = shown;
  shown.update({ x: 0, y: 0 });
  if (pane.scene.isEmpty) return "hidden";
  return {
    ...pane.state.pixelSize,
    hotspot: { x: sprite.hotspot.x * window.scale, y: sprite.hotspot.y * window.scale },
    paint: (target) => window.ui.renderer.paint(pane.frame, target),
  };
}
