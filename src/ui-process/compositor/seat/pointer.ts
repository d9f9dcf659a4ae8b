// wl_pointer: which surface has the pointer, and what it is told.

import type { CursorName } from "../../../cursor-names.js";
import type { Point } from "../../../geometry.js";
import type { Scroll } from "../../../keyboard/scroll.js";
import { Listeners } from "../../../listeners.js";
import { WlPointerButtonState, WlPointerError } from "../../../wayland/generated/enums.js";
import type { WlPointer } from "../../../wayland/generated/server.js";
import { Surface, type SurfaceRole } from "../surface.js";
import { eventTime, type Gesture, offsetFrom, type Place, samePoint } from "./area.js";
import { ScrollParcel } from "./pointer-events.js";
import { PointerFocus } from "./pointer-focus.js";
import type { PopupGrab } from "./popup-grab.js";
import { SeatClient } from "./seat-client.js";
import { Sprite } from "./sprite.js";

const CURSOR_ROLE: SurfaceRole = { name: "cursor" };

export type ClientCursor = Sprite | CursorName | "hidden";

/** Holds the pointer in the surface that has it. */
export interface Restraint {
  readonly locks: boolean;
  /** Where a pointer that is going from one point of the surface to another may get to. */
  confine(from: Point, to: Point): Point;
}

/** A menu's hold on the pointer. */
type PointerGrab = Pick<PopupGrab, "active" | "admit" | "dismiss">;

export class Pointer {
  /** Its place, its focus or what lies under it may have changed. */
  readonly onUpdate = new Listeners();
  /** The cursor was replaced or redrawn. */
  readonly onCursor = new Listeners();
  readonly onRestraint = new Listeners();
  readonly #grab: PointerGrab;
  #place: Place | undefined;
  /** Where the device last said it was. A restraint parts this from `#place`. */
  #reported: Place | undefined;
  #focus: PointerFocus | undefined;
  /** The buttons that are down, with where and under which serial a client saw each pressed. */
  readonly #buttons = new Map<number, { readonly serial: number; readonly place: Place } | undefined>();
  #gesture: { readonly gesture: Gesture; readonly start: Point } | undefined;
  #restraint: Restraint | undefined;
  #cursor: ClientCursor = "default";
  /** The last focus. It outlasts a leave during a gesture, so that a drag's source can show its progress. */
  #cursorOwner: PointerFocus | undefined;

  constructor(grab: PointerGrab) {
    this.#grab = grab;
  }

  get place(): Place | undefined {
    return this.#place;
  }

  get focus(): { readonly surface: Surface; readonly position: Point } | undefined {
    return this.#focus;
  }

  get buttons(): Iterable<number> {
    return this.#buttons.keys();
  }

  get cursor(): ClientCursor {
    return this.#cursor;
  }

  get restraint(): Restraint | undefined {
    return this.#restraint;
  }

  set restraint(restraint: Restraint | undefined) {
    this.#restraint = restraint;
    this.onRestraint.emit();
  }

  /** Serials wrap around. One from before the last enter is for a visit that is over. */
  requestCursor(client: SeatClient, serial: number, create: () => ClientCursor): void {
    const owner = this.#cursorOwner;
    if (owner?.client === client && ((serial - owner.serial) | 0) >= 0) this.#setCursor(create());
  }

  /** Puts it at a place, with no movement to report. */
  jumpTo(place: Place): void {
    this.#place = this.#reported = place;
    this.#setFocus(this.#findTarget());
  }

  moveTo(place: Place): void {
    const before = this.#reported;
    this.#reported = place;
    const movement = before?.area === place.area ? offsetFrom(before, place) : undefined;
    this.#arriveAt(this.#place && movement ? this.#restrained(this.#place, place) : place, movement);
  }

