// What a program's tools cannot reach: the view next to theirs, and the host's clipboard without the focus.
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { receiveText } from "../../../src/ui-process/hosts/text-pipe.js";
import { XdgActivationV1, ZxdgExporterV2, ZxdgImporterV2 } from "../../../src/wayland/generated/client.js";
import { TestClient } from "../../support/client.js";
import { coreOf, inputOf, stageOf } from "../../support/cores.js";
import { startView } from "../../support/ui.js";
import { startXvfb } from "../../support/xvfb.js";
import { LEFT } from "../input/seat-probe.js";
import {
  dataControl,
  grim,
  inputMethod,
  keymapWith,
  logOf,
  programIn,
  textField,
  toolIn,
  virtualKeyboard,
  virtualPointer,
} from "./program-client.js";

const [RED, GREEN] = [0xffff0000, 0xff00ff00];

/** Two programs side by side. The neighbour has the keyboard. */
async function twoPrograms(options) {
  const { ui, window, view } = await startView({ width: 200, height: 100, ...options });
  const other = window.createView();
  const own = await programIn(view, RED);
  const neighbour = await programIn(other, GREEN);
  other.focus();
  await Promise.all([own.events(), neighbour.events()]);
  const run = (command, ...args) =>
    execa(command, args, { env: { WAYLAND_DISPLAY: own.app.socket, LC_ALL: "C.UTF-8" }, reject: false });
  return { ui, window, own, neighbour, run, tool: await toolIn(own.app) };
}

test("a connection that is no program's, as a page's is not, is offered none of the tools", async () => {
  const { ui, tool } = await twoPrograms();
  const names = ({ connection }) => [...connection.globals.values()].map((global) => global.interface);
  const isTool = (name) => /virtual|data_control|input_method|screencopy|capture/.test(name);
  expect(names(tool).filter(isTool)).toHaveLength(7);
  expect(names(await TestClient.connect(ui)).filter(isTool)).toEqual([]);
});

test("grim sees its own view alone, even where the neighbour lies over it or shows through it", async () => {
  const { window, own, neighbour } = await twoPrograms();
  const colors = async () => {
    const { width, height, data } = await grim(own.app, "-c");
    const words = new Uint32Array(Uint8Array.from(data).buffer);
    return [width, height, ...Array.from(new Set(words), (word) => word.toString(16))];
  };
  expect(await colors()).toEqual([100, 100, "ff0000ff"]);
  own.view.setBounds({ x: 0, y: 0, width: 100, height: 100 });
  neighbour.view.setBounds({ x: 50, y: 0, width: 100, height: 100 });
  await neighbour.view.mouse.move(10, 10);
  expect((await window.screenshot()).pixel(75, 50)).toEqual([0, 255, 0, 255]);
  expect(await colors()).toEqual([100, 100, "ff0000ff"]);
  neighbour.view.lower();
  await own.window.draw(0);
  await neighbour.view.mouse.move(90, 10);
  expect((await window.screenshot()).pixel(75, 50)).toEqual([0, 255, 0, 255]);
  expect(await colors()).toEqual([100, 100, "ff000000"]);
});

test("wtype types into its own view, and neither reaches the neighbour nor takes its keys", async () => {
  const { window, own, neighbour, run, tool } = await twoPrograms();
  const shortcuts = [];
  window.on("keydown", ({ key }) => shortcuts.push(key));
  await run("wtype", "añ世");
  const keyboard = virtualKeyboard(tool, keymapWith("x"));
  keyboard.modifiers(4, 0, 0, 0);
  keyboard.key(0, 1, 1);
  await tool.roundtrip();
  inputOf(window).key(30, true);
  expect(await neighbour.events()).toEqual(["down 30"]);
  expect([neighbour.typed, neighbour.keymaps, neighbour.modifiers.depressed]).toEqual([["a"], 1, 0]);
  await own.events();
  expect([own.typed, shortcuts]).toEqual([["a", "ñ", "世", "x"], ["a"]]);
});

