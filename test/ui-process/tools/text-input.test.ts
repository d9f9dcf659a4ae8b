import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../../support/folder.js";
import { startSway } from "../../support/sway.js";
import { startView } from "../../support/ui.js";
import {
  inputMethod,
  keymapWith,
  logOf,
  programIn,
  textField,
  toolIn,
  virtualKeyboard,
} from "./program-client.js";

async function start(options) {
  const started = await startView({ width: 200, height: 100, ...options });
  return { ...started, program: await programIn(started.view) };
}

describe("compose and insertText", () => {
  test("reach the field as an input method's text does, with no keys", async () => {
    const { view, program } = await start();
    const { log } = await textField(program);
    await view.keyboard.compose("せ");
    await view.keyboard.compose("");
    await view.keyboard.insertText("世界");
    const edits = ["preeditString せ 3 3", "done 1", "done 1", "commitString 世界", "done 1"];
    expect([log, program.typed]).toEqual([["enter main", ...edits], []]);
  });

  test("a long text comes in pieces of whole characters", async () => {
    const { view, program } = await start();
    const { log } = await textField(program);
    const text = "a😀\n".repeat(3000);
    await view.keyboard.insertText(text);
    expect(log.flatMap((event) => event.split("commitString ").slice(1)).join("")).toBe(text);
  });

  test("type sends what is past U+FFFF through the field, and the rest as keys", async () => {
    const { view, program } = await start();
    const { log } = await textField(program);
    await view.keyboard.type("a😀世");
    expect([log, program.typed]).toEqual([
      ["enter main", "commitString 😀", "done 1"],
      ["a", "世"],
    ]);
  });

  test("with no field, insertText types and compose says what to do", async () => {
    const { view, program } = await start();
    await view.keyboard.insertText("añ");
    expect(program.typed).toEqual(["a", "ñ"]);
    await expect(view.keyboard.compose("a")).rejects.toThrow(/no active text field. Click one first/);
  });

  test.each([
    [(keys) => keys.compose("世".repeat(1334)), /at most 4000 bytes/],
    [(keys) => keys.compose("a\0"), /U\+0000/],
    [(keys) => keys.compose(7), /must be a string/],
    [(keys) => keys.insertText("a\0"), /U\+0000 at index 1/],
  ])("refuse %s", async (call, message) => {
    const { view, program } = await start();
    const { log } = await textField(program);
    await expect(call(view.keyboard)).rejects.toThrow(message);
    expect(log).toEqual(["enter main"]);
  });

  test("foot shows what is composed, and passes on what is inserted", async () => {
    const { view } = await startView({ width: 300, height: 100 });
    const cwd = temporaryFolder();
    const command = ["sh", "-c", "stty -icanon -echo; exec cat > typed"];
    await (await view.run("foot", command, { cwd, env: { LC_ALL: "C.UTF-8" } })).firstFrame();
    const typed = () => readFileSync(join(cwd, "typed"), "utf8");
    await expect.poll(typed).toBe("");
    const lit = async () => {
      const image = await view.screenshot();
      return Array.from({ length: 20 * 20 }, (_, at) => image.pixel(30 + (at % 20), (at / 20) | 0)[0]).some(
        (red) => red > 128,
      );
    };
    expect(await lit()).toBe(false);
    await view.keyboard.compose("WWWWWWWWWW");
    await expect.poll(lit).toBe(true);
    await view.keyboard.insertText("世界 😀");
    await expect.poll(typed).toBe("世界 😀");
    await expect.poll(lit).toBe(false);
  });
});

describe("an input method in the view", () => {
  test("takes the keys while a field is active, and what it passes on reaches the program", async () => {
    const { view, program } = await start();
    const tool = await toolIn(program.app);
    const { method } = await inputMethod(tool);
    const grabbed = logOf(method.grabKeyboard());
    await tool.roundtrip();
    await view.keyboard.down("a");
    const { input } = await textField(program);
    await view.keyboard.up("a");
    await view.keyboard.press("b");
    virtualKeyboard(tool, keymapWith("x")).key(0, 1, 1);
    await tool.roundtrip();
    input.disable();
    input.commit();
    await program.client.roundtrip();
    await view.keyboard.press("c");
    const keys = grabbed.flatMap((event) => /^key \d+ \d+ (.*)/.exec(event)?.[1] ?? []);
    expect(keys).toEqual(["48 1", "48 0"]);
    expect(await program.events()).toEqual(["down 30", "up 30", "down 1", "down 46", "up 46"]);
  });

  test("has its popup shown below the caret, while a field is active", async () => {
    const { view, program } = await start();
    const tool = await toolIn(program.app);
    const { method } = await inputMethod(tool);
    const surface = tool.compositor.createSurface();
    const told = logOf(method.getInputPopupSurface(surface));
    tool.draw(surface, tool.buffer(30, 20, 0xffff0000));
    const { input } = await textField(program);
    await tool.roundtrip();
    const at = async (x, y) => (await view.screenshot()).pixel(x, y)[0];
    expect([await at(20, 22), await at(19, 22), await at(20, 21), told]).toEqual([
      ...[255, 0, 0],
      ["textInputRectangle 0 -12 1 12"],
    ]);
    input.destroy();
    await program.client.roundtrip();
    expect(await at(20, 22)).toBe(0);
  });

  test("is the only one", async () => {
    const tool = await toolIn((await start()).program.app);
    await inputMethod(tool);
    expect((await inputMethod(tool)).log).toEqual(["unavailable"]);
  });
});

test("the host's input method serves the field of the focused view", async () => {
  const sway = await startSway({ floating: true });
  onTestFinished(() => sway.stop());
  const tool = await toolIn({ socket: sway.env.WAYLAND_DISPLAY });
  // Sway gives a window the focus only if its seat has a keyboard.
  virtualKeyboard(tool, keymapWith("x"));
  const { method, log } = await inputMethod(tool);
  const { window, view, program } = await start({ host: "wayland", env: sway.env });
  const other = await programIn(window.createView());
  view.focus();
  const first = await textField(program);
  first.input.setSurroundingText("abc", 1, 1);
  first.input.setContentType(2, 5);
  first.input.commit();
  await expect
    .poll(() => log)
    .toEqual(expect.arrayContaining(["surroundingText abc 1 1", "contentType 2 5"]));
  const commit = () => method.commit(log.filter((event) => event === "done").length);
  method.setPreeditString("せ", 0, 3);
  commit();
  method.deleteSurroundingText(1, 0);
  method.commitString("世");
  commit();
  const edits = ["preeditString せ 0 3", "done 2", "deleteSurroundingText 1 0", "commitString 世", "done 2"];
  await expect.poll(() => first.log).toEqual(["enter main", ...edits]);

  other.view.focus();
  await expect.poll(() => log).toContain("deactivate");
  const second = await textField(other);
  await expect.poll(() => log.lastIndexOf("activate") > log.lastIndexOf("deactivate")).toBe(true);
  method.commitString("界");
  commit();
  await expect.poll(() => second.log).toContain("commitString 界");
  expect(first.log.at(-1)).toBe("leave main");
});
