// wl_touch. A finger stays with the surface that it came down on.
import type { Point } from "../../../geometry.js";
import type { WlTouch } from "../../../wayland/generated/server.js";
import type { Surface } from "../surface.js";
import { eventTime, type Gesture, offsetFrom, type Place, samePoint } from "./area.js";
import type { Parcel } from "./outbox.js";
import type { PopupGrab } from "./popup-grab.js";
import { SeatClient } from "./seat-client.js";

interface Contact {
  readonly surface: Surface;
  readonly client: SeatClient;
  /** Those that saw it come down. */
  readonly touches: readonly WlTouch[];
  readonly serial: number;
  position: Point;
}

/** One finger, from when it comes down until it is lifted. */
export interface Finger {
  /** Its number in the protocol. */
  readonly id: number;
  readonly start: Place;
  place: Place;
  contact: Contact | undefined;
  gesture: Gesture | undefined;
}

export class Touch {
  readonly #fingers = new Map<number, Finger>();

  constructor(private readonly grab: PopupGrab) {}

  down(place: Place): Finger {
    let id = 0;
    while (this.#fingers.has(id)) id++;
    const finger: Finger = { id, start: place, place, contact: undefined, gesture: undefined };
    this.#fingers.set(id, finger);
    const surface = this.grab.admit(place.area.surfaceAt(place));
    const position = surface && place.area.toSurface(surface, place);
    if (!surface || !position) {
      this.grab.dismiss();
      return finger;
    }
    const client = SeatClient.of(surface);
    const [serial, time] = [client.nextActionSerial(), eventTime()];
    finger.contact = { surface, client, touches: client.touches.all, serial, position };
    client.post(client.touches.all, (touch) => {
      if (!surface.resource.alive) return;
      touch.sendDown(serial, time, surface.resource, id, position.x, position.y);
      touch.sendFrame();
    });
    return finger;
  }

  move(finger: Finger, { x, y }: Point): void {
    const place = { area: finger.place.area, x, y };
    finger.place = place;
    finger.gesture?.move(offsetFrom(finger.start, place), place);
    const { contact } = finger;
    const position = contact && place.area.toSurface(contact.surface, place);
    if (!contact || !position || samePoint(position, contact.position)) return;
    contact.position = position;
    contact.client.outbox.post(new TouchMotionParcel(finger.id, contact));
  }

  up(finger: Finger): void {
    this.#fingers.delete(finger.id);
    sendUp(finger);
    endGesture(finger, true);
  }

  cancel(finger: Finger): void {
    if (finger.contact) this.#cancelContacts(finger.contact.client);
    this.#fingers.delete(finger.id);
    endGesture(finger, false);
  }

  /** Ends the contacts whose surfaces have gone. */
  refresh(): void {
    for (const finger of this.#fingers.values()) {
      const { contact, place } = finger;
      if (!contact || place.area.toSurface(contact.surface, place)) continue;
      // On a surface that is merely out of sight, an up would be taken for a tap.
      if (contact.surface.resource.alive) this.#cancelContacts(contact.client);
      else sendUp(finger);
    }
  }

  /** Succeeds only while the finger of that serial is down on one of the client's surfaces. */
  startGesture(client: SeatClient, serial: number, gesture: Gesture): boolean {
    for (const finger of this.#fingers.values()) {
      if (finger.contact?.client !== client || finger.contact.serial !== serial) continue;
      this.#cancelContacts(client);
      finger.gesture = gesture;
      this.move(finger, finger.place);
      return true;
    }
    return false;
  }

  cancelGesture(gesture: Gesture): void {
    for (const finger of this.#fingers.values()) if (finger.gesture === gesture) endGesture(finger, false);
  }

  /** wl_touch.cancel ends all of a client's touches at once. */
  #cancelContacts(client: SeatClient): void {
    for (const finger of this.#fingers.values()) {
      if (finger.contact?.client === client) finger.contact = undefined;
    }
    client.post(client.touches.all, (touch) => touch.sendCancel());
  }
}

function sendUp(finger: Finger): void {
  if (!finger.contact) return;
  const { client, touches } = finger.contact;
  finger.contact = undefined;
  const [serial, time] = [client.nextActionSerial(), eventTime()];
  client.post(touches, (touch) => {
    touch.sendUp(serial, time, finger.id);
    touch.sendFrame();
  });
}

function endGesture(finger: Finger, completed: boolean): void {
  const { gesture } = finger;
  finger.gesture = undefined;
  gesture?.end(completed);
}

class TouchMotionParcel implements Parcel {
  readonly #moves = new Map<number, Contact>();
  #time = eventTime();

  constructor(id: number, contact: Contact) {
    this.#moves.set(id, { ...contact });
  }

  absorb(next: Parcel): boolean {
    if (!(next instanceof TouchMotionParcel)) return false;
    for (const [id, contact] of next.#moves) this.#moves.set(id, contact);
    this.#time = next.#time;
    return true;
  }

  send(): void {
    for (const [id, { touches, position }] of this.#moves) {
      for (const touch of touches) {
        touch.sendMotion(this.#time, id, position.x, position.y);
        touch.sendFrame();
      }
    }
  }
}
