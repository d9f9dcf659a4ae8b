// A client with a surface in a view, which writes down everything that the seat sends it.
import { readSync } from "node:fs";
import { describeKey } from "../../../src/keyboard/describe-key.js";
import { NO_MODIFIERS } from "../../../src/keyboard/modifiers.js";
import { compileKeymap } from "../../../src/keyboard/xkb.js";
import { WlSeat } from "../../../src/wayland/generated/client.js";
import { TestClient } from "../../support/client.js";

export const LEFT = 0x110;

/** What a client is sent when the pointer moves onto one of its surfaces. */
export const entered = (label, x, y) => [`enter ${label} ${x} ${y}`, `motion ${x} ${y}`];

export async function probe(view, { version, width = view.bounds.width, height = view.bounds.height } = {}) {
  const client = await TestClient.connect(view.ui);
  const surface = Object.assign(await client.surfaceIn(view), { label: "main" });
  client.draw(surface, client.buffer(width, height, 0xff0000ff));
  const self = new Probe(client, surface, client.bind(WlSeat, version));
  await client.roundtrip();
  return self;
}

export class Probe {
  /** The `key` of each press, as the keymap and modifiers that the client was sent define it. */
  typed = [];
  keymaps = 0;
  modifiers = NO_MODIFIERS;
  /** The last serial of each kind of event. */
  serials = {};
  #log = [];
  #keymap;

  constructor(client, surface, seat) {
    Object.assign(this, { client, surface, seat });
    const log = this.log;
    const noted = (name, serial) => {
      this.serials[name] = serial;
      return name;
    };
    this.pointer = seat.getPointer().listen({
      enter: (serial, to, x, y) => log(noted("enter", serial), to?.label, x, y),
      leave: (_serial, from) => log("leave", from?.label),
      motion: (_time, x, y) => log("motion", x, y),
      button: (serial, _time, button, state) =>
        log(noted(state ? "press" : "release", serial), button - LEFT),
      axis: (_time, axis, value) => log("axis", axis, value),
      axisSource: (source) => log("source", source),
      axisStop: (_time, axis) => log("stop", axis),
      axisDiscrete: (axis, steps) => log("discrete", axis, steps),
      axisValue120: (axis, value) => log("value120", axis, value),
    });
    this.keyboard = seat.getKeyboard().listen({
      keymap: (_format, fd, size) => {
        const bytes = Buffer.alloc(size);
        readSync(fd, bytes, 0, size, 0);
        this.#keymap?.close();
        this.#keymap = compileKeymap(bytes.toString());
        this.keymaps++;
      },
      repeatInfo: (rate, delay) => {
        this.repeat = { rate, delay };
      },
      enter: (_serial, to, keys) => log("focus", to?.label, ...new Uint32Array(keys.buffer)),
      leave: () => log("blur"),
      key: (_serial, _time, code, state) => {
        log(state ? "down" : "up", code);
        if (state) this.typed.push(describeKey(this.#keymap, code, this.modifiers).key);
      },
      modifiers: (_serial, depressed, latched, locked, group) => {
        this.modifiers = { depressed, latched, locked, group };
      },
    });
    this.touch = seat.getTouch().listen({
      down: (serial, _time, on, id, x, y) => log(noted("touch", serial), id, on?.label, x, y),
      motion: (_time, id, x, y) => log("slide", id, x, y),
      up: (_serial, _time, id) => log("lift", id),
      cancel: () => log("cancel"),
    });
  }

  log = (...words) => {
    this.#log.push(words.join(" "));
  };

  /** What has arrived since the last call, once the compositor has handled all that the client sent. */
  async events() {
    await this.client.roundtrip();
    await this.client.roundtrip();
    return this.#log.splice(0);
  }
}
