import type { TextEdit, TextField } from "../../../keyboard/text-field.js";
import { Listeners } from "../../../listeners.js";
import {
  type WlSeat,
  ZwpTextInputManagerV3,
  type ZwpTextInputV3,
} from "../../../wayland/generated/client.js";
import type { HostInputMethod } from "../host.js";
import { Throttle } from "../throttle.js";
import type { HostConnection } from "./connection.js";
import { type InputTarget, toTarget } from "./input-target.js";
import type { WaylandSeat } from "./seat.js";

/** The host's input method, through text-input-v3. */
export class WaylandTextInput implements HostInputMethod {
  readonly onEdit = new Listeners<[identity: object, edit: TextEdit]>();
  readonly #throttle: Throttle;
  #proxy: ZwpTextInputV3 | undefined;
  #target: InputTarget | undefined;
  #field: TextField | undefined;
  /** The field that the host knows of, and the number of the commit that enabled it. */
  #enabled: { readonly identity: object; readonly commit: number } | undefined;
  #commits = 0;
  #pending: TextEdit = {};

  constructor(
    private readonly connection: HostConnection,
    private readonly seat: WaylandSeat,
  ) {
    this.#throttle = new Throttle(connection, () => this.#send());
  }

  setField(field: TextField | undefined): void {
    this.#field = field;
    if (this.#target) this.#throttle.update();
  }

  /** This cannot wait for the first field: Sway never tells a text input of a focus that came before it. */
  connect(seatProxy: WlSeat): void {
    const { connection, seat } = this;
    const proxy = connection.bind(ZwpTextInputManagerV3)?.getTextInput(seatProxy);
    const change = (part: TextEdit): void => {
      this.#pending = { ...this.#pending, ...part };
    };
    this.#proxy = proxy?.listen({
      enter: (surface) => this.#moveTo(seat.targetOf(surface)),
      leave: () => this.#moveTo(undefined),
      commitString: (text) => change({ insert: text ?? undefined }),
      preeditString: (text, begin, end) => change({ preedit: text ? { text, begin, end } : undefined }),
      deleteSurroundingText: (before, after) => change({ erase: { before, after } }),
      done: (serial) => {
        const [edit, enabled] = [this.#pending, this.#enabled];
        this.#pending = {};
        // What was meant for the field before must not reach this one, which may be another program's.
        if (enabled && serial >= enabled.commit) this.onEdit.emit(enabled.identity, edit);
      },
    });
  }

  #moveTo(target: InputTarget | undefined): void {
    this.#target = target;
    this.#disable();
    if (target && this.#field) this.#throttle.update();
  }

  #disable(): void {
    if (!this.#enabled) return;
    this.#enabled = undefined;
    this.#proxy?.disable();
    this.#commit();
  }

  #send(): void {
    const [proxy, target, field] = [this.#proxy, this.#target, this.#field];
    if (field?.identity !== this.#enabled?.identity) this.#disable();
    if (!proxy || !target || !field) return;
    if (!this.#enabled) proxy.enable();
    const { identity, surrounding, caret } = field;
    if (surrounding) proxy.setSurroundingText(surrounding.text, surrounding.cursor, surrounding.anchor);
    proxy.setTextChangeCause(field.changeCause);
    proxy.setContentType(field.hint, field.purpose);
    const toHost = (length: number): number => Math.round(length / toTarget(target, 1));
    if (caret)
      proxy.setCursorRectangle(toHost(caret.x), toHost(caret.y), toHost(caret.width), toHost(caret.height));
    this.#commit();
    this.#enabled ??= { identity, commit: this.#commits };
  }

  #commit(): void {
    this.#proxy?.commit();
    this.#commits++;
  }
}
