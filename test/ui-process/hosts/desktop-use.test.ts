// Pages and programs on a desktop: the host's pixels, input, cursor and clipboard, end to end.

import { UIProcess } from "mullion";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { stageOf } from "../../support/cores.js";
import { untilEmpty } from "../../support/display-server.js";
import { DESKTOPS, type Desktop } from "./desktops.js";
import { BLUE, boxOf, fill, openProbe, RED, solid, whole } from "./probe-window.js";

const SCENE = new URL("logging-scene.mjs", import.meta.url);

describe.each(DESKTOPS)("on %s", (host, startDesktop) => {
  let desktop: Desktop;
  let ui: UIProcess;
  beforeAll(async () => {
    desktop = await startDesktop();
    ui = await UIProcess.start({ host, env: desktop.server.env });
  });
  beforeEach(() => untilEmpty(desktop.xvfb));
  afterAll(async () => {
    await ui.close();
    await desktop.stop();
  });
  const box = async (color = RED) => boxOf(await desktop.xvfb.screenshot(), color);
  const xdotool = (command: string) => desktop.xvfb.run("xdotool", ...command.split(" "));

  /** How many pixels in this part of the host's screen are not those of the scene. */
  async function mismatches(left: number, width: number, height: number) {
    const screen = await desktop.xvfb.screenshot();
    let count = 0;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) if (`${screen.pixel(left + x, y)}` !== `${x},${y},77`) count++;
    }
    return count;
  }

  test("pages show exact pixels through both transports, after a resize and at scale 2, and get input", async () => {
    await using window = await ui.createWindow({ title: "Pages", width: 202, height: 101 });
    const [left, right] = await Promise.all(
      (["direct", "readback"] as const).map((transport) => window.createView().load(SCENE, { transport })),
    );
    const bothShow = async (width: number, height: number) => {
      for (const x of [0, width]) await expect.poll(() => mismatches(x, width, height)).toBe(0);
    };
    await bothShow(101, 101);
    window.scale = 2;
    await expect.poll(async () => (await desktop.xvfb.screenshot()).pixel(290, 10)[2]).toBe(77);
    await desktop.resize("Pages", 412, 150);
    await bothShow(206, 150);

    // These are Linux's codes plus 8: the keys that are Y and the semicolon in the US.
    await xdotool("mousemove 226 60 click 1 key 29");
    await expect.poll(() => right.call("log")).toEqual(["down 10,30", "+y", "-y"]);
    await desktop.setLayout("de");
    await expect.poll(() => stageOf(ui).host.keyboard.keymap).toContain('"German"');
    await xdotool("key 29 key 47 keydown 50");
    await expect
      .poll(async () => (await right.call("log")).slice(3))
      .toEqual(["+z", "-z", "+ö", "-ö", "+Shift"]);

    await using _other = await ui.createWindow({ width: 20, height: 20 });
    await expect.poll(async () => (await right.call("log")).at(-1)).toBe("-Shift");
    await xdotool("keyup 50 mousemove 479 359");
    expect(await left.call("log")).toEqual([]);
  });

  test("a program's cursor shows, and its text goes to the host's clipboard and comes from it", async () => {
    await using window = await ui.createWindow({ width: 200, height: 150 });
    const app = await window.createView().run("sleep", ["infinity"]);
    // Our own Wayland host serves as the program.
    const program = await openHost("wayland", { WAYLAND_DISPLAY: app.socket });
    onTestFinished(() => program.close());
    const probe = await openProbe(program);
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));

    const size = { width: 12, height: 9 };
    probe.window.setCursor({
      ...size,
      hotspot: { x: 3, y: 4 },
      paint: (target) => fill(target, whole(size), BLUE),
    });
    await xdotool("mousemove 40 30 click 1");
    await expect.poll(() => box(BLUE)).toEqual(solid(37, 26, 12, 9));

    for (const name of ["clipboard", "primary"] as const) {
      const selection = program.selections[name];
      selection.offer(async () => Buffer.from(`from the program's ${name} ✓`));
      await expect.poll(() => desktop.paste(name)).toBe(`from the program's ${name} ✓`);
      const owner = desktop.copy(name, `from the host's ${name} ✓`);
      onTestFinished(() => void owner.kill());
      await expect.poll(async () => `${await selection.current?.()}`).toBe(`from the host's ${name} ✓`);
    }
  });
});
