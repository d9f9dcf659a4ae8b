import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { openHost, probeHosts } from "../../../src/ui-process/hosts/index.js";
import { startSway } from "../../support/sway.js";
import { startXvfb } from "../../support/xvfb.js";
import { clientBuffer, GREEN, openProbe, whole } from "./probe-window.js";

test("auto takes Wayland, then X11, then headless, and the probe says why", async () => {
  const [sway, xvfb] = await Promise.all([startSway(), startXvfb()]);
  onTestFinished(() => Promise.all([sway.stop(), xvfb.stop()]));
  const chosen = async (env: NodeJS.ProcessEnv) => {
    const host = await openHost("auto", env);
    host.close();
    return host.name;
  };
  const { DISPLAY } = xvfb.env;
  const missing = join(sway.folder, "missing");
  expect(await chosen({ DISPLAY, WAYLAND_DISPLAY: "wayland-1", XDG_RUNTIME_DIR: sway.folder })).toBe(
    "wayland",
  );
  expect(await chosen({ DISPLAY, WAYLAND_DISPLAY: missing })).toBe("x11");
  expect(await chosen({ DISPLAY: "nonsense", WAYLAND_DISPLAY: missing })).toBe("headless");
  expect(await probeHosts({ DISPLAY, WAYLAND_DISPLAY: missing })).toEqual([
    {
      name: "wayland",
      usable: false,
      reason: expect.stringContaining(`no compositor answers at ${missing}`),
    },
    { name: "x11", usable: true },
    { name: "headless", usable: true },
  ]);
});

test.each([
  ["wayland", {}, "WAYLAND_DISPLAY is not set"],
  ["wayland", { WAYLAND_DISPLAY: "somewhere" }, "XDG_RUNTIME_DIR is not set"],
  ["x11", {}, "DISPLAY is not set"],
  ["x11", { DISPLAY: "nonsense" }, '"nonsense" is not the name of a display'],
] as const)("forcing %s with %o names the cause and the remedy", async (name, env, cause) => {
  const error = await openHost(name, env).catch((thrown) => thrown);
  expect(error.code).toBe("ERR_HOST");
  expect(error.message).toContain(cause);
  expect(error.message).toContain('choose the host "auto" or "headless"');
});

describe.each([
  ["x11", startXvfb],
  ["wayland", startSway],
] as const)("when the %s host dies", (name, start) => {
  test("it is reported once, buffers come back, and every call stays safe", async () => {
    const server = await start();
    onTestFinished(() => server.stop());
    const host = await openHost(name, server.env);
    const errors = [];
    host.onLost.add((error) => errors.push(error));
    const { window, output, show } = await openProbe(host);
    const buffer = clientBuffer({ width: 120, height: 100 }, GREEN);
    const plane = { key: {}, buffer, position: { x: 0, y: 0 }, damage: [whole(buffer)] };
    expect(output.acceptsPlane(buffer, plane.position)).toBe(true);
    await show([plane]);

    await server.stop();
    await expect
      .poll(() => errors)
      .toMatchObject([{ code: "ERR_HOST", message: expect.stringContaining("went away") }]);
    expect(buffer.locks).toBe(0);
    for (let round = 0; round < 2; round++) {
      window.setTitle("Gone");
      window.resize({ width: 10, height: 10 });
      window.setCursor("hidden");
      window.lockPointer(true);
      output.present(undefined, [plane]);
      host.selections.clipboard?.offer(async () => Buffer.from("gone"));
      expect(output.acquire()).toBeUndefined();
      await expect(openProbe(host)).rejects.toMatchObject({ code: "ERR_HOST" });
      window.close();
      host.close();
    }
    expect([errors.length, buffer.locks]).toEqual([1, 0]);
  });
});
