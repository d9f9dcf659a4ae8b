import { describe, expect, test, vi } from "vitest";
import { MODIFIER_MASKS } from "../../../src/keyboard/modifiers.js";
import { splitChord } from "../../../src/ui-process/input/key-names.js";
import { inputOf } from "../../support/cores.js";
import { startView } from "../../support/ui.js";
import { entered, probe } from "./seat-probe.js";

const { Shift, Control, CapsLock } = MODIFIER_MASKS;
const [KEY_A, KEY_C, KEY_CONTROL, KEY_SHIFT, KEY_F13] = [30, 46, 29, 42, 183];
const held = (depressed, locked = 0) => ({ depressed, latched: 0, locked, group: 0 });

async function focusedProbe() {
  const started = await startView({ width: 100, height: 50 });
  const client = await probe(started.view);
  expect(await client.events()).toEqual(["focus main"]);
  return { ...started, client };
}

describe("the focus", () => {
  test("goes to the newest view that takes keys, then to a click, and back when that view closes", async () => {
    const { window, view, client: first } = await focusedProbe();
    const other = window.createView();
    const second = await probe(other);
    expect([await first.events(), await second.events()]).toEqual([["blur"], ["focus main"]]);
    await view.mouse.click(1, 1);
    expect(await first.events()).toEqual([...entered("main", 1, 1), "focus main", "press 0", "release 0"]);
    other.raise();
    expect(await second.events()).toEqual(["blur"]);
    await view.close();
    expect(await second.events()).toContain("focus main");
  });

  test("stays where it is when a bar that takes no keys is clicked", async () => {
    const { window, client } = await focusedProbe();
    await window.createView({ height: 10 }).mouse.click(1, 1);
    expect(await client.events()).toEqual([]);
  });

  test("follows view.focus() from window to window", async () => {
    const { ui, view, client: first } = await focusedProbe();
    const other = (await ui.createWindow({ width: 10, height: 10 })).createView();
    const second = await probe(other);
    expect(await second.events()).toEqual([]);
    other.focus();
    expect([await first.events(), await second.events()]).toEqual([["blur"], ["focus main"]]);
    await view.keyboard.type("x");
    expect([first.typed, second.typed]).toEqual([["x"], []]);
  });

  test("leaves no key of the host's stuck", async () => {
    const { ui, window, client } = await focusedProbe();
    const other = await ui.createWindow({ width: 10, height: 10 });
    inputOf(other).keyboardEnter();
    inputOf(window).keyboardEnter();
    inputOf(window).key(KEY_SHIFT, true);
    inputOf(window).modifiers(held(Shift, CapsLock));
    inputOf(window).keyboardLeave();
    inputOf(other).keyboardEnter();
    inputOf(window).keyboardEnter();
    expect((await client.events()).slice(-2)).toEqual(["blur", "focus main"]);
    expect(client.modifiers).toEqual(held(0, CapsLock));
  });

  test("leaves no injected key stuck", async () => {
    const { window, view } = await focusedProbe();
    await view.keyboard.down("Control");
    const next = await probe(window.createView());
    expect([await next.events(), next.modifiers]).toEqual([["focus main"], held(0)]);
  });
});

describe("press", () => {
  test("takes the capital in a shortcut as the name of a key", async () => {
    const { view, client } = await focusedProbe();
    await view.keyboard.press("Control+C");
    const strokes = [`down ${KEY_CONTROL}`, `down ${KEY_C}`, `up ${KEY_C}`, `up ${KEY_CONTROL}`];
    expect([await client.events(), client.typed]).toEqual([strokes, ["Control", "c"]]);
    expect(client.modifiers).toEqual(held(0));
  });

  test.each([
    ["A", "A"],
    ["KeyA", "a"],
    ["Shift+KeyA", "A"],
    ["Control+Shift+t", "T"],
    ["Control++", "+"],
    ["Shift+Tab", "Tab"],
    ["Space", " "],
    ["Meta", "Meta"],
    ["ArrowLeft", "ArrowLeft"],
    ["NumpadEnter", "Enter"],
    ["F12", "F12"],
    ["ß", "ß"],
  ])("%s gives %s", async (chord, key) => {
    const { view, client } = await focusedProbe();
    await view.keyboard.press(chord);
    expect(client.typed.at(-1)).toBe(key);
  });

  test("is changed by what is held or locked, and type is not", async () => {
    const { view, client } = await focusedProbe();
    await view.keyboard.down("Shift");
    await view.keyboard.press("Shift+a");
    await view.keyboard.press("b");
    await view.keyboard.type("c");
    expect(client.modifiers).toEqual(held(Shift));
    await view.keyboard.up("Shift");
    await view.keyboard.press("CapsLock");
    await view.keyboard.press("d");
    await view.keyboard.type("e");
    expect(client.typed).toEqual(["Shift", "A", "B", "c", "CapsLock", "D", "e"]);
  });

  test.each([
    ["+", ["+"]],
    ["++a", ["+", "a"]],
    ["Shift+++a", ["Shift", "+", "a"]],
    ["Control+", ["Control", ""]],
  ])("splits %s", (chord, names) => expect(splitChord(chord)).toEqual(names));

  test.each([
    [(keys) => keys.press("Control+Entre"), /The key must be one character.*got 'Entre'/],
    [(keys) => keys.down("hello"), /use keyboard.type/],
    [(keys) => keys.type("a".repeat(1_000_001)), /at most 1000000 characters/],
    [(keys) => keys.press(13), /The key must be a string/],
    [(keys) => keys.type("ab\x03"), /U\+0003 at index 2/],
    [(keys) => keys.type("a\ud83d"), /U\+D83D at index 1/],
  ])("refuses %s before it sends anything", async (call, message) => {
    const { view, client } = await focusedProbe();
    await expect(call(view.keyboard)).rejects.toThrow(message);
    expect(await client.events()).toEqual([]);
  });
});

