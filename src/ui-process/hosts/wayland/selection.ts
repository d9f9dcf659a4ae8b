import { Listeners } from "../../../listeners.js";
import type { HostSelection, TextSource } from "../host.js";
import { oneAtATime } from "../incoming-text.js";
import { MAX_SELECTION_TRANSFERS } from "../limits.js";
import { receiveText, sendText, TEXT_TYPES } from "../text-pipe.js";
import { Throttle } from "../throttle.js";
import type { HostConnection } from "./connection.js";
import type { WaylandSeat } from "./seat.js";

interface Offer {
  listen(listeners: { offer(type: string): void }): unknown;
  receive(type: string, fd: number): void;
  destroy(): void;
}

interface OwnSource {
  listen(listeners: { send(type: string, fd: number): void; cancelled(): void }): unknown;
  offer(type: string): void;
  destroy(): void;
}

/** What the protocols of the clipboard and of the primary selection have in common. */
interface SelectionDevice<Own = OwnSource> {
  listen(listeners: { dataOffer(offer: Offer): void; selection(offer: Offer | null): void }): unknown;
  setSelection(source: Own, serial: number): void;
}

/** The text of one of the host's selections, both ways. The host shares it only while we have the keyboard. */
export class WaylandSelection implements HostSelection {
  current: TextSource | undefined;
  readonly onChange = new Listeners<[TextSource | undefined]>();
  readonly #throttle: Throttle;
  /** The host offers our own text back to us, and this type gives it away. */
  readonly #ownType = `application/x-mullion-${Math.random().toString(36).slice(2)}`;
  readonly #types = new WeakMap<Offer, string[]>();
  #protocol: { readonly device: SelectionDevice; createSource(): OwnSource } | undefined;
  #hostOffer: Offer | null = null;
  #ownText: TextSource | undefined;
  #ownSource: OwnSource | undefined;
  #transfers = 0;

  constructor(
    private readonly connection: HostConnection,
    private readonly seat: WaylandSeat,
  ) {
    this.#throttle = new Throttle(connection, () => this.#claim());
  }

  connect<Own extends OwnSource>(device: SelectionDevice<NoInfer<Own>>, createSource: () => Own): void {
    this.#protocol = { device, createSource };
    const listeners = {
      dataOffer: (offer: Offer) => {
        const types: string[] = [];
        this.#types.set(offer, types);
        offer.listen({ offer: (type) => types.push(type) });
      },
      selection: (offer: Offer | null) => this.#selected(offer),
      // We take no drops.
      enter: (_serial: number, _surface: unknown, _x: number, _y: number, drag: Offer | null) =>
        drag?.destroy(),
    };
    device.listen(listeners);
  }

  offer(source: TextSource): void {
    this.current = undefined;
    this.#ownText = source;
    this.#throttle.update();
  }

  #claim(): void {
    const text = this.#ownText;
    if (!text || !this.#protocol) return;
    // Weston will not replace a source with another of the same serial.
    this.#ownSource?.destroy();
    const source = this.#protocol.createSource();
    this.#ownSource = source;
    source.listen({
      send: (_type, fd) => {
        if (this.#transfers >= MAX_SELECTION_TRANSFERS) return;
        this.#transfers++;
        sendText(this.connection, fd, text, () => this.#transfers--);
      },
      cancelled: () => {
        this.#ownSource?.destroy();
        this.#ownSource = undefined;
      },
    });
    for (const type of [...TEXT_TYPES, this.#ownType]) source.offer(type);
    this.#protocol.device.setSelection(source, this.seat.serial);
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
        ? oneAtATime(() => receiveText(this.connection, (fd) => offer.receive(type, fd)))
        : undefined;
    this.onChange.emit(this.current);
  }
}
