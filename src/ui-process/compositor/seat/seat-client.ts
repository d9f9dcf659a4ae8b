import type { TextEdit, TextField } from "../../../keyboard/text-field.js";
import { Listeners } from "../../../listeners.js";
import type {
  WlDataDevice,
  WlKeyboard,
  WlPointer,
  WlTouch,
  ZwpInputMethodKeyboardGrabV2,
  ZwpPrimarySelectionDeviceV1,
  ZwpRelativePointerV1,
  ZwpTextInputV3,
} from "../../../wayland/generated/server.js";
import { ProtocolError, type Resource } from "../../../wayland/resource.js";
import type { Client } from "../../../wayland/server-client.js";
import type { Surface } from "../surface.js";
import { Outbox } from "./outbox.js";
import type { Pointer } from "./pointer.js";
import type { PointerFocus } from "./pointer-focus.js";

/** Every event goes to each of them, so they multiply our work. */
export const MOST_DEVICES = 32;
const REMEMBERED_SERIALS = 64;

/** A client's objects of one interface. */
export class Devices<Device extends Resource> {
  /** Replaced, never changed, so that an event that has to wait goes to those that were there for it. */
  all: readonly Device[] = [];

  add(device: Device): void {
    if (this.all.length >= MOST_DEVICES) {
      throw ProtocolError.exhausted(
        `a client may have at most ${MOST_DEVICES} ${device.interface.name} objects`,
      );
    }
    this.all = [...this.all, device];
    device.onDispose(() => {
      this.all = this.all.filter((other) => other !== device);
    });
  }
}

export type KeyReceiver = WlKeyboard | ZwpInputMethodKeyboardGrabV2;

/** A text field that takes an input method's edits. Its caret is in the surface's coordinates. */
export interface ActiveField {
  readonly surface: Surface;
  readonly state: TextField;
  edit(edit: TextEdit): void;
}

const seatClients = new WeakMap<Client, SeatClient>();

/** What the seat keeps for each client. */
export class SeatClient {
  readonly outbox: Outbox;
  readonly pointers = new Devices<WlPointer>();
  readonly relativePointers = new Devices<ZwpRelativePointerV1>();
  readonly keyboards = new Devices<WlKeyboard>();
  readonly touches = new Devices<WlTouch>();
  readonly dataDevices = new Devices<WlDataDevice>();
  readonly primaryDevices = new Devices<ZwpPrimarySelectionDeviceV1>();
  readonly textInputs = new Devices<ZwpTextInputV3>();
  /** Where it was told that the keyboard is, be that the seat's or a virtual one. */
  keyboardFocus: Surface | undefined;
  readonly onKeyboardFocus = new Listeners();
  /** The same for the pointer. */
  pointerFocus: PointerFocus | undefined;
  /** The pointer that spoke to it last, and whose cursor it may set. */
  lastPointer: Pointer | undefined;
  field: ActiveField | undefined;
  /** An input method takes its keys. */
  keyGrab: ZwpInputMethodKeyboardGrabV2 | undefined;
  readonly #actionSerials: number[] = [];

  private constructor(readonly client: Client) {
    this.outbox = new Outbox(client);
  }

  static of({ client }: { readonly client: Client }): SeatClient {
    let seatClient = seatClients.get(client);
    if (!seatClient) {
      seatClient = new SeatClient(client);
      seatClients.set(client, seatClient);
    }
    return seatClient;
  }

  /** Sends to each of the devices, now or when the client has caught up. */
  post<Device>(devices: readonly Device[], send: (device: Device) => void): void {
    if (devices.length > 0) this.outbox.post(() => devices.forEach(send));
  }

  nextSerial(): number {
    return this.client.server.nextSerial();
  }

  /** The serial of something that the user did, with which the client may ask for a grab. */
  nextActionSerial(): number {
    const serial = this.nextSerial();
    if (this.#actionSerials.push(serial) > REMEMBERED_SERIALS) this.#actionSerials.shift();
    return serial;
  }

  isActionSerial(serial: number): boolean {
    return this.#actionSerials.includes(serial);
  }
}
