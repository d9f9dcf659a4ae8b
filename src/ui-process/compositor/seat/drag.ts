// One drag, from start_drag until the button or finger is lifted.
import type { Point } from "../../../geometry.js";
import type { WlDataDevice } from "../../../wayland/generated/server.js";
import type { Surface } from "../surface.js";
import { eventTime, type Gesture, type Place, samePoint } from "./area.js";
import type { DragRequest } from "./data-device.js";
import { DragOffer } from "./drag-offer.js";
import type { DragSource } from "./drag-source.js";
import { SeatClient } from "./seat-client.js";
import { Sprite } from "./sprite.js";

export class Drag implements Gesture {
  readonly icon: Sprite | undefined;
  /** Undefined before its first move and after its end. */
  place: Place | undefined;
  #visit: Visit | undefined;
  readonly #stopWatching: () => void;

  /** @param events `changed` is for its place and its icon; `abandoned` asks that it be ended. */
  constructor(
    private readonly request: DragRequest,
    private readonly events: { changed(): void; abandoned(): void },
  ) {
    const { icon, source, origin } = request;
    this.icon = icon && new Sprite(icon, { x: 0, y: 0 }, events.changed);
    this.#stopWatching = (source?.onGone ?? origin.client.onDisconnect).add(events.abandoned);
  }

  move(_offset: Point, place: Place): void {
    this.place = place;
    this.refresh();
    this.events.changed();
  }

  /** Looks again at what is under it. */
  refresh(): void {
    const { place } = this;
    if (!place) return;
    const { source, origin } = this.request;
    const under = place.area.surfaceAt(place);
    const surface = source || under?.client === origin.client ? under : undefined;
    const position = surface && place.area.toSurface(surface, place);
    if (position && surface === this.#visit?.surface) {
      this.#visit.move(position);
      return;
    }
    this.#visit?.leave();
    this.#visit = surface && position && new Visit(surface, position, source);
  }

  end(completed: boolean): void {
    const dropped = completed && this.#visit?.drop();
    this.#visit?.leave();
    if (!dropped) this.request.source?.report("failed");
    this.#stopWatching();
    this.icon?.close();
    this.#visit = this.place = undefined;
    this.events.changed();
  }
}

/** The time that a drag spends over one surface. */
class Visit {
  readonly #client: SeatClient;
  /** The devices that have been sent the enter. */
  readonly #offers = new Map<WlDataDevice, DragOffer | undefined>();
  #position: Point;
  #over = false;

  constructor(
    readonly surface: Surface,
    position: Point,
    source: DragSource | undefined,
  ) {
    this.#client = SeatClient.of(surface);
    this.#position = position;
    const serial = this.#client.nextSerial();
    this.#client.post(this.#client.dataDevices.all, (device) => {
      if (this.#over || !device.alive || !surface.resource.alive) return;
      const offer = source && new DragOffer(device, source);
      this.#offers.set(device, offer);
      device.sendEnter(serial, surface.resource, position.x, position.y, offer?.resource ?? null);
    });
  }

  move(position: Point): void {
    if (samePoint(position, this.#position)) return;
    this.#position = position;
    this.#client.outbox.postUpdate(this, () => {
      for (const device of this.#offers.keys())
        device.sendMotion(eventTime(), this.#position.x, this.#position.y);
    });
  }

  /** Returns whether the client takes it. */
  drop(): boolean {
    const [device, offer] = [...this.#offers].find(([, candidate]) => candidate?.wanted ?? true) ?? [];
    if (!device) return false;
    for (const other of this.#offers.values()) if (other !== offer) other?.leave();
    offer?.drop();
    this.#client.outbox.post(() => device.sendDrop());
    return true;
  }

  leave(): void {
    this.#over = true;
    for (const offer of this.#offers.values()) offer?.leave();
    this.#client.post([...this.#offers.keys()], (device) => device.sendLeave());
  }
}