  moveBy(movement: Point): void {
    const place = this.#place;
    if (!place) return;
    const wanted = { area: place.area, x: place.x + movement.x, y: place.y + movement.y };
    if (!this.#restraint) this.#reported = wanted;
    this.#arriveAt(this.#restrained(place, wanted), movement);
  }

  /** Puts it at a point of the surface that has it, as if it had always been there. */
  warp(position: Point): void {
    const [focus, place] = [this.#focus, this.#place];
    const point = focus && place?.area.fromSurface(focus.surface, position);
    if (!focus || !place || !point) return;
    this.#place = { area: place.area, x: point.x, y: point.y };
    focus.position = position;
  }

  /** It is in none of our areas any more. Whatever it held is let go. */
  leave(): void {
    this.#endGesture(false);
    for (const button of this.#buttons.keys()) this.#sendButton(button, false);
    this.#buttons.clear();
    this.#place = this.#reported = undefined;
    this.refresh();
  }

  /** Returns false if the button was already that way. */
  button(button: number, pressed: boolean): boolean {
    if (pressed === this.#buttons.has(button)) return false;
    const place = this.#place;
    if (!pressed) {
      this.#buttons.delete(button);
      this.#sendButton(button, false);
      if (this.#buttons.size === 0) this.#endGesture(true);
      this.refresh();
      return true;
    }
    const serial = this.#sendButton(button, true);
    this.#buttons.set(button, serial !== undefined && place ? { serial, place } : undefined);
    if (!this.#focus && !this.#gesture) this.#grab.dismiss();
    return true;
  }

  scroll(scroll: Scroll): void {
    const client = this.#focus?.enter();
    if (client?.pointers.all.length) client.outbox.post(new ScrollParcel(client.pointers.all, scroll));
  }

  /** Looks again at what is under it. */
  refresh(): void {
    this.#update(undefined);
  }

  /** Succeeds only while the button of that serial is down on one of the client's surfaces. */
  startGesture(client: SeatClient, serial: number | undefined, gesture: Gesture): boolean {
    const press = [...this.#buttons.values()].find(
      (candidate) => candidate && candidate.serial === (serial ?? candidate.serial),
    );
    const place = this.#place;
    if (!press || !place || this.#focus?.client !== client) return false;
    this.#gesture = { gesture, start: press.place };
    this.refresh();
    gesture.move(offsetFrom(press.place, place), place);
    return true;
  }

  /** Its buttons reach nobody until they are released. */
  cancelGesture(gesture: Gesture): void {
    if (this.#gesture?.gesture === gesture) this.#endGesture(false);
  }

  #endGesture(completed: boolean): void {
    const running = this.#gesture;
    this.#gesture = undefined;
    running?.gesture.end(completed);
  }

  #restrained(from: Place, to: Place): Place {
    const [restraint, focus] = [this.#restraint, this.#focus];
    if (!restraint || !focus) return to;
    const wanted = to.area.toSurface(focus.surface, to);
    const point = wanted && to.area.fromSurface(focus.surface, restraint.confine(focus.position, wanted));
    return point && !restraint.locks ? { area: to.area, x: point.x, y: point.y } : from;
  }

  #arriveAt(place: Place, movement: Point | undefined): void {
    this.#place = place;
    this.#gesture?.gesture.move(offsetFrom(this.#gesture.start, place), place);
    this.#update(movement?.x || movement?.y ? movement : undefined);
    // Some programs, such as cog, take the position from motion events alone.
    const focus = this.#focus;
    if (focus && !focus.hasMoved && !this.#restraint?.locks) focus.sendMotion(focus.position, undefined);
  }

  #update(movement: Point | undefined): void {
    const focus = this.#focus;
    const target = this.#findTarget();
    if (focus && target?.surface === focus.surface) {
      const moved = !samePoint(target.position, focus.position) && !this.#restraint?.locks;
      focus.position = target.position;
      if (moved) focus.sendMotion(target.position, movement);
      else if (movement && focus.client.relativePointers.all.length > 0)
        focus.sendMotion(undefined, movement);
    } else {
      this.#setFocus(target);
    }
    this.onUpdate.emit();
  }

  #findTarget(): Pick<PointerFocus, "surface" | "position"> | undefined {
    const place = this.#place;
    if (!place || this.#gesture) return undefined;
    // A press keeps the pointer with its surface, except that it may slide onto the menu that it opened.
    const held = this.#buttons.size > 0;
    const under = held && !this.#grab.active ? undefined : this.#grab.admit(place.area.surfaceAt(place));
    const surface = under ?? (held ? this.#focus?.surface : undefined);
    const point = surface && place.area.toSurface(surface, place);
    return surface && point && { surface, position: { x: point.x, y: point.y } };
  }

  #setFocus(target: Pick<PointerFocus, "surface" | "position"> | undefined): void {
    const focus = target && new PointerFocus(this, target.surface, target.position);
    if (focus?.client !== this.#focus?.client) this.#focus?.leave();
    this.#focus = focus;
    const client = focus?.enter();
    if (this.#gesture) return;
    if (client !== this.#cursorOwner?.client) this.#setCursor("default");
    this.#cursorOwner = focus;
  }

  #sendButton(button: number, pressed: boolean): number | undefined {
    const client = this.#focus?.enter();
    if (!client) return undefined;
    const [serial, time] = [client.nextActionSerial(), eventTime()];
    client.post(client.pointers.all, (pointer) => {
      pointer.sendButton(serial, time, button, WlPointerButtonState[pressed ? "pressed" : "released"]);
      pointer.sendFrame();
    });
    return serial;
  }

  #setCursor(cursor: ClientCursor): void {
    if (cursor === this.#cursor) return;
    if (this.#cursor instanceof Sprite) this.#cursor.close();
    this.#cursor = cursor;
    this.onCursor.emit();
  }
}

/** Serves a new wl_pointer. */
export function addPointer(resource: WlPointer): void {
  const client = SeatClient.of(resource);
  client.pointers.add(resource);
  resource.implement({
    setCursor(serial, surfaceResource, x, y) {
      const surface = surfaceResource && Surface.of(surfaceResource);
      surface?.assignRole(CURSOR_ROLE, resource, WlPointerError.role);
      const pointer = client.lastPointer;
      pointer?.requestCursor(client, serial, () =>
        surface ? new Sprite(surface, { x, y }, () => pointer.onCursor.emit()) : "hidden",
      );
    },
  });
  client.pointerFocus?.sendEnter([resource]);
}
