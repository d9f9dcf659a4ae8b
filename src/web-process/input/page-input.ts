// A web process takes input as any Wayland client does, and gives it to its pages as DOM events.
import type { ClientConnection } from "../../wayland/client-connection.js";
import { WlSeat, type WlSurface } from "../../wayland/generated/client.js";
import { KeyInput } from "./key-input.js";
import { listenToMouse } from "./mouse-input.js";
import { PointerLock } from "./pointer-lock.js";
import type { FindRecipient, Recipient } from "./recipient.js";
import { listenToTouch } from "./touch-input.js";

/** One page's input. */
export interface AttachedInput extends Recipient {
  /** Whether the page has ever listened for any. */
  isTaken: boolean;
  /** Call it for each input listener, so that a page with none takes no input. */
  take(): void;
  lockPointer(onEnd: () => void): Promise<void>;
  unlockPointer(): void;
  /** Call it when the page closes. */
  detach(): void;
}

export class PageInput {
  readonly #connection: ClientConnection;
  readonly #recipients = new Map<WlSurface | null, Recipient>();
  #keys: KeyInput | undefined;
  #createLock: (() => PointerLock) | undefined;
  #lock: PointerLock | undefined;

  constructor(connection: ClientConnection) {
    this.#connection = connection;
  }

  /** Call it before the scene runs. */
  attach(surface: WlSurface, page: Pick<Recipient, "target" | "runTask">): AttachedInput {
    const input: AttachedInput = {
      target: page.target,
      runTask: (task) => {
        if (this.#recipients.has(surface)) page.runTask(task);
      },
      activePointers: new Map(),
      focused: false,
      isTaken: false,
      take: () => {
        input.isTaken = true;
        this.#bindSeat();
      },
      lockPointer: async (onEnd) => {
        input.take();
        this.#lock ??= this.#createLock?.();
        if (!this.#lock || !surface.alive)
          throw new DOMException("The page has no pointer.", "NotSupportedError");
        await this.#lock.lock(surface, () => input.runTask(onEnd));
      },
      unlockPointer: () => this.#lock?.unlock(surface),
      detach: () => {
        this.#recipients.delete(surface);
        this.#lock?.unlock(surface);
        this.#keys?.forget(input);
      },
    };
    this.#recipients.set(surface, input);
    return input;
  }

  /** Put off until a page listens, because a keyboard makes the UI process compile a keymap. */
  #bindSeat(): void {
    const seat = this.#keys ? undefined : this.#connection.bind(WlSeat);
    if (!seat) return;
    const find: FindRecipient = (surface) => this.#recipients.get(surface);
    // As in a browser, Escape gives the pointer back, and the page does not see it.
    const keys = new KeyInput(
      seat.getKeyboard(),
      find,
      ({ key }) => key === "Escape" && !!this.#lock?.unlock(),
    );
    this.#keys = keys;
    const pointer = seat.getPointer();
    const mouse = listenToMouse(pointer, find, () => keys.modifierMask);
    listenToTouch(seat.getTouch(), find, () => keys.modifierMask);
    this.#createLock = () => new PointerLock(this.#connection, pointer, (x, y) => mouse()?.moveBy(x, y));
  }
}
