import { Listeners } from "../../../listeners.js";
import type { Client } from "../../../wayland/server-client.js";
import type { Surface } from "../surface.js";

/** While a menu is open its client alone gets the pointer and fingers, and a press elsewhere closes it. */
export class PopupGrab {
  readonly onChange = new Listeners();
  #holder: { readonly client: Client; dismiss(): void } | undefined;

  get active(): boolean {
    return this.#holder !== undefined;
  }

  get client(): Client | undefined {
    return this.#holder?.client;
  }

  isHeldBy(client: Client | undefined): boolean {
    return this.active && this.#holder?.client === client;
  }

  /** Dismisses any earlier grab. Returns a function that ends this one without dismissing it. */
  start(client: Client, dismiss: () => void): () => void {
    this.dismiss();
    const holder = { client, dismiss };
    this.#holder = holder;
    this.onChange.emit();
    return () => {
      if (this.#holder !== holder) return;
      this.#holder = undefined;
      this.onChange.emit();
    };
  }

  dismiss(): void {
    const holder = this.#holder;
    if (!holder) return;
    this.#holder = undefined;
    holder.dismiss();
    this.onChange.emit();
  }

  /** The surface, if it may have input now. */
  admit(surface: Surface | undefined): Surface | undefined {
    return !this.active || this.isHeldBy(surface?.client) ? surface : undefined;
  }
}
