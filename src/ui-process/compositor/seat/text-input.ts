// zwp_text_input_manager_v3: a client's text fields. They follow its keyboard focus.
import { fitsMessage, type TextEdit, type TextField } from "../../../keyboard/text-field.js";
import { Listeners } from "../../../listeners.js";
import {
  ZwpTextInputManagerV3,
  ZwpTextInputV3,
  type ZwpTextInputV3Requests,
} from "../../../wayland/generated/server.js";
import type { WaylandServer } from "../../../wayland/server.js";
import type { ProgramGlobals } from "../program-globals.js";
import type { Surface } from "../surface.js";
import type { Seat } from "./seat.js";
import { type ActiveField, SeatClient } from "./seat-client.js";

export function addTextInput(globals: ProgramGlobals, seat: Seat): void {
  globals.add(ZwpTextInputManagerV3, (factory) =>
    factory.implement({ getTextInput: (resource) => resource.implement(new TextInput(resource, seat)) }),
  );
}

/** A terminal moves its caret with every frame. While nobody listens, such changes can wait to be handled. */
export function fieldListeners(server: WaylandServer): Listeners<[SeatClient]> {
  const changes = ["setSurroundingText", "setTextChangeCause", "setCursorRectangle", "commit"] as const;
  const relax = (): void => server.setUrgency(ZwpTextInputV3, changes, "patient");
  relax();
  return new Listeners(() => {
    server.setUrgency(ZwpTextInputV3, changes, "urgent");
    return relax;
  });
}

class TextInput implements ZwpTextInputV3Requests {
  readonly #client: SeatClient;
  #surface: Surface | undefined;
  /** Undefined if it will be disabled. */
  #pending: TextField | undefined;
  #active: ActiveField | undefined;
  #commits = 0;

  constructor(
    private readonly resource: ZwpTextInputV3,
    private readonly seat: Seat,
  ) {
    this.#client = SeatClient.of(resource);
    this.#client.textInputs.add(resource);
    resource.onDispose(this.#client.onKeyboardFocus.add(() => this.#follow()));
    resource.onDispose(() => this.#publish(undefined));
    this.#follow();
  }

  enable(): void {
    const blank = { surrounding: undefined, changeCause: 0, hint: 0, purpose: 0, caret: undefined };
    this.#pending = { identity: {}, ...blank };
  }

  disable(): void {
    this.#pending = undefined;
  }

  setSurroundingText(text: string, cursor: number, anchor: number): void {
    this.#change({ surrounding: fitsMessage(text) ? { text, cursor, anchor } : undefined });
  }

  setTextChangeCause(changeCause: number): void {
    this.#change({ changeCause });
  }

  setContentType(hint: number, purpose: number): void {
    this.#change({ hint, purpose });
  }

  setCursorRectangle(x: number, y: number, width: number, height: number): void {
    this.#change({ caret: { x, y, width, height } });
  }

  commit(): void {
    this.#commits = (this.#commits + 1) >>> 0;
    const [surface, state] = [this.#surface, this.#pending];
    this.#change({ changeCause: 0 });
    this.#publish(surface && state && { surface, state, edit: (edit) => this.#edit(edit) });
  }

  #change(change: Partial<TextField>): void {
    this.#pending &&= { ...this.#pending, ...change };
  }

  #follow(): void {
    const { resource } = this;
    const [before, surface] = [this.#surface, this.#client.keyboardFocus];
    this.#surface = surface;
    this.#pending = undefined;
    if (before) this.#client.outbox.post(() => before.resource.alive && resource.sendLeave(before.resource));
    if (surface)
      this.#client.outbox.post(() => surface.resource.alive && resource.sendEnter(surface.resource));
    this.#publish(undefined);
  }

  /** Of a client's text inputs, the first to be enabled keeps the place until it is disabled. */
  #publish(field: ActiveField | undefined): void {
    const client = this.#client;
    if (client.field === field || (client.field && client.field !== this.#active)) return;
    client.field = this.#active = field;
    this.seat.onField.emit(client);
  }

  #edit({ erase, insert, preedit }: TextEdit): void {
    const { resource } = this;
    const send = (): void => {
      if (erase) resource.sendDeleteSurroundingText(erase.before, erase.after);
      if (insert && fitsMessage(insert)) resource.sendCommitString(insert);
      if (preedit && fitsMessage(preedit.text))
        resource.sendPreeditString(preedit.text, preedit.begin, preedit.end);
      resource.sendDone(this.#commits);
    };
    this.#client.outbox.post({ send, size: (insert?.length ?? 0) + (preedit?.text.length ?? 0) });
  }
}
