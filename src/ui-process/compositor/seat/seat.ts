// wl_seat. There is one, and it has a pointer, a keyboard and touch whether or not the host has any.
import { Listeners } from "../../../listeners.js";
import { WlSeatCapability } from "../../../wayland/generated/enums.js";
import {
  type WlDataDevice,
  WlSeat,
  type ZwpPrimarySelectionDeviceV1,
} from "../../../wayland/generated/server.js";
import type { WaylandServer } from "../../../wayland/server.js";
import type { Client } from "../../../wayland/server-client.js";
import type { Gesture } from "./area.js";
import { addDataDevice, type DragRequest } from "./data-device.js";
import { Drag } from "./drag.js";
import { type KeymapSource, SeatKeyboard } from "./keyboard.js";
import { addPointer, Pointer } from "./pointer.js";
import { addPointerConstraints } from "./pointer-constraints.js";
import { PopupGrab } from "./popup-grab.js";
import { addPrimarySelection } from "./primary-selection.js";
import { addRelativePointer } from "./relative-pointer.js";
import { SeatClient } from "./seat-client.js";
import type { Selection } from "./selection.js";
import { fieldListeners } from "./text-input.js";
import { Touch } from "./touch.js";

export class Seat {
  readonly popupGrab = new PopupGrab();
  readonly pointer = new Pointer(this.popupGrab);
  /** That one, and those that tools move inside their views. */
  readonly pointers = new Set<Pointer>();
  /** One of them has moved, or has another cursor. */
  readonly onPointer = new Listeners();
  readonly touch = new Touch(this.popupGrab);
  readonly keyboard: SeatKeyboard;
  readonly clipboard: Selection<WlDataDevice>;
  readonly primarySelection: Selection<ZwpPrimarySelectionDeviceV1>;
  /** A drag began, moved, redrew its icon or ended. */
  readonly onDrag = new Listeners();
  /** A client's `field` changed. */
  readonly onField: Listeners<[SeatClient]>;
  #drag: Drag | undefined;

  constructor(server: WaylandServer, settings: KeymapSource) {
    this.keyboard = new SeatKeyboard(settings);
    this.onField = fieldListeners(server);
    this.adopt(this.pointer);
    server.addGlobal(WlSeat, (seat) => {
      seat.implement({
        getPointer: (pointer) => addPointer(pointer),
        getKeyboard: (keyboard) => this.keyboard.add(keyboard),
        getTouch: (touch) => SeatClient.of(touch).touches.add(touch),
      });
      seat.sendName("seat0");
      seat.sendCapabilities(WlSeatCapability.pointer | WlSeatCapability.keyboard | WlSeatCapability.touch);
    });
    addRelativePointer(server);
    addPointerConstraints(server, this.pointer, this.keyboard);
    this.clipboard = addDataDevice(server, this.keyboard, (request) => this.#startDrag(request));
    this.primarySelection = addPrimarySelection(server, this.keyboard);
  }

  /** Takes a pointer in among its `pointers`. */
  adopt(pointer: Pointer): void {
    this.pointers.add(pointer);
    for (const event of [pointer.onUpdate, pointer.onCursor]) event.add(() => this.onPointer.emit());
  }

  /** The drag that is under way. */
  get drag(): Drag | undefined {
    return this.#drag?.place && this.#drag;
  }

  /** Whether the serial is that of a recent button, key, touch or keyboard enter that went to the client. */
  isUserAction(client: Client, serial: number): boolean {
    return SeatClient.of({ client }).isActionSerial(serial);
  }

  /**
   * Hands a gesture the button or finger that went down on the client with that serial, and moves it to
   * where that is now. Returns false, and calls nothing, if it is no longer down. X11 has no serials,
   * and without one any button will do.
   */
  startGesture(client: Client, serial: number | undefined, gesture: Gesture): boolean {
    const owner = SeatClient.of({ client });
    return (
      owner.lastPointer?.startGesture(owner, serial, gesture) ||
      (serial !== undefined && this.touch.startGesture(owner, serial, gesture))
    );
  }

  /** Breaks a gesture off, if it is still running. */
  cancelGesture(gesture: Gesture): void {
    for (const pointer of this.pointers) pointer.cancelGesture(gesture);
    this.touch.cancelGesture(gesture);
  }

  /** To be called when surfaces have moved, come or gone. */
  refresh(): void {
    for (const pointer of this.pointers) pointer.refresh();
    this.touch.refresh();
    this.#drag?.refresh();
  }

  #startDrag(request: DragRequest): void {
    const drag: Drag = new Drag(request, {
      changed: () => this.onDrag.emit(),
      abandoned: () => this.cancelGesture(drag),
    });
    if (this.drag || !this.startGesture(request.origin.client, request.serial, drag)) {
      drag.end(false);
      return;
    }
    this.#drag = drag;
    this.onDrag.emit();
  }
}
