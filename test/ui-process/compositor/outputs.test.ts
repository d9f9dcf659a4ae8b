import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../../src/system/addons.js";
import * as wl from "../../../src/wayland/generated/client.js";
import { mullion } from "../../support/cli.js";
import { ShellClient } from "../../support/shell-client.js";
import { startView } from "../../support/ui.js";
import { eventually, X11Client } from "../xwayland/x11-client.js";

const RED = 0xffff0000;
const OUTPUTS = [
  { width: 200, height: 100 },
  { width: 120, height: 80, scale: 1.5 },
];

async function start({ layout, x11, outputs = OUTPUTS } = {}) {
  const started = await startView({ width: 400, height: 100 });
  const app = await started.view.run("sleep", ["infinity"], { outputs, layout, x11 });
  return { ...started, app, ...(await connect(app)) };
}

/** `screens` is what the client knows of its outputs, by their names. */
async function connect(app) {
  const client = await ShellClient.at(app.socket);
  const [registry, xdg] = [client.connection.display.getRegistry(), client.bind(wl.ZxdgOutputManagerV1)];
  const known = new Map();
  registry.listen({
    global(name, kind, version) {
      if (kind !== "wl_output") return;
      const screen = { proxy: client.connection.bindGlobal(wl.WlOutput, { name, interface: kind, version }) };
      known.set(name, screen);
      screen.proxy.listen({
        name: (name) => Object.assign(screen, { name }),
        scale: (scale) => Object.assign(screen, { scale }),
        mode: (_flags, width, height) => Object.assign(screen, { pixels: [width, height] }),
      });
      xdg.getXdgOutput(screen.proxy).listen({
        logicalPosition: (x) => Object.assign(screen, { x }),
        logicalSize: (...size) => Object.assign(screen, { size }),
      });
    },
    globalRemove: (name) => known.delete(name),
  });
  const screens = async () => {
    await client.roundtrip();
    await client.roundtrip();
    return [...known.values()];
  };
  await screens();
  /** A window whose `heard` gives the enters, leaves and scales since its last call. */
  const open = async (options) => {
    const log = [];
    const nameOf = (proxy) => [...known.values()].find((screen) => screen.proxy === proxy)?.name;
    const prepare = (window) => {
      window.surface.listen({
        enter: (output) => log.push(`enter ${nameOf(output)}`),
        leave: (output) => log.push(`leave ${nameOf(output)}`),
      });
      const fraction = client.bind(wl.WpFractionalScaleManagerV1).getFractionalScale(window.surface);
      fraction.listen({ preferredScale: (scale) => log.push(scale / 120) });
    };
    const window = await client.window(RED, { ...options, prepare });
    await eventually(() => log).toEqual([1, "enter MULLION-1"]);
    log.length = 0;
    return Object.assign(window, { heard: () => client.roundtrip().then(() => log.splice(0)) });
  };
  return { client, screens, open };
}

test("outputs lie side by side, and only their own program sees them", async () => {
  const { window, app, screens } = await start();
  expect(await screens()).toMatchObject([
    { name: "MULLION-1", x: 0, size: [200, 100], pixels: [200, 100], scale: 1 },
    { name: "MULLION-2", x: 200, size: [120, 80], pixels: [180, 120], scale: 2 },
  ]);
  expect(app.outputs[1]).toEqual({
    name: "MULLION-2",
    bounds: { x: 200, y: 0, width: 120, height: 80 },
    scale: 1.5,
  });
  const neighbour = await connect(await window.createView().run("sleep", ["infinity"]));
  app.addOutput({ width: 10, height: 10 });
  expect(await neighbour.screens()).toMatchObject([{ name: "MULLION-1", size: [200, 100] }]);
});

test("a tiled window moves to another output, and comes back when that is removed", async () => {
  const { view, app, screens, open } = await start();
  const window = await open();
  const [handle] = app.windowHandles;
  const moved = handle.moveToOutput(1);
  expect(await window.heard()).toEqual(["enter MULLION-2", "leave MULLION-1", 1.5]);
  await window.draw(RED);
  await moved;
  expect([handle.output, handle.bounds]).toEqual(["MULLION-2", { x: 200, y: 0, width: 120, height: 80 }]);
  expect((await view.screenshot()).pixel(319, 79)).toEqual([255, 0, 0, 255]);

  app.changeOutput("MULLION-2", { scale: 3 });
  expect(await window.heard()).toEqual([3]);
  app.removeOutput(app.outputs[1]);
  expect(await window.heard()).toEqual(["leave MULLION-2", 1, "enter MULLION-1"]);
  expect(await screens()).toHaveLength(1);
  expect(window.last()).toMatchObject({ width: 200, height: 100 });
});

