import type { ClientConnection } from "../../wayland/client-connection.js";
import {
  type WlPointer,
  type WlSurface,
  ZwpPointerConstraintsV1,
  ZwpRelativePointerManagerV1,
} from "../../wayland/generated/client.js";
import { ZwpPointerConstraintsV1Lifetime } from "../../wayland/generated/enums.js";

/** The DOM's pointer lock, which one page of the process has at a time. */
export class PointerLock {
  readonly #connection: ClientConnection;
  readonly #pointer: WlPointer;
  readonly #constraints: ZwpPointerConstraintsV1 | undefined;
  #held: { surface: WlSurface; active: boolean; locking: Promise<void>; end(): void } | undefined;

  constructor(connection: ClientConnection, pointer: WlPointer, onMove: (x: number, y: number) => void) {
    this.#connection = connection;
    this.#pointer = pointer;
    this.#constraints = connection.bind(ZwpPointerConstraintsV1);
    const relativeMotion = (_high: number, _low: number, x: number, y: number): void => {
      if (this.#held?.active) onMove(x, y);
    };
    connection.bind(ZwpRelativePointerManagerV1)?.getRelativePointer(pointer).listen({ relativeMotion });
  }

  /** Rejects if the compositor does not grant it at once. `onEnd` is called when a granted lock ends. */
  lock(surface: WlSurface, onEnd: () => void): Promise<void> {
    if (this.#held?.surface === surface) return this.#held.locking;
    this.unlock();
    const lock = this.#constraints?.lockPointer(
      surface,
      this.#pointer,
      null,
      ZwpPointerConstraintsV1Lifetime.oneshot,
    );
    const held = {
      surface,
      active: false,
      locking: this.#connection.roundtrip().then(() => {
        if (held.active) return;
        if (this.#held === held) this.unlock();
        const rule =
          "The pointer can be locked only while it is over the page and the page has the keyboard.";
        throw new DOMException(rule, "NotAllowedError");
      }),
      end() {
        lock?.destroy();
        if (held.active) onEnd();
        held.active = false;
      },
    };
    this.#held = held;
    lock?.listen({
      locked() {
        held.active = true;
      },
      unlocked: () => this.unlock(surface),
    });
    return held.locking;
  }

  /** Ends the lock of one surface, or of any. Returns whether there was one. */
  unlock(surface?: WlSurface): boolean {
    const held = this.#held;
    if (!held || (surface && held.surface !== surface)) return false;
    this.#held = undefined;
    held.end();
    return true;
  }
}
