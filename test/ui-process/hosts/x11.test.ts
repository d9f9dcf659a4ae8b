import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import type { Host } from "../../../src/ui-process/hosts/host.js";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { X11Connection } from "../../../src/ui-process/hosts/x11/connection.js";
import { untilEmpty } from "../../support/display-server.js";
import { DrivenSink } from "../../support/seams.js";
import { startXvfb, type Xvfb, type XvfbOptions } from "../../support/xvfb.js";
import { type Desktop, startX11Desktop } from "./desktops.js";
import { testInput } from "./input-cases.js";
import { testOutput } from "./output-cases.js";
import { BLUE, boxOf, clientBuffer, fill, GREEN, openProbe, RED, solid } from "./probe-window.js";
import { testSelections } from "./selection-cases.js";

async function anotherXvfb(options: XvfbOptions) {
  const xvfb = await startXvfb({ width: 320, height: 240, ...options });
  onTestFinished(() => xvfb.stop());
  return xvfb;
}

describe("under a bare X server", () => {
  let desktop: Desktop;
  let xvfb: Xvfb;
  let host: Host;
  beforeAll(async () => {
    desktop = await startX11Desktop();
    xvfb = desktop.xvfb;
    host = await openHost("x11", desktop.server.env);
  });
  beforeEach(() => untilEmpty(xvfb));
  afterAll(async () => {
    host.close();
    await desktop.stop();
  });
  const box = async (color = RED) => boxOf(await xvfb.screenshot(), color);

  for (const cases of [testOutput, testInput, testSelections]) cases(() => ({ ...desktop, host }));

  test("a new window has the keyboard, wherever the pointer is", async () => {
    using probe = await openProbe(host);
    await expect.poll(() => probe.calls("keyboardEnter")).toHaveLength(1);
    await xvfb.run("xdotool", "key", "a");
    await expect
      .poll(() => probe.calls("key"))
      .toEqual([
        [30, true],
        [30, false],
      ]);
  });

  test("auto-repeat is not passed on", async () => {
    using probe = await openProbe(host);
    await expect.poll(() => probe.calls("keyboardEnter")).toHaveLength(1);
    const observer = xvfb.spawn("xev", ["-id", await xvfb.findWindow("Probe"), "-event", "keyboard"]);
    onTestFinished(() => void observer.kill());
    let seen = "";
    observer.stdout.on("data", (text) => {
      seen += text;
    });
    await xvfb.run("xdotool", "keydown", "a");
    await expect.poll(() => seen.split("KeyPress").length).toBeGreaterThan(3);
    await xvfb.run("xdotool", "keyup", "a", "key", "b");
    await expect.poll(() => probe.calls("key").join(" ")).toBe("30,true 30,false 48,true 48,false");
  });

  test("follows a resize from outside, and paints again what was covered", async () => {
    using probe = await openProbe(host);
    await desktop.resize("Probe", 333, 111);
    await expect.poll(box).toEqual(solid(0, 0, 333, 111));
    expect(probe.window.size).toEqual({ width: 333, height: 111 });
    using cover = await openProbe(host, { width: 50, height: 50 }, BLUE);
    await expect.poll(() => box(BLUE)).toEqual(solid(0, 0, 50, 50));
    cover.window.close();
    await expect.poll(box).toEqual(solid(0, 0, 333, 111));
  });

  test("keeps its pixels through a resize, before anything is drawn again", async () => {
    const ignore = () => {};
    const listener = {
      input: new Proxy({}, { get: () => ignore }),
      resized: ignore,
      exposed: ignore,
    };
    const window = await host.createWindow({ title: "Still", width: 90, height: 70, scale: 1 }, listener);
    onTestFinished(() => window.close());
    const output = new DrivenSink(window);
    const buffer = output.acquire();
    fill(buffer.pixels, { x: 0, y: 0, width: 90, height: 70 }, GREEN);
    output.present({ buffer, damage: [{ x: 0, y: 0, width: 90, height: 70 }] }, []);
    await xvfb.run("xdotool", "windowsize", "--sync", await xvfb.findWindow("Still"), 200, 200);
    await expect.poll(() => window.size.width).toBe(200);
    expect(await box(GREEN)).toEqual(solid(0, 0, 90, 70));
  });

  test("has a UTF-8 title, and hears a window manager's request to close", async () => {
    using probe = await openProbe(host);
    const id = await xvfb.findWindow("Probe");
    probe.window.setTitle("Grüße 世界");
    await expect
      .poll(() => xvfb.run("xprop", "-id", id))
      .toContain('_NET_WM_NAME(UTF8_STRING) = "Grüße 世界"');
    expect(await xvfb.run("xprop", "-id", id, "WM_PROTOCOLS")).toContain("WM_DELETE_WINDOW");

    const other = await X11Connection.open({ name: xvfb.env.DISPLAY }, new AbortController().signal);
    onTestFinished(() => other.close());
    await new Promise((resolve) => other.roundTrip(resolve));
    const clientMessage = [
      33 | (32 << 8),
      Number(id),
      other.atom("WM_PROTOCOLS"),
      other.atom("WM_DELETE_WINDOW"),
    ];
    other.send.sendEvent(0, Number(id), 0, Uint32Array.of(...clientMessage, 0, 0, 0, 0));
    await expect.poll(() => probe.calls("closeRequested")).toHaveLength(1);
  });

  test("follows Xft.dpi as it changes", async () => {
    const setDpi = (dpi: number) =>
      xvfb.run(
        "xprop",
        "-root",
        "-f",
        "RESOURCE_MANAGER",
        "8s",
        "-set",
        "RESOURCE_MANAGER",
        `Xft.dpi:\t${dpi}`,
      );
    await setDpi(192);
    using probe = await openProbe(host);
    await expect.poll(box).toEqual(solid(0, 0, 400, 300));
    expect(probe.window).toMatchObject({ scale: 2, size: { width: 200, height: 150 } });
    await setDpi(96);
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));
  });
});

