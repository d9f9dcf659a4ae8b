import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from "vitest";
import type { Host } from "../../../src/ui-process/hosts/host.js";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { type DisplayServer, type Rgb, untilEmpty } from "../../support/display-server.js";
import { startWeston } from "../../support/weston.js";
import { startXvfb, type Xvfb } from "../../support/xvfb.js";
import { boxOf, clientBuffer, GREEN, openProbe, RED, solid, whole } from "./probe-window.js";

const BAR: Rgb = [0x30, 0x30, 0x36];
const BAR_TEXT: Rgb = [240, 240, 240];
const CLOSE_BUTTON: Rgb = [0xc4, 0x2b, 0x1c];

let xvfb: Xvfb;
let weston: DisplayServer;
let host: Host;
beforeAll(async () => {
  xvfb = await startXvfb({ width: 480, height: 360 });
  weston = await startWeston(xvfb);
  host = await openHost("wayland", weston.env);
});
beforeEach(() => untilEmpty(xvfb));
afterAll(async () => {
  host.close();
  await weston.stop();
  await xvfb.stop();
});

const box = async (color = RED) => boxOf(await xvfb.screenshot(), color);
const xdotool = (command: string) => xvfb.run("xdotool", ...command.split(" "));

/**
 * The host acts only on motion that comes after our request, so the pointer wiggles beside its goal until that
 * shows. It reaches the goal just once: Weston misplaces a size that is still on its way when the button goes up.
 */
async function drag(from: number[], [x, y]: number[], arrived: object) {
  const before = await box();
  await xdotool(`mousemove ${from.join(" ")} mousedown 1`);
  const step = async () => {
    await xdotool(`mousemove ${x + 6} ${y} mousemove ${x + 5} ${y}`);
    return box();
  };
  await expect.poll(step).not.toEqual(before);
  await xdotool(`mousemove ${x} ${y}`);
  await expect.poll(box).toMatchObject(arrived);
  await xdotool("mouseup 1");
  await expect.poll(box).toMatchObject(arrived);
}

async function openWindow() {
  await xdotool("mousemove 479 359");
  const probe = await openProbe(host, { title: "Decorated" });
  onTestFinished(() => probe.window.close());
  await expect.poll(box).toMatchObject({ width: 200, height: 150 });
  // Weston adds up X's motion, and can start from another place than X's pointer. A corner stops them both.
  await xdotool("mousemove 0 0 mousemove 479 359");
  return { probe, ...(await box()) };
}

test("a bar with the title lies above the window, and a plane leaves it alone", async () => {
  const { probe, x, y } = await openWindow();
  await expect.poll(() => box(BAR)).toEqual({ x, y: y - 32, width: 200, height: 32, solid: false });
  const before = await box(BAR_TEXT);
  probe.window.setTitle("A title that is much too long to fit in the bar");
  await expect.poll(async () => (await box(BAR_TEXT)).x).toBeLessThan(before.x);
  expect((await box(BAR_TEXT)).x).toBeGreaterThanOrEqual(x + 32);

  const buffer = clientBuffer({ width: 200, height: 150 }, GREEN);
  expect(probe.output.acceptsPlane(buffer, { x: 0, y: 0 })).toBe(true);
  await probe.show([{ key: {}, buffer, position: { x: 0, y: 0 }, damage: [whole(buffer)] }]);
  await expect.poll(() => box(GREEN)).toEqual(solid(x, y, 200, 150));
});

test("the close button lights up and asks to close, and no input reaches the window", async () => {
  const { probe, x, y } = await openWindow();
  await xdotool(`mousemove ${x + 170} ${y - 31}`);
  await expect.poll(() => box(CLOSE_BUTTON)).toMatchObject({ width: 32, height: 32 });
  await xdotool("click 1");
  await expect.poll(() => probe.calls("closeRequested")).toHaveLength(1);
  expect(probe.calls("pointerButton")).toEqual([]);
});

test("the bar moves the window, a corner resizes it, and a double click maximizes it", async () => {
  const { probe, x, y } = await openWindow();
  await drag([x + 10, y - 20], [110, 80], { x: 100, y: 100 });
  await xdotool("key a");
  await expect.poll(() => probe.calls("key").join(" ")).toBe("30,true 30,false");
  await drag([96, 64], [66, 44], { x: 70, y: 80, width: 230, height: 170 });
  expect(probe.window.size).toEqual({ width: 230, height: 170 });

  const doubleClick = async () => {
    await xdotool("mousemove 80 60 click --repeat 2 --delay 1 1");
    return box();
  };
  await expect.poll(doubleClick).toMatchObject({ x: 0, y: 32, width: 480, height: 328 });
  expect(probe.window.size).toEqual({ width: 480, height: 328 });
});

test("a fullscreen window has no bar, and gets it back with its size", async () => {
  const { probe } = await openWindow();
  await xdotool("key super+shift+f");
  await expect.poll(box).toMatchObject({ x: 0, y: 0, width: 480, height: 360 });
  await xdotool("key super+shift+f");
  await expect.poll(() => box(BAR)).toMatchObject({ width: 200, height: 32 });
  expect(probe.window.size).toEqual({ width: 200, height: 150 });
});
