import { Listeners } from "../../../listeners.js";
import {
  WlDataDeviceManager,
  type WlSeat,
  ZwpPrimarySelectionDeviceManagerV1,
} from "../../../wayland/generated/client.js";
import type { HostSelection, TextSource } from "../host.js";
import { oneAtATime } from "../incoming-text.js";
import { MAX_SELECTION_TRANSFERS } from "../limits.js";
import { receiveText, sendText } from "../text-pipe.js";
import { Throttle } from "../throttle.js";
import type { HostConnection } from "./connection.js";

/** Best first. */
const TEXT_TYPES = ["text/plain;charset=utf-8", "UTF8_STRING", "text/plain"];

interface Offer {
  listen(listeners: { offer(type: string): void }): unknown;
  receive(type: string, fd: number): void;
  destroy(): void;
}

interface SourceListeners {
  send(type: string, fd: number): void;
  cancelled(): void;
}

/** What the protocols of the clipboard and of the primary selection have in common. */
interface SelectionDevice {
  listen(listeners: { dataOffer(offer: Offer): void; selection(offer: Offer | null): void }): void;
  select(types: readonly string[], listeners: SourceListeners, serial: number): { destroy(): void };
}

export function clipboardOf(connection: HostConnection, seat: WlSeat): SelectionDevice | undefined {
  const factory = connection.bind(WlDataDeviceManager);
  if (!factory) return undefined;
  const device = factory.getDataDevice(seat);
  return {
    // We take no drops.
    listen: (listeners) =>
      device.listen({ ...listeners, enter: (_serial, _surface, _x, _y, drag) => drag?.destroy() }),
    select(types, listeners, serial) {
      const source = factory.createDataSource().listen(listeners);
      for (const type of types) source.offer(type);
      device.setSelection(source, serial);
      return source;
    },
  };
}

export function primarySelectionOf(connection: HostConnection, seat: WlSeat): SelectionDevice | undefined {
  const factory = connection.bind(ZwpPrimarySelectionDeviceManagerV1);
  if (!factory) return undefined;
  const device = factory.getDevice(seat);
  return {
    listen: (listeners) => device.listen(listeners),
    select(types, listeners, serial) {
      const source = factory.createSource().listen(listeners);
      for (const type of types) source.offer(type);
      device.setSelection(source, serial);
      return source;
    },
  };
}

/** The text of one of the host's selections, both ways. The host shares it only while we have the keyboard. */
export class WaylandSelection implements HostSelection {
  current: TextSource | undefined;
  readonly onChange = new Listeners<[TextSource | undefined]>();
  readonly #connection: HostConnection;
  readonly #seat: { readonly serial: number };
  readonly #throttle: Throttle;
  /** The host offers our own text back to us, and this type gives it away. */
  readonly #ownType = `application/x-mullion-${Math.random().toString(36).slice(2)}`;
  readonly #types = new WeakMap<Offer, string[]>();
  #device: SelectionDevice | undefined;
  #hostOffer: Offer | null = null;
  #ownText: TextSource | undefined;
  #ownSource: { destroy(): void } | undefined;
  #transfers = 0;

  constructor(connection: HostConnection, seat: { readonly serial: number }) {
    this.#connection = connection;
    this.#seat = seat;
    this.#throttle = new Throttle(connection, () => this.#claim());
  }

  connect(device: SelectionDevice | undefined): void {
    this.#device = device;
    device?.listen({
      dataOffer: (offer) => {
        const types: string[] = [];
        this.#types.set(offer, types);
        offer.listen({ offer: (type) => types.push(type) });
      },
      selection: (offer) => this.#selected(offer),
    });
  }

  offer(source: TextSource): void {
    this.current = undefined;
    this.#ownText = source;
    this.#throttle.update();
  }

  #claim(): void {
    const text = this.#ownText;
    if (!text) return;
    // Weston will not replace a source with another of the same serial.
    this.#ownSource?.destroy();
    const listeners: SourceListeners = {
      send: (_type, fd) => {
        if (this.#transfers >= MAX_SELECTION_TRANSFERS) return;
        this.#transfers++;
        sendText(this.#connection, fd, text, () => this.#transfers--);
      },
      cancelled: () => {
        this.#ownSource?.destroy();
        this.#ownSource = undefined;
      },
    };
    this.#ownSource = this.#device?.select([...TEXT_TYPES, this.#ownType], listeners, this.#seat.serial);
  }

  #selected(offer: Offer | null): void {
    this.#hostOffer?.destroy();
    this.#hostOffer = offer;
    const types = (offer && this.#types.get(offer)) ?? [];
    // An empty selection is also the gap between two sources of our own.
    if (offer ? types.includes(this.#ownType) : this.#ownSource) return;
    const type = TEXT_TYPES.find((candidate) => types.includes(candidate));
    this.current =
      offer && type
        ? oneAtATime(() => receiveText(this.#connection, (fd) => offer.receive(type, fd)))
        : undefined;
    this.onChange.emit(this.current);
  }
}
