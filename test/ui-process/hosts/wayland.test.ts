import { once } from "node:events";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import type { Host } from "../../../src/ui-process/hosts/host.js";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { untilEmpty } from "../../support/display-server.js";
import { type Sway, startSway } from "../../support/sway.js";
import { startUI } from "../../support/ui.js";
import type { Xvfb } from "../../support/xvfb.js";
import { type Desktop, startWaylandDesktop } from "./desktops.js";
import { testInput } from "./input-cases.js";
import { testOutput } from "./output-cases.js";
import { BLUE, boxOf, clientBuffer, fill, GREEN, openProbe, RED, solid, whole } from "./probe-window.js";
import { testSelections } from "./selection-cases.js";

describe("floating under Sway", () => {
  let desktop: Desktop;
  let xvfb: Xvfb;
  let host: Host;
  beforeAll(async () => {
    desktop = await startWaylandDesktop();
    xvfb = desktop.xvfb;
    host = await openHost("wayland", desktop.server.env);
  });
  beforeEach(() => untilEmpty(xvfb));
  afterAll(async () => {
    host.close();
    await desktop.stop();
  });
  const box = async (color = RED) => boxOf(await xvfb.screenshot(), color);

  for (const cases of [testOutput, testInput, testSelections]) cases(() => ({ ...desktop, host }));

  test("a plane that fills the window takes the picture's place, and is given back when it stops", async () => {
    using probe = await openProbe(host);
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));
    const planeAt = (x: number, width: number, color) => {
      const buffer = clientBuffer({ width, height: 150 }, color);
      onTestFinished(() => buffer.drop());
      expect(probe.output.acceptsPlane(buffer, { x, y: 0 })).toBe(true);
      return { key: {}, buffer, position: { x, y: 0 }, damage: [whole(buffer)] };
    };
    const [full, left, right] = [planeAt(0, 200, GREEN), planeAt(0, 100, BLUE), planeAt(100, 100, BLUE)];
    const locks = () => [full, left, right].map(({ buffer }) => buffer.locks);

    // More pictures than there are buffers, none of which the host gets or could release.
    for (let frame = 0; frame < 4; frame++) await probe.show([full], "all");
    await expect.poll(() => box(GREEN)).toEqual(solid(0, 0, 200, 150));
    const spot = { x: 5, y: 6, width: 7, height: 8 };
    fill(full.buffer.pixels, spot, BLUE);
    await probe.show([{ ...full, damage: [spot] }]);
    await expect.poll(() => box(BLUE)).toEqual(solid(5, 6, 7, 8));

    await probe.show([left, right]);
    await expect.poll(() => box(BLUE)).toEqual(solid(0, 0, 200, 150));
    await expect.poll(locks).toEqual([0, 1, 1]);
    await probe.show([{ ...full, damage: [] }]);
    await expect.poll(() => box(GREEN)).toMatchObject({ width: 200, height: 150 });
    await expect.poll(locks).toEqual([1, 0, 0]);
    await probe.show([], "all");
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));
    await expect.poll(locks).toEqual([0, 0, 0]);
  });

  test("follows a new title", async () => {
    using probe = await openProbe(host);
    probe.window.setTitle("Grüße 世界");
    await expect.poll(() => desktop.server.run("swaymsg", "-t", "get_tree")).toContain('"Grüße 世界"');
  });

  test("has an arrow where there is no cursor theme", async () => {
    const bare = await openHost("wayland", { ...desktop.server.env, XCURSOR_PATH: xvfb.folder });
    onTestFinished(() => bare.close());
    using _probe = await openProbe(bare);
    await expect.poll(box).toMatchObject({ x: 0, y: 0 });
    await xvfb.run("xdotool", "mousemove", 50, 60);
    await expect.poll(() => box([255, 255, 255])).toMatchObject({ x: 51, y: 62, width: 10 });
    await xvfb.run("xdotool", "mousemove", 479, 359);
  });
});

describe("tiled under Sway at scale 2", () => {
  let sway: Sway;
  let host: Host;
  beforeAll(async () => {
    sway = await startSway({ width: 400, height: 300, scale: 2 });
    host = await openHost("wayland", sway.env);
  });
  beforeEach(() => untilEmpty(sway));
  afterAll(async () => {
    host.close();
    await sway.stop();
  });
  const box = async (color = RED) => boxOf(await sway.screenshot(), color);

  test.each([
    [undefined, { width: 200, height: 150 }],
    [1, { width: 400, height: 300 }],
    [3, { width: 134, height: 100 }],
  ])("with scale %s, every device pixel is the screen's own", async (scale, size) => {
    using probe = await openProbe(host, { width: 120, height: 90, scale });
    expect(probe.window.scale).toBe(scale ?? 2);
    await expect.poll(box).toEqual(solid(0, 0, 400, 300));
    probe.window.resize({ width: 50, height: 50 });
    expect(probe.window.size).toEqual(size);

    const buffer = await probe.takeCanvas();
    fill(buffer.pixels, whole(probe.window.pixelSize), RED);
    fill(buffer.pixels, { x: 33, y: 17, width: 1, height: 5 }, BLUE);
    probe.output.present({ buffer, damage: [whole(probe.window.pixelSize)] }, []);
    await expect.poll(() => box(BLUE)).toEqual(solid(33, 17, 1, 5));
  });

  test("takes only planes that lie on the host's grid", async () => {
    using probe = await openProbe(host);
    const buffer = clientBuffer({ width: 100, height: 80 }, GREEN);
    expect(probe.output.acceptsPlane(buffer, { x: 11, y: 10 })).toBe(false);
    expect(probe.output.acceptsPlane(clientBuffer({ width: 101, height: 80 }, GREEN), { x: 0, y: 0 })).toBe(
      false,
    );
    expect(probe.output.acceptsPlane(buffer, { x: 12, y: 10 })).toBe(true);
    await probe.show([{ key: {}, buffer, position: { x: 12, y: 10 }, damage: [whole(buffer)] }]);
    await expect.poll(() => box(GREEN)).toEqual(solid(12, 10, 100, 80));
  });

  test("a window on a hidden workspace still gets to draw", async () => {
    const ui = await startUI({ host: "wayland", env: sway.env });
    const window = await ui.createWindow({ background: "#0a14c8" });
    await expect.poll(() => box(BLUE)).toEqual(solid(0, 0, 400, 300));
    await sway.command("workspace 2");
    for (const background of ["#0ac814", "#c80a14"]) {
      window.background = background;
      await once(window, "frame");
    }
    await sway.command("workspace 1");
    await expect.poll(box).toEqual(solid(0, 0, 400, 300));
  });

  test("follows a change of the host's scale", async () => {
    using probe = await openProbe(host);
    await expect.poll(box).toEqual(solid(0, 0, 400, 300));
    await sway.command("output * scale 1");
    await expect
      .poll(() => probe.window.layout)
      .toMatchObject({ scale: 1, size: { width: 400, height: 300 } });
    await expect.poll(box).toEqual(solid(0, 0, 400, 300));
  });
});