test("without MIT-SHM, sends the pixels themselves and takes no planes", async () => {
  const xvfb = await anotherXvfb({ width: 640, height: 480, args: ["-extension", "MIT-SHM"] });
  const host = await openHost("x11", xvfb.env);
  onTestFinished(() => host.close());
  using probe = await openProbe(host, { width: 601, height: 451 });
  await expect.poll(async () => boxOf(await xvfb.screenshot(), RED)).toEqual(solid(0, 0, 601, 451));

  const patch = { x: 7, y: 9, width: 333, height: 401 };
  const buffer = await probe.takeCanvas();
  fill(buffer.pixels, patch, BLUE);
  probe.output.present({ buffer, damage: [patch] }, []);
  await expect.poll(async () => boxOf(await xvfb.screenshot(), BLUE)).toEqual({ ...patch, solid: true });
  expect(probe.output.acceptsPlane(clientBuffer({ width: 200, height: 200 }, GREEN), patch)).toBe(false);
});

test("takes the cookie from the environment that it is given", async () => {
  const field = (text: string) => Buffer.concat([Buffer.of(0, text.length), Buffer.from(text)]);
  const entry = [Buffer.of(255, 255), ...["", "", "MIT-MAGIC-COOKIE-1", "sixteen bytes ok"].map(field)];
  const XAUTHORITY = join((await anotherXvfb({})).folder, "authority");
  writeFileSync(XAUTHORITY, Buffer.concat(entry));
  const xvfb = await anotherXvfb({ args: ["-auth", XAUTHORITY] });
  await expect(openHost("x11", xvfb.env)).rejects.toThrow(/refuses us/);
  const host = await openHost("x11", { ...xvfb.env, XAUTHORITY });
  onTestFinished(() => host.close());
  using _probe = await openProbe(host);
  await expect.poll(() => host.keyboard?.keymap).toContain("xkb_keymap");
});

test("explains a screen without true colour", async () => {
  const xvfb = await anotherXvfb({ depth: 16 });
  await expect(openHost("x11", xvfb.env)).rejects.toThrow(/no 24-bit true colour.*1280x1024x24/);
});
