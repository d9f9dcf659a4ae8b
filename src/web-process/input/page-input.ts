// A web process takes input as any Wayland client does, and gives it to its pages as DOM events.
import type { ClientConnection } from "../../wayland/client-connection.js";
import { WlSeat, type WlSurface } from "../../wayland/generated/client.js";
import { KeyInput } from "./key-input.js";
import { listenToMouse } from "./mouse-input.js";
import type { FindRecipient, Recipient } from "./recipient.js";
import { listenToTouch } from "./touch-input.js";

export class PageInput {
  readonly #connection: ClientConnection;
  readonly #recipients = new Map<WlSurface | null, Recipient>();
  #keys: KeyInput | undefined;

  constructor(connection: ClientConnection) {
    this.#connection = connection;
  }

  /** Call it before the scene runs. Returns a function to call when the page closes. */
  attach(surface: WlSurface, page: Recipient): () => void {
    const { element } = page;
    const recipient: Recipient = {
      element,
      runTask: (task) => {
        if (this.#recipients.has(surface)) page.runTask(task);
      },
    };
    this.#recipients.set(surface, recipient);
    element.onInputListener = element.ownerDocument.onInputListener = () => this.#bindSeat();
    return () => {
      this.#recipients.delete(surface);
      this.#keys?.forget(recipient);
    };
  }

  /** Put off until a page listens, because a keyboard makes the UI process compile a keymap. */
  #bindSeat(): void {
    const seat = this.#keys ? undefined : this.#connection.bind(WlSeat);
    if (!seat) return;
    const find: FindRecipient = (surface) => this.#recipients.get(surface);
    const keys = new KeyInput(seat.getKeyboard(), find);
    this.#keys = keys;
    listenToMouse(seat.getPointer(), find, () => keys.modifierMask);
    listenToTouch(seat.getTouch(), find, () => keys.modifierMask);
  }
}
