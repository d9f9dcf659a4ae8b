import type { Seat } from "../../compositor/seat/seat.js";
import type { Popup } from "../../compositor/xdg-popup.js";

/** The open menus of one view, which hold the seat's popup grab together. */
export class MenuGrab {
  /** Outermost first. */
  #menus: readonly Popup[] = [];
  #release = (): void => {};

  constructor(private readonly seat: Seat) {}

  /** The one that takes the keys. */
  get innermost(): Popup | undefined {
    return this.#menus.findLast(({ mapped }) => mapped);
  }

  /** Returns whether the grab is granted. */
  add(popup: Popup, serial: number): boolean {
    const { client } = popup.resource;
    // A submenu may open from a timer, long after the click that opened its menu.
    if (this.#menus.length === 0 || popup.parent !== this.#menus.at(-1)) {
      if (!this.seat.isUserAction(client, serial)) return false;
      this.#release = this.seat.popupGrab.start(client, () => this.dismiss());
    }
    this.#menus = [...this.#menus, popup];
    return true;
  }

  remove(popup: Popup): void {
    this.#menus = this.#menus.filter((menu) => menu !== popup);
    if (this.#menus.length === 0) this.#release();
  }

  dismiss(): void {
    this.#menus[0]?.dismiss();
  }
}
