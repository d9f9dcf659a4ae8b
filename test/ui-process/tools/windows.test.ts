import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  WpCursorShapeManagerV1,
  XdgActivationV1,
  ZwpIdleInhibitManagerV1,
  ZxdgExporterV1,
  ZxdgImporterV2,
} from "../../../src/wayland/generated/client.js";
import { temporaryFolder } from "../../support/folder.js";
import { startSway } from "../../support/sway.js";
import { startView } from "../../support/ui.js";
import { DESKTOPS } from "../hosts/desktops.js";
import { boxOf, solid } from "../hosts/probe-window.js";
import { logOf, programIn, windowOf } from "./program-client.js";

const [RED, GREEN] = [0xffff0000, 0xff00ff00];
const SIZE = { width: 200, height: 100 };

/** Two clients, whose windows each cover the view. The green one is on top. */
async function twoWindows() {
  const { view } = await startView(SIZE);
  const app = await view.run("sleep", ["infinity"], { layout: "floating" });
  const [red, green] = [await windowOf(app, RED, SIZE), await windowOf(app, GREEN, SIZE)];
  await red.events();
  const onTop = async () => ((await view.screenshot()).pixel(100, 50)[0] ? "red" : "green");
  return { view, red, green, onTop };
}

async function tokenOf({ client }) {
  const request = client.bind(XdgActivationV1).getActivationToken();
  const log = logOf(request);
  request.commit();
  await client.roundtrip();
  return log[0].split(" ")[1];
}

async function activate(program, token) {
  program.client.bind(XdgActivationV1).activate(token, program.surface);
  return program.events();
}

test("a token that one client hands to another raises that one's window and gives it the keys, once", async () => {
  const { red, green, onTop } = await twoWindows();
  expect([await activate(red, "made up"), await onTop()]).toEqual([[], "green"]);
  const token = await tokenOf(green);
  expect([await activate(red, token), await onTop()]).toEqual([["focus main"], "red"]);
  expect([await activate(green, token), await onTop()]).toEqual([["blur"], "red"]);
});

test("only the latest 64 tokens are remembered", async () => {
  const { red } = await twoWindows();
  const tokens = [];
  for (let count = 0; count < 65; count++) tokens.push(await tokenOf(red));
  expect([await activate(red, tokens[0]), await activate(red, tokens[1])]).toEqual([[], ["focus main"]]);
});

test("a window stays above the foreign one that it is a dialog of, until the export ends", async () => {
  const { red, green, onTop } = await twoWindows();
  const exported = red.client.bind(ZxdgExporterV1).export(red.surface);
  const handles = logOf(exported);
  await red.events();
  const imported = green.client.bind(ZxdgImporterV2).importToplevel(handles[0].split(" ")[1]);
  const log = logOf(imported);
  imported.setParentOf(green.surface);
  await green.events();
  await activate(red, await tokenOf(red));
  expect(await onTop()).toBe("green");
  exported.destroy();
  await red.events();
  await green.events();
  expect([log, await onTop()]).toEqual([["destroyed"], "red"]);
});

test("an idle inhibitor reaches the host while its surface is shown", async () => {
  const sway = await startSway();
  onTestFinished(() => sway.stop());
  const { view } = await startView({ host: "wayland", env: sway.env });
  const { app, client, surface } = await programIn(view);
  const state = async () => [
    app.inhibitsIdle,
    /"inhibit_idle": true/.test(await sway.run("swaymsg", "-rt", "get_tree")),
  ];
  const factory = client.bind(ZwpIdleInhibitManagerV1);
  factory.createInhibitor(client.compositor.createSurface());
  await client.roundtrip();
  expect(await state()).toEqual([false, false]);
  const inhibitor = factory.createInhibitor(surface);
  await expect.poll(state).toEqual([true, true]);
  view.visible = false;
  await expect.poll(state).toEqual([false, false]);
  view.visible = true;
  await expect.poll(state).toEqual([true, true]);
  inhibitor.destroy();
  await expect.poll(state).toEqual([false, false]);
});

/** A theme whose "text" cursor is a green box of 6x10, with its hotspot at (2, 3). */
function cursorTheme() {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "default/cursors"), { recursive: true });
  const header = [0x72756358, 16, 0x10000, 1, 0xfffd0002, 24, 28, 36, 0xfffd0002, 24, 1, 6, 10, 2, 3, 0];
  writeFileSync(
    join(folder, "default/cursors/text"),
    Uint32Array.from([...header, ...Array(60).fill(GREEN)]),
  );
  return folder;
}

describe.each(DESKTOPS)("on %s", (host, startDesktop) => {
  test("a cursor shape is drawn from the theme, and an unknown one is an error", async () => {
    const desktop = await startDesktop();
    onTestFinished(() => desktop.stop());
    const { view } = await startView({
      ...SIZE,
      host,
      env: { ...desktop.server.env, XCURSOR_PATH: cursorTheme() },
    });
    const { client, pointer, serials } = await programIn(view, RED);
    const box = async (color) => boxOf(await desktop.xvfb.screenshot(), color);
    await expect.poll(() => box([255, 0, 0])).toEqual(solid(0, 0, 200, 100));
    await desktop.xvfb.run("xdotool", "mousemove", 40, 30);
    await expect.poll(() => serials.enter).toBeDefined();
    const device = client.bind(WpCursorShapeManagerV1).getPointer(pointer);
    device.setShape(serials.enter, 9);
    await expect.poll(() => box([0, 255, 0])).toEqual(solid(38, 27, 6, 10));
    device.setShape(serials.enter, 35);
    expect((await client.error()).message).toContain("no shape is 35");
  });
});
