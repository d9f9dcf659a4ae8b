import type { Point } from "../../../geometry.js";
import type { WlPointer } from "../../../wayland/generated/server.js";
import type { Surface } from "../surface.js";
import { samePoint } from "./area.js";
import type { Pointer } from "./pointer.js";
import { MotionParcel } from "./pointer-events.js";
import { SeatClient } from "./seat-client.js";

/**
 * A pointer's stay on one surface. A client knows of one pointer, so when the seat's and a virtual one are both
 * over its surfaces, it sees that one jump to whichever acts.
 */
export class PointerFocus {
  readonly client: SeatClient;
  /** Of the enter. */
  serial = 0;
  /** Whether it has been sent a motion since the enter. */
  hasMoved = false;

  /** @param position In the surface's coordinates. */
  constructor(
    private readonly pointer: Pointer,
    readonly surface: Surface,
    public position: Point,
  ) {
    this.client = SeatClient.of(surface);
  }

  /** Tells the client that the pointer is here, unless it knows. */
  enter(): SeatClient {
    const { client } = this;
    const last = client.pointerFocus;
    if (last === this) return client;
    client.pointerFocus = this;
    client.lastPointer = this.pointer;
    if (last?.surface === this.surface) {
      this.serial = last.serial;
      if (!samePoint(last.position, this.position)) this.sendMotion(this.position, undefined);
    } else {
      if (last) last.#sendLeave(false);
      this.serial = client.nextSerial();
      this.sendEnter(client.pointers.all);
    }
    return client;
  }

  leave(): void {
    if (this.client.pointerFocus !== this) return;
    this.client.pointerFocus = undefined;
    this.#sendLeave(true);
  }

  sendEnter(pointers: readonly WlPointer[]): void {
    const { client, surface, serial, position } = this;
    client.post(pointers, (pointer) => {
      if (!surface.resource.alive) return;
      pointer.sendEnter(serial, surface.resource, position.x, position.y);
      pointer.sendFrame();
    });
  }

  sendMotion(position: Point | undefined, movement: Point | undefined): void {
    const { pointers, relativePointers, outbox } = this.enter();
    if (pointers.all.length === 0) return;
    this.hasMoved ||= position !== undefined;
    outbox.post(new MotionParcel(pointers.all, relativePointers.all, position, movement));
  }

  /** An enter that follows shares its frame. */
  #sendLeave(endsFrame: boolean): void {
    const { client, surface } = this;
    const serial = client.nextSerial();
    client.post(client.pointers.all, (pointer) => {
      if (!surface.resource.alive) return;
      pointer.sendLeave(serial, surface.resource);
      if (endsFrame) pointer.sendFrame();
    });
  }
}
