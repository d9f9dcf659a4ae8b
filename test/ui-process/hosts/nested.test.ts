// Mullion as the Wayland host, for what Sway and Weston cannot be made to do here.
import { expect, onTestFinished, test } from "vitest";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { startView } from "../../support/ui.js";
import { BLUE, boxOf, clientBuffer, fill, GREEN, openProbe, RED, solid, whole } from "./probe-window.js";

async function probeAtFractionalScale(scale?: number) {
  const { view } = await startView({ width: 201, height: 101, scale: 1.5 });
  const app = await view.run("sleep", ["infinity"]);
  const host = await openHost("wayland", { WAYLAND_DISPLAY: app.socket });
  onTestFinished(() => host.close());
  const probe = await openProbe(host, { scale });
  const box = async (color = RED) => boxOf(await view.screenshot(), color);
  await expect.poll(box).toEqual(solid(0, 0, 302, 152));
  return { view, probe, box };
}

test("a fractional scale is followed pixel for pixel, with no planes", async () => {
  const { probe, box } = await probeAtFractionalScale();
  const { window, output } = probe;
  await expect.poll(() => [window.scale, window.size]).toEqual([1.5, { width: 201, height: 101 }]);
  const buffer = await probe.takeCanvas();
  fill(buffer.pixels, whole(window.pixelSize), RED);
  fill(buffer.pixels, { x: 299, y: 17, width: 1, height: 5 }, BLUE);
  output.present({ buffer, damage: [whole(window.pixelSize)] }, []);
  await expect.poll(() => box(BLUE)).toEqual(solid(299, 17, 1, 5));
  expect(output.acceptsPlane(clientBuffer({ width: 90, height: 90 }, GREEN), { x: 0, y: 0 })).toBe(false);
});

test("touches arrive in the window's own logical pixels", async () => {
  const { view, probe } = await probeAtFractionalScale(3);
  await expect.poll(() => probe.window.pixelSize.width).toBe(302);
  await view.touch.tap(40, 60);
  await expect.poll(() => probe.calls("touchUp")).toHaveLength(1);
  expect(probe.calls("touchDown")).toEqual([[probe.calls("touchUp")[0][0], 20, 30]]);
});

test("a plane that fills the window goes on the window's own surface, with its own damage", async () => {
  const { ui, view } = await startView({ width: 200, height: 150 });
  const app = await view.run("sleep", ["infinity"]);
  const host = await openHost("wayland", { WAYLAND_DISPLAY: app.socket });
  onTestFinished(() => host.close());
  using probe = await openProbe(host);
  await app.firstFrame();
  const buffer = clientBuffer({ width: 200, height: 150 }, GREEN);
  const plane = { key: {}, buffer, position: { x: 0, y: 0 }, damage: [whole(buffer)] };
  expect(probe.output.acceptsPlane(buffer, plane.position)).toBe(true);
  await probe.show([plane]);
  const spot = { x: 5, y: 6, width: 7, height: 8 };
  await probe.show([{ ...plane, damage: [spot] }]);
  await expect.poll(async () => (await ui.inspect()).views[0].surfaces).toMatchObject([{ damage: [spot] }]);
});