describe("type", () => {
  test("gives any text, with one more keymap for all that the layout lacks", async () => {
    const { view, client } = await focusedProbe();
    const text = "Héllo, wörld: 世界 😀 Ж e\u0301 <~>";
    await view.keyboard.type(`${text}\r\n\t`);
    expect(client.typed).toEqual([...text, "Enter", "Tab"]);
    expect([client.keymaps, client.repeat]).toEqual([2, { rate: 25, delay: 600 }]);
  });

  test("gives more kinds of character than one keymap holds", async () => {
    const { view, client } = await focusedProbe();
    const text = Array.from({ length: 700 }, (_, index) => `${String.fromCodePoint(0x4e00 + index)}a丁`).join(
      "",
    );
    await view.keyboard.type(text);
    expect(client.typed.join("")).toBe(text);
    expect(client.keymaps).toBe(9);
  });

  test("borrows only keys that X11 and Chromium know, and gives them back", async () => {
    const { window, view, client } = await focusedProbe();
    await view.keyboard.press("F13");
    inputOf(window).key(KEY_F13, true);
    inputOf(window).key(KEY_F13, false);
    await view.keyboard.type("ñ");
    await view.keyboard.press("F13");
    await view.keyboard.press("NumLock+世");
    inputOf(window).key(KEY_F13, true);
    const presses = (await client.events()).filter((event) => event === `down ${KEY_F13}`);
    const [own] = client.typed;
    expect([presses.length, client.typed]).toEqual([6, [own, own, "ñ", own, "NumLock", "世", own]]);
  });

  test("keeps calls in order when they are not awaited", async () => {
    const { view, client } = await focusedProbe();
    const { keyboard } = view;
    await Promise.all([keyboard.type("a".repeat(99)), keyboard.press("b"), keyboard.type("c".repeat(99))]);
    expect(client.typed.join("")).toBe(`${"a".repeat(99)}b${"c".repeat(99)}`);
  });

  test("is not changed by what the user holds on the host", async () => {
    const { window, view, client } = await focusedProbe();
    inputOf(window).modifiers(held(Control, CapsLock));
    await view.keyboard.type("aé");
    expect([client.typed, client.modifiers]).toEqual([["a", "é"], held(Control, CapsLock)]);
  });

  test.each([
    ["de", "zy@ß€", 1],
    ["ru", "Жук q", 2],
  ])("uses the keys of the layout %s", async (layout, text, keymaps) => {
    vi.stubEnv("XKB_DEFAULT_LAYOUT", layout);
    const { view, client } = await focusedProbe().finally(() => vi.unstubAllEnvs());
    await view.keyboard.type(text);
    expect([client.typed.join(""), client.keymaps]).toEqual([text, keymaps]);
    await view.keyboard.press("Control+C");
    expect(await client.events()).toContain(`down ${KEY_C}`);
  });
});

test("the view and then the window see a key first, and can keep it and its release", async () => {
  const { window, view, client } = await focusedProbe();
  const seen = [];
  view.on("keydown", ({ key }) => seen.push(key));
  window.on("keydown", (event) => {
    seen.push(event.code);
    if (event.ctrlKey && event.key === "t") event.preventDefault();
  });
  await view.keyboard.press("Control+T");
  inputOf(window).key(KEY_A, true);
  expect(seen).toEqual(["Control", "ControlLeft", "t", "KeyT", "a", "KeyA"]);
  expect(await client.events()).toEqual([`down ${KEY_CONTROL}`, `up ${KEY_CONTROL}`, `down ${KEY_A}`]);
});
