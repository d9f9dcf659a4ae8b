import type { WlTouch } from "../../../wayland/generated/client.js";
import { type InputTarget, toTarget } from "./input-target.js";
import type { WaylandSeat } from "./seat.js";

/** Passes each of the host's touches to the surface where it began. */
export class WaylandTouch {
  readonly #proxy: WlTouch;
  readonly #targets = new Map<number, InputTarget>();

  constructor(seat: WaylandSeat, proxy: WlTouch) {
    this.#proxy = proxy.listen({
      down: (serial, _time, surface, id, x, y) => {
        seat.serial = serial;
        const target = seat.targetOf(surface);
        if (!target) return;
        this.#targets.set(id, target);
        target.input?.touchDown?.(id, toTarget(target, x), toTarget(target, y));
      },
      motion: (_time, id, x, y) => {
        const target = this.#targets.get(id);
        target?.input?.touchMotion?.(id, toTarget(target, x), toTarget(target, y));
      },
      up: (_serial, _time, id) => {
        const target = this.#targets.get(id);
        this.#targets.delete(id);
        target?.input?.touchUp?.(id);
      },
      cancel: () => this.#cancel(),
    });
  }

  close(): void {
    this.#cancel();
    this.#proxy.release();
  }

  #cancel(): void {
    const targets = new Set(this.#targets.values());
    this.#targets.clear();
    for (const target of targets) target.input?.touchCancel?.();
  }
}
