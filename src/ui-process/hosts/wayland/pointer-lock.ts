import {
  type WlPointer,
  type WlSurface,
  type ZwpLockedPointerV1,
  ZwpPointerConstraintsV1,
  ZwpRelativePointerManagerV1,
  type ZwpRelativePointerV1,
} from "../../../wayland/generated/client.js";
import { ZwpPointerConstraintsV1Lifetime } from "../../../wayland/generated/enums.js";
import type { HostConnection } from "./connection.js";

/** Holds the host's pointer still. Relative motion is asked for only meanwhile: it doubles the events. */
export class WaylandPointerLock {
  readonly #pointer: WlPointer;
  readonly #onMotion: (dx: number, dy: number) => void;
  readonly #constraints: ZwpPointerConstraintsV1 | undefined;
  readonly #relativePointers: ZwpRelativePointerManagerV1 | undefined;
  #held: { surface: WlSurface; lock: ZwpLockedPointerV1; relative: ZwpRelativePointerV1 } | undefined;

  constructor(connection: HostConnection, pointer: WlPointer, onMotion: (dx: number, dy: number) => void) {
    this.#pointer = pointer;
    this.#onMotion = onMotion;
    this.#constraints = connection.bind(ZwpPointerConstraintsV1);
    this.#relativePointers = connection.bind(ZwpRelativePointerManagerV1);
  }

  /** Undefined lets the pointer go. */
  holdIn(surface: WlSurface | undefined): void {
    if (surface === this.#held?.surface) return;
    this.#held?.lock.destroy();
    this.#held?.relative.destroy();
    this.#held = undefined;
    if (!surface || !this.#constraints || !this.#relativePointers) return;

    const { persistent } = ZwpPointerConstraintsV1Lifetime;
    const relative = this.#relativePointers.getRelativePointer(this.#pointer);
    const lock = this.#constraints.lockPointer(surface, this.#pointer, null, persistent).listen({
      locked: () => relative.listen({ relativeMotion: (_high, _low, dx, dy) => this.#onMotion(dx, dy) }),
      unlocked: () => relative.listen({}),
    });
    this.#held = { surface, lock, relative };
  }

  close(): void {
    this.holdIn(undefined);
    this.#constraints?.destroy();
    this.#relativePointers?.destroy();
  }
}
