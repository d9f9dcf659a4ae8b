import { Listeners } from "../../../listeners.js";
import type { Resource } from "../../../wayland/resource.js";
import type { DataSource } from "./data-source.js";
import type { SeatKeyboard } from "./keyboard.js";
import { type Devices, SeatClient } from "./seat-client.js";

/** What a client may do with a selection that it was told of. */
export interface SelectionOffer {
  readonly mimeTypes: Iterable<string>;
  receive(mimeType: string, fd: number): void;
}

/** How one of the two protocols tells a client of its selection. */
export interface SelectionProtocol<Device extends Resource> {
  devicesOf(client: SeatClient): Devices<Device>;
  announce(device: Device, offer: SelectionOffer | undefined): void;
}

/** The clipboard or the primary selection. Only the client that has the keyboard learns what it holds. */
export class Selection<Device extends Resource = Resource> {
  readonly onChange = new Listeners();
  readonly #due = new WeakMap<Device, DataSource | undefined>();
  #source: DataSource | undefined;
  #stopFollowing: (() => void) | undefined;

  constructor(
    private readonly keyboard: SeatKeyboard,
    private readonly protocol: SelectionProtocol<Device>,
  ) {
    keyboard.onEnteringClient.add((client) => this.#announce(client));
  }

  get source(): DataSource | undefined {
    return this.#source;
  }

  set(source: DataSource | undefined): void {
    const replaced = this.#source;
    if (source === replaced) return;
    this.#stopFollowing?.();
    this.#source = source;
    this.#stopFollowing = source?.onGone?.add(() => this.set(undefined));
    replaced?.cancel?.();
    const { client } = this.keyboard;
    if (client) this.#announce(client);
    this.onChange.emit();
  }

  addDevice(device: Device): void {
    const client = SeatClient.of(device);
    this.protocol.devicesOf(client).add(device);
    if (client === this.keyboard.client) this.#announceTo(client, device);
  }

  #announce(client: SeatClient): void {
    for (const device of this.protocol.devicesOf(client).all) this.#announceTo(client, device);
  }

  #announceTo(client: SeatClient, device: Device): void {
    // What is copied after a client has lost the keyboard is not for it, however late it reads.
    this.#due.set(device, this.#source);
    client.outbox.postUpdate(device, () => {
      const source = this.#due.get(device);
      if (!device.alive) return;
      const receive = (mimeType: string, fd: number): void => {
        if (source === this.#source) source?.send(mimeType, fd);
      };
      this.protocol.announce(device, source && { mimeTypes: source.mimeTypes, receive });
    });
  }
}
