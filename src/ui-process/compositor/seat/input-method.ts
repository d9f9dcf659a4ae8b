// zwp_input_method_manager_v2: an input method that runs inside a view, and serves that view's text fields alone.
import type { TextEdit, TextField } from "../../../keyboard/text-field.js";
import { ZwpInputMethodV2Error } from "../../../wayland/generated/enums.js";
import {
  type WlSurface,
  type ZwpInputMethodKeyboardGrabV2,
  ZwpInputMethodManagerV2,
  type ZwpInputMethodV2,
  type ZwpInputMethodV2Requests,
  type ZwpInputPopupSurfaceV2,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import type { ProgramGlobals, ProgramView } from "../program-globals.js";
import { Surface } from "../surface.js";
import { InputPopup } from "./input-popup.js";
import type { Seat } from "./seat.js";
import { MOST_DEVICES, SeatClient } from "./seat-client.js";

export function addInputMethod(globals: ProgramGlobals, seat: Seat): void {
  const served = new WeakSet<ProgramView>();
  globals.add(ZwpInputMethodManagerV2, (factory, view) =>
    factory.implement({
      getInputMethod(_seat, resource) {
        if (served.has(view)) return resource.sendUnavailable();
        served.add(view);
        resource.implement(new InputMethod(resource, view, seat)).onDispose(() => served.delete(view));
      },
    }),
  );
}

class InputMethod implements ZwpInputMethodV2Requests {
  readonly #popups = new Set<InputPopup>();
  /** The client whose field it serves. */
  #target: SeatClient | undefined;
  #told: TextField | undefined;
  #grab: ZwpInputMethodKeyboardGrabV2 | undefined;
  #pending: TextEdit = {};

  constructor(
    private readonly resource: ZwpInputMethodV2,
    private readonly view: ProgramView,
    private readonly seat: Seat,
  ) {
    resource.onDispose(seat.onField.add((client) => this.#consider(client)));
    resource.onDispose(() => {
      this.#target?.field?.edit({});
      this.#serve(undefined);
    });
    if (view.keyboardTarget) this.#consider(SeatClient.of(view.keyboardTarget));
  }

  commitString(insert: string): void {
    this.#pending = { ...this.#pending, insert };
  }

  setPreeditString(text: string, begin: number, end: number): void {
    this.#pending = { ...this.#pending, preedit: { text, begin, end } };
  }

  deleteSurroundingText(before: number, after: number): void {
    this.#pending = { ...this.#pending, erase: { before, after } };
  }

  commit(): void {
    this.#target?.field?.edit(this.#pending);
    this.#pending = {};
  }

  getInputPopupSurface(resource: ZwpInputPopupSurfaceV2, surfaceResource: WlSurface): void {
    if (this.#popups.size >= MOST_DEVICES)
      throw ProtocolError.exhausted(`an input method may have at most ${MOST_DEVICES} popups`);
    const surface = Surface.of(surfaceResource);
    surface.assignRole({ name: "input popup" }, this.resource, ZwpInputMethodV2Error.role);
    const popup = new InputPopup(resource, surface, this.view);
    this.#popups.add(popup);
    resource.onDispose(() => this.#popups.delete(popup));
    popup.follow(this.#target?.field);
  }

  grabKeyboard(grab: ZwpInputMethodKeyboardGrabV2): void {
    if (this.#grab) return;
    this.#grab = grab;
    this.seat.keyboard.introduce(grab);
    grab.onDispose(() => {
      this.#grab = undefined;
      this.#divertKeys();
    });
    this.#divertKeys();
  }

  #consider(client: SeatClient): void {
    if (client.field && this.view.has(client.client)) this.#serve(client);
    else if (client === this.#target) this.#serve(undefined);
  }

  #serve(client: SeatClient | undefined): void {
    if (this.#target) this.#target.keyGrab = undefined;
    this.#target = client;
    this.#divertKeys();
    SeatClient.of(this.resource).outbox.postUpdate(this, () => this.#tell());
    for (const popup of this.#popups) popup.follow(client?.field);
  }

  #divertKeys(): void {
    if (this.#target) this.#target.keyGrab = this.#grab;
  }

  #tell(): void {
    const { resource } = this;
    const [told, state] = [this.#told, this.#target?.field?.state];
    if (state === told) return;
    this.#told = state;
    if (!state) resource.sendDeactivate();
    else {
      if (state.identity !== told?.identity) resource.sendActivate();
      const { surrounding } = state;
      if (surrounding) resource.sendSurroundingText(surrounding.text, surrounding.cursor, surrounding.anchor);
      resource.sendTextChangeCause(state.changeCause);
      resource.sendContentType(state.hint, state.purpose);
    }
    resource.sendDone();
  }
}
