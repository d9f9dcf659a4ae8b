// Makes the host's pointer look and behave as the client under it asks.

import { snapToPixels } from "../../geometry.js";
import type { Pointer } from "../compositor/seat/pointer.js";
import { Sprite } from "../compositor/seat/sprite.js";
import type { CursorImage } from "../hosts/host.js";
import { paintNode } from "../render/paint.js";
import type { StageWindow } from "../stage/stage-window.js";
import { SpriteNodes } from "./sprite-nodes.js";
import { windowAreaOf } from "./window-area.js";

/** However often a client redraws its cursor, it is copied to the host no oftener than this. */
const CURSOR_INTERVAL_MS = 16;

export class HostPointer {
  readonly #pointer: Pointer;
  #window: StageWindow | undefined;
  #scale = 0;
  #locked = false;
  #shown: SpriteNodes | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(pointer: Pointer) {
    this.#pointer = pointer;
    pointer.onUpdate.add(() => this.#follow());
    pointer.onRestraint.add(() => this.#follow());
    pointer.onCursor.add(() => this.#showSoon());
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#shown?.close();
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
    if (window !== before || (window && window.hostWindow.scale !== this.#scale)) this.#showSoon();
    this.#window = window;
    this.#scale = window?.hostWindow.scale ?? 0;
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
    if (this.#shown?.sprite !== cursor || this.#shown.window !== window) {
      this.#shown?.close();
      this.#shown = window && cursor instanceof Sprite ? new SpriteNodes(cursor, window) : undefined;
    }
    if (!window || window.closed) return;
    if (this.#shown) window.hostWindow.setCursor(imageOf(this.#shown));
    else if (typeof cursor === "string") window.hostWindow.setCursor(cursor);
  }
}

function imageOf(shown: SpriteNodes): CursorImage | "hidden" {
  const { nodes, sprite, window } = shown;
  shown.update();
  if (nodes.isEmpty) return "hidden";
  const { scale } = window.hostWindow;
  const covered = snapToPixels(0, 0, sprite.surface.width * scale, sprite.surface.height * scale);
  const size = { width: Math.max(1, covered.width), height: Math.max(1, covered.height) };
  const matrix = { x: 0, y: 0, scaleX: scale, scaleY: scale };
  return {
    ...size,
    hotspot: { x: sprite.hotspot.x * scale, y: sprite.hotspot.y * scale },
    paint: (target) => paintNode(window.stage.renderer, nodes.group, { ...size, matrix }, target),
  };
}
