import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { system } from "../../../src/system/system.js";
import { ZwpIdleInhibitManagerV1, ZxdgExporterV2 } from "../../../src/wayland/generated/client.js";
import { stageOf } from "../../support/cores.js";
import { temporaryFolder } from "../../support/folder.js";
import { startView } from "../../support/ui.js";
import { LEFT } from "../input/seat-probe.js";
import {
  dataControl,
  keymapWith,
  programIn,
  setKeymap,
  toolIn,
  virtualKeyboard,
  virtualPointer,
  windowOf,
} from "./program-client.js";

async function start(options) {
  const started = await startView({ width: 200, height: 100 });
  const program = await programIn(started.view, 0xff0000ff, options);
  return { ...started, program, tool: await toolIn(program.app) };
}

const times = (count, act) => Array.from({ length: count }, (_, index) => act(index));

describe("a virtual keyboard", () => {
  test("takes turns with the seat's, each with its own keymap and modifiers, and the focus never blinks", async () => {
    const { view, program, tool } = await start();
    await view.keyboard.down("Shift");
    const keyboard = virtualKeyboard(tool, keymapWith("ssharp"));
    keyboard.key(0, 1, 1);
    await tool.roundtrip();
    await view.keyboard.press("a");
    keyboard.destroy();
    await tool.roundtrip();
    await view.keyboard.press("b");
    const strokes = ["down 42", "down 1", "down 30", "up 30", "up 1", "down 48", "up 48"];
    expect([await program.events(), program.typed]).toEqual([strokes, ["Shift", "ß", "A", "B"]]);
  });

  test("enters a view that has no focus for as long as it lives", async () => {
    const { window, program, tool } = await start();
    await programIn(window.createView());
    const keyboard = virtualKeyboard(tool, keymapWith("x"));
    keyboard.key(0, 1, 1);
    keyboard.destroy();
    await tool.roundtrip();
    expect(await program.events()).toEqual(["blur", "focus main", "down 1", "up 1", "blur"]);
  });

  test("cannot pile up keymaps for a client that does not read", async () => {
    const { ui, program, tool } = await start();
    const [, served] = [...stageOf(ui).compositor.server.clients].reverse();
    Object.defineProperty(served, "congested", { value: true });
    served.whenDrained = () => {};
    served.budget.take("heapBytes", served.budget.left("heapBytes") - 8e6);
    const keyboard = virtualKeyboard(tool);
    for (let turn = 0; turn < 20; turn++) {
      setKeymap(keyboard, keymapWith("x", 250_000 + turn));
      keyboard.key(0, 1, 1 - (turn % 2));
      await tool.roundtrip();
    }
    expect((await program.client.error()).message).toContain("bytes of the UI process's memory");
  });
});

describe("a virtual pointer", () => {
  test("keeps its place from one tool to the next, and lets go of what a tool held", async () => {
    const { program, tool } = await start();
    const first = virtualPointer(tool);
    first.motionAbsolute(0, 1, 1, 4, 2);
    first.frame();
    first.destroy();
    const second = virtualPointer(tool);
    second.button(0, LEFT, 1);
    second.axisDiscrete(0, 0, 15, 1);
    second.frame();
    second.destroy();
    await tool.roundtrip();
    expect(await program.events()).toEqual([
      ...["enter main 50 50", "motion 50 50", "press 0"],
      ...["source 0", "value120 0 120", "axis 0 15", "release 0"],
    ]);
  });

  test("raises a window and drags it", async () => {
    const { view } = await startView({ width: 200, height: 100 });
    const app = await view.run("sleep", ["infinity"], { layout: "floating" });
    const below = await windowOf(app, 0xffff0000, { width: 120, height: 60 });
    await windowOf(app, 0xff00ff00, { width: 20, height: 20 });
    const { x, y } = app.windows[0].bounds;
    const tool = await toolIn(app);
    const pointer = virtualPointer(tool);
    pointer.motion(0, x + 2, y + 2);
    pointer.button(0, LEFT, 1);
    pointer.frame();
    await tool.roundtrip();
    expect((await below.events()).slice(-2)).toEqual(["focus main", "press 0"]);
    below.window.role.move(below.seat, below.serials.press);
    await below.events();
    pointer.motion(0, 7, 5);
    pointer.frame();
    await tool.roundtrip();
    expect(app.windows[0].bounds).toMatchObject({ x: x + 7, y: y + 5 });
  });
});

test("wl-paste --watch sees each copy once, with no window of its own", async () => {
  const { ui, view } = await startView();
  const cwd = temporaryFolder();
  await ui.clipboard.writeText("one ");
  await view.run("sh", ["-c", "touch seen; exec wl-paste --watch cat >> seen"], { cwd });
  const seen = () => readFileSync(join(cwd, "seen"), "utf8");
  await expect.poll(seen).toBe("one ");
  const other = await ui.createWindow();
  other.createView().focus();
  view.focus();
  await ui.clipboard.writeText("two");
  await expect.poll(seen).toBe("one two");
});

test.each([
  ["a key before a keymap", /keymap must come before/, (tool) => virtualKeyboard(tool).key(0, 1, 1)],
  ["a long keymap", /at most 262144 bytes/, (tool) => virtualKeyboard(tool, keymapWith("x", 300_000))],
  [
    "a keymap that would block",
    /readable file/,
    (tool) => {
      const ends = system().socketPair();
      virtualKeyboard(tool).keymap(1, ends[0], 100);
      for (const fd of ends) system().close(fd);
    },
  ],
  [
    "many held keys",
    /at most 256 keys/,
    (tool) => {
      const keyboard = virtualKeyboard(tool, keymapWith("x"));
      times(257, (code) => keyboard.key(0, 1000 + code, 1));
    },
  ],
  [
    "a frame without end",
    /at most 256 events/,
    (tool) => {
      const pointer = virtualPointer(tool);
      times(257, () => pointer.motion(0, 1, 1));
    },
  ],
  [
    "many held buttons",
    /at most 32 buttons/,
    (tool) => {
      const pointer = virtualPointer(tool);
      times(33, (code) => pointer.button(0, code, 1));
      pointer.frame();
    },
  ],
  ["an unknown axis", /no axis is 2/, (tool) => virtualPointer(tool).axis(0, 2, 1)],
  ["many keyboards", /32 virtual keyboards/, (tool) => times(33, () => virtualKeyboard(tool))],
  ["many pointers", /32 virtual pointers/, (tool) => times(33, () => virtualPointer(tool))],
  ["many data devices", /32 data control devices/, (tool) => times(33, () => dataControl(tool))],
  [
    "many inhibitors",
    /64 idle inhibitors/,
    (tool) =>
      times(65, () => tool.bind(ZwpIdleInhibitManagerV1).createInhibitor(tool.compositor.createSurface())),
  ],
  [
    "a source that is used twice",
    /used before/,
    (tool) => {
      const { factory, device } = dataControl(tool);
      const source = factory.createDataSource();
      device.setSelection(source);
      device.setPrimarySelection(source);
    },
  ],
  [
    "the export of what is no window",
    /not an xdg_toplevel/,
    (tool) => tool.bind(ZxdgExporterV2).exportToplevel(tool.compositor.createSurface()),
  ],
])("%s ends the tool, and the program goes on", async (_what, message, act) => {
  const { view, program, tool } = await start();
  act(tool);
  expect((await tool.error()).message).toMatch(message);
  await view.keyboard.type("k");
  expect(program.typed.at(-1)).toBe("k");
});