test("a virtual pointer stays in its view, even where the neighbour covers that", async () => {
  const { window, own, neighbour, tool } = await twoPrograms();
  neighbour.view.setBounds({ x: 50, y: 0, width: 150, height: 100 });
  own.view.setBounds({ x: 0, y: 0, width: 100, height: 100 });
  inputOf(window).pointerMotion(120, 10);
  await neighbour.events();
  const pointer = virtualPointer(tool);
  pointer.motion(0, 150, 20);
  pointer.button(0, LEFT, 1);
  pointer.frame();
  await tool.roundtrip();
  inputOf(window).pointerButton(LEFT, true);
  expect(await neighbour.events()).toEqual(["press 0"]);
  expect(await own.events()).toEqual(["enter main 99.99609375 20", "motion 99.99609375 20", "press 0"]);
});

test("an input method hears nothing of the neighbour's field, and can neither edit it nor grab its keys", async () => {
  const { neighbour, tool } = await twoPrograms();
  const { method, log } = await inputMethod(tool);
  const grabbed = logOf(method.grabKeyboard());
  const field = await textField(neighbour);
  method.commitString("no");
  method.commit(0);
  await tool.roundtrip();
  await neighbour.view.keyboard.type("k");
  await tool.roundtrip();
  expect([log, grabbed.filter((event) => event.startsWith("key "))]).toEqual([[], []]);
  expect([field.log, neighbour.typed]).toEqual([["enter main"], ["k"]]);
});

test("activation takes the keyboard from no other view, and a window's handle means nothing there", async () => {
  const { own, neighbour } = await twoPrograms();
  const activation = own.client.bind(XdgActivationV1);
  activation
    .getActivationToken()
    .listen({ done: (token) => activation.activate(token, own.surface) })
    .commit();
  const exported = logOf(neighbour.client.bind(ZxdgExporterV2).exportToplevel(neighbour.surface));
  await neighbour.events();
  const imported = logOf(own.client.bind(ZxdgImporterV2).importToplevel(exported[0].split(" ")[1]));
  expect([await own.events(), await neighbour.events(), imported]).toEqual([[], [], ["destroyed"]]);
});

test("the host's clipboard cannot be read or replaced without the focus", async () => {
  const xvfb = await startXvfb({ width: 300, height: 200 });
  onTestFinished(() => xvfb.stop());
  const { ui, own, neighbour, run, tool } = await twoPrograms({ host: "x11", env: xvfb.env });
  const owner = xvfb.spawn("xclip", ["-quiet", "-selection", "clipboard"], "secret");
  onTestFinished(() => void owner.kill());
  await expect.poll(() => ui.clipboard.readText()).toBe("secret");
  const { offers } = dataControl(tool);
  await tool.roundtrip();
  expect([offers, await run("wl-paste")]).toMatchObject([[null], { stdout: "", exitCode: 1 }]);

  own.view.focus();
  expect((await run("wl-paste")).stdout).toBe("secret");
  const read = async () =>
    `${Buffer.from(await receiveText({ onEnd: stageOf(ui).onClose }, (fd) => offers[1].receive("text/plain", fd)))}`;
  expect(await read()).toBe("secret");
  neighbour.view.focus();
  expect(await read()).toBe("");

  const copy = run("wl-copy", "--foreground", "mine");
  onTestFinished(() => void copy.kill());
  await expect.poll(async () => (await run("wl-paste")).stdout).toBe("mine");
  expect(await xvfb.run("xclip", "-o", "-selection", "clipboard")).toBe("secret");
  own.view.focus();
  const second = run("wl-copy", "--foreground", "wanted");
  onTestFinished(() => void second.kill());
  await expect.poll(() => xvfb.run("xclip", "-o", "-selection", "clipboard")).toBe("wanted");
});

test("what the neighbour copied cannot be read without the focus either", async () => {
  const { ui, neighbour, run } = await twoPrograms();
  const copy = execa("wl-copy", ["-f", "-p", "theirs"], {
    env: { WAYLAND_DISPLAY: neighbour.app.socket },
    reject: false,
  });
  onTestFinished(() => void copy.kill());
  await expect.poll(() => coreOf(ui).input.seat.primarySelection.source).toBeDefined();
  expect(await run("wl-paste", "--primary")).toMatchObject({ stdout: "", exitCode: 1 });
});
