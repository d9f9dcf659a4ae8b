import type { Global } from "../../../wayland/client-connection.js";
import {
  WlDataDeviceManager,
  WlSeat,
  type WlSurface,
  ZwpPrimarySelectionDeviceManagerV1,
} from "../../../wayland/generated/client.js";
import { WlSeatCapability } from "../../../wayland/generated/enums.js";
import { CursorTheme } from "../cursor-theme.js";
import { KeyboardSettings } from "../keyboard-settings.js";
import type { Globals } from "./globals.js";
import type { InputTarget } from "./input-target.js";
import { WaylandKeyboard } from "./keyboard.js";
import { WaylandPointer } from "./pointer.js";
import { WaylandSelection } from "./selection.js";
import type { HostSurface } from "./surface.js";
import { WaylandTextInput } from "./text-input.js";
import { WaylandTouch } from "./touch.js";

/** The first in which devices can be released and scrolling comes in frames. */
const MIN_SEAT_VERSION = 5;

/** The host's first seat, which may come late, and whose devices come and go. */
export class WaylandSeat {
  proxy: WlSeat | undefined;
  /** Of the latest key, button, touch or focus. The host wants it as proof that the user is acting. */
  serial = 0;
  readonly keyboardSettings = new KeyboardSettings();
  readonly clipboard: WaylandSelection;
  readonly primary: WaylandSelection;
  readonly textInput: WaylandTextInput;
  readonly #globals: Globals;
  readonly #theme: CursorTheme;
  readonly #targets = new Map<WlSurface, InputTarget>();
  #pointer: WaylandPointer | undefined;
  #keyboard: WaylandKeyboard | undefined;
  #touch: WaylandTouch | undefined;

  constructor(globals: Globals, env: NodeJS.ProcessEnv) {
    const { connection } = globals;
    this.#globals = globals;
    this.#theme = new CursorTheme(env);
    this.clipboard = new WaylandSelection(connection, this);
    this.primary = new WaylandSelection(connection, this);
    this.textInput = new WaylandTextInput(connection, this);
    connection.globals.forEach((global) => void this.#consider(global));
    connection.onGlobal.add((global) => this.#consider(global));
    connection.onEnd.add(() => this.#theme.close());
  }

  /** Returns a function that removes it. */
  addTarget({ proxy }: HostSurface, target: InputTarget): () => void {
    this.#targets.set(proxy, target);
    return () => {
      this.#targets.delete(proxy);
      this.#pointer?.forget(target);
    };
  }

  targetOf(surface: WlSurface): InputTarget | undefined {
    return this.#targets.get(surface);
  }

  /** The target's cursor, scale or wish for a lock changed. */
  targetChanged(target: InputTarget): void {
    this.#pointer?.refresh(target);
  }

  #consider(global: Global): void {
    if (this.proxy || global.interface !== "wl_seat" || global.version < MIN_SEAT_VERSION) return;
    const { connection } = this.#globals;
    const proxy = connection.bindGlobal(WlSeat, global);
    this.proxy = proxy.listen({ capabilities: (capabilities) => this.#setDevices(proxy, capabilities) });
    const data = connection.bind(WlDataDeviceManager);
    if (data) this.clipboard.connect(data.getDataDevice(proxy), () => data.createDataSource());
    const primary = connection.bind(ZwpPrimarySelectionDeviceManagerV1);
    if (primary) this.primary.connect(primary.getDevice(proxy), () => primary.createSource());
    this.textInput.connect(proxy);
  }

  #setDevices(seat: WlSeat, capabilities: number): void {
    const keep = <Device extends { close(): void }>(
      capability: keyof typeof WlSeatCapability,
      device: Device | undefined,
      create: () => Device,
    ): Device | undefined => {
      if (capabilities & WlSeatCapability[capability]) return device ?? create();
      device?.close();
      return undefined;
    };
    this.#pointer = keep(
      "pointer",
      this.#pointer,
      () => new WaylandPointer(this.#globals, this, seat.getPointer(), this.#theme),
    );
    this.#keyboard = keep("keyboard", this.#keyboard, () => new WaylandKeyboard(this, seat.getKeyboard()));
    this.#touch = keep("touch", this.#touch, () => new WaylandTouch(this, seat.getTouch()));
  }
}