test("a floating window is on both outputs that it touches, and moves with its own", async () => {
  const { app, screens, open } = await start({ layout: "floating" });
  const window = await open({ width: 40, height: 20 });
  const [handle] = app.windowHandles;
  void handle.move(190, 10).catch(() => {});
  expect(await window.heard()).toEqual(["enter MULLION-2", 1.5]);
  void handle.move(210, 10).catch(() => {});
  expect(await window.heard()).toEqual(["leave MULLION-1"]);
  app.removeOutput(0);
  expect(await window.heard()).toEqual([]);
  expect(handle.bounds).toMatchObject({ x: 10, y: 10 });
  app.addOutput({ width: 30, height: 40, scale: 2 });
  expect(await screens()).toMatchObject([
    { name: "MULLION-2", x: 0 },
    { name: "MULLION-3", x: 120, pixels: [60, 80] },
  ]);
});

test("fullscreen windows and panels take the output that they name, and a panel goes with its own", async () => {
  const { app, client, screens, open } = await start();
  const [window, [, { proxy }]] = [await open(), await screens()];
  window.role.setFullscreen(proxy);
  const surface = client.compositor.createSurface();
  const heard = [];
  const panel = client.bind(wl.ZwlrLayerShellV1).getLayerSurface(surface, proxy, 2, "bar");
  panel.listen({ configure: (_serial, ...size) => heard.push(size), closed: () => heard.push("closed") });
  panel.setAnchor(0b1111);
  surface.commit();
  await client.roundtrip();
  await window.draw(RED);
  expect(app.windows[0].bounds).toEqual({ x: 200, y: 0, width: 120, height: 80 });
  app.removeOutput(1);
  await client.roundtrip();
  expect(heard).toEqual([[120, 80], "closed"]);
});

test("X11 programs see the outputs as monitors, and their windows move between them", async () => {
  const { view, app } = await start({ x11: true });
  const window = (await X11Client.of(app)).window(0xff0000);
  const heads = async () =>
    (await execa("xdpyinfo", ["-ext", "XINERAMA"], { env: app.x11 })).stdout.match(/\d+x\d+ @ \d+,0/g);
  await eventually(heads).toEqual(["200x100 @ 0,0", "120x80 @ 200,0"]);
  await (await app.waitForWindow()).moveToOutput(1);
  await view.mouse.click(230, 40);
  await eventually(() => window.got("button")).toMatchObject([{ x: 30, y: 40 }]);
  app.removeOutput(0);
  await eventually(heads).toEqual(["120x80 @ 0,0"]);
});

test("wrong outputs are refused, and nothing changes", async () => {
  const { view, app } = await start({ outputs: [OUTPUTS[0]] });
  const run = (outputs) => view.run("true", [], { outputs });
  await expect(run([])).rejects.toThrow("The number of outputs");
  await expect(run([OUTPUTS[0], { width: 5 }])).rejects.toThrow("outputs[1]'s height");
  await expect(run(Array(9).fill(OUTPUTS[0]))).rejects.toThrow("from 1 to 8");
  expect(() => app.addOutput({ width: 16_300, height: 1 })).toThrow("all outputs together");
  expect(() => app.changeOutput(0, { scale: 0 })).toThrow("scale");
  expect(() => app.removeOutput("HDMI-1")).toThrow("MULLION-1 (0)");
  expect(() => app.removeOutput(0)).toThrow("only output");
  expect(app.outputs).toMatchObject([{ bounds: OUTPUTS[0], scale: 1 }]);
  await app.close();
  expect(() => app.addOutput(OUTPUTS[0])).toThrow("closed");
});

test("the command line gives outputs, and mullion ctl plugs, places and unplugs", async () => {
  const script = `weston-simple-shm & main=$1; ctl() { "$0" "$main" ctl "$@"; }
    id=$(ctl wait | cut -f1); ctl plug 400x300@2 >&2
    ctl place $id --output MULLION-3; ctl unplug MULLION-1; ctl outputs; ctl windows`;
  const command = ["sh", "-c", script, process.execPath, join(packageRoot, "dist/cli/main.js")];
  const outputs = ["--output=300x300", "--output=100x50@1.5"];
  const { stdout, stderr } = await mullion(["run", "--control", ...outputs, "--", ...command]);
  expect(stdout.split("\n"), stderr).toEqual([
    "MULLION-2\t100x50 at (0, 0)\t1.5",
    "MULLION-3\t400x300 at (100, 0)\t2",
    // A newer weston-simple-shm takes the size that it is given.
    expect.stringMatching(/\t(250x250 at \(175, 25\)|400x300 at \(100, 0\))\t/),
  ]);
});
