// A test client that stands for a program in a view, with what the tests of the tools' protocols share.
import { join } from "node:path";
import { execa } from "execa";
import { Image } from "mullion";
import { system } from "../../../src/system/system.js";
import {
  WlSeat,
  ZwlrDataControlManagerV1,
  ZwlrVirtualPointerManagerV1,
  ZwpInputMethodManagerV2,
  ZwpTextInputManagerV3,
  ZwpVirtualKeyboardManagerV1,
} from "../../../src/wayland/generated/client.js";
import { temporaryFolder } from "../../support/folder.js";
import { ShellClient } from "../../support/shell-client.js";
import { Probe } from "../input/seat-probe.js";

/** Runs an idle command in the view, and opens a window there that writes down its input. */
export async function programIn(view, fill = 0xff0000ff, options = {}) {
  const app = await view.run("sleep", ["infinity"], options);
  return windowOf(app, fill);
}

export async function windowOf(app, fill, size) {
  const client = await ShellClient.at(app.socket);
  const window = client.toplevel();
  const probe = new Probe(client, Object.assign(window.surface, { label: "main" }), client.bind(WlSeat));
  await window.commit();
  await window.draw(fill, size?.width, size?.height);
  await probe.events();
  return Object.assign(probe, { app, view: app.view, window });
}

/** Another connection to the same view, with no window. */
export async function toolIn({ socket }) {
  const client = await ShellClient.at(socket);
  return Object.assign(client, { seat: client.bind(WlSeat) });
}

/** What grim captures on a program's display. */
export async function grim({ socket }, ...args) {
  const file = join(temporaryFolder(), "grim.png");
  await execa("grim", [...args, file], { env: { WAYLAND_DISPLAY: socket } });
  return Image.load(file);
}

/** A keymap whose key 1 gives one character. */
export function keymapWith(keysym, padding = 0) {
  return `xkb_keymap { xkb_keycodes { minimum = 8; maximum = 255; <K1> = 9; }; xkb_types { }; xkb_compat { };
    xkb_symbols { key <K1> { [ ${keysym} ] }; }; };${" ".repeat(padding)}`;
}

export function virtualKeyboard(tool, keymap) {
  const keyboard = tool.bind(ZwpVirtualKeyboardManagerV1).createVirtualKeyboard(tool.seat);
  if (keymap) setKeymap(keyboard, keymap);
  return keyboard;
}

export function setKeymap(keyboard, text) {
  const bytes = Buffer.from(`${text}\0`);
  const fd = system().createConstantMemory("test-keymap", bytes);
  keyboard.keymap(1, fd, bytes.length);
  system().close(fd);
}

export function virtualPointer(tool) {
  return tool.bind(ZwlrVirtualPointerManagerV1).createVirtualPointer(null);
}

/** `offers` gets each selection that it is told of, and null for none. */
export function dataControl(tool) {
  const factory = tool.bind(ZwlrDataControlManagerV1);
  const offers = [];
  const device = factory.getDataDevice(tool.seat).listen({ selection: (offer) => offers.push(offer) });
  return { factory, device, offers };
}

/** Listens to every event of a proxy, and returns the list of them as text. */
export function logOf(proxy) {
  const log = [];
  const note =
    (name) =>
    (...values) =>
      log.push([name, ...values.map((each) => each?.label ?? each)].join(" "));
  proxy.listen(Object.fromEntries(proxy.interface.events.map(({ method }) => [method, note(method)])));
  return log;
}

/** An enabled text field in the program's window. */
export async function textField({ client, seat }) {
  const input = client.bind(ZwpTextInputManagerV3).getTextInput(seat);
  const log = logOf(input);
  await client.roundtrip();
  input.enable();
  input.setSurroundingText("", 0, 0);
  input.setCursorRectangle(20, 10, 1, 12);
  input.commit();
  await client.roundtrip();
  return { input, log };
}

export async function inputMethod(tool) {
  const method = tool.bind(ZwpInputMethodManagerV2).getInputMethod(tool.seat);
  const log = logOf(method);
  await tool.roundtrip();
  return { method, log };
}
