// Real input from xdotool, through each host, to a client.

import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import {
  ZwpPointerConstraintsV1,
  ZwpRelativePointerManagerV1,
} from "../../../src/wayland/generated/client.js";
import { coreOf } from "../../support/cores.js";
import { untilEmpty } from "../../support/display-server.js";
import { startView } from "../../support/ui.js";
import { DESKTOPS } from "../hosts/desktops.js";
import { boxOf, solid } from "../hosts/probe-window.js";
import { dataProbe } from "./data-probe.js";

const [BLUE, GREEN] = [
  [0, 0, 255],
  [0, 255, 0],
];

describe.each(DESKTOPS)("on %s", (host, startDesktop) => {
  let desktop;
  beforeAll(async () => {
    desktop = await startDesktop();
  });
  beforeEach(() => untilEmpty(desktop.xvfb));
  afterAll(() => desktop.stop());
  const xdotool = (command) => desktop.xvfb.run("xdotool", ...command.split(" "));
  const box = async (color) => boxOf(await desktop.xvfb.screenshot(), color);

  /** A client in the right half of a 200x150 window, with the pointer at (40, 30) of it. */
  async function underPointer({ scale = 1, primary = false } = {}) {
    await xdotool("mousemove 479 359");
    const size = { width: 200 / scale, height: 150 / scale };
    const { ui, window } = await startView({ host, env: desktop.server.env, ...size, scale });
    const client = await dataProbe(window.createView(), { primary });
    await expect.poll(() => box(BLUE)).toEqual(solid(100, 0, 100, 150));
    await xdotool("mousemove 140 30 click 1");
    await expect.poll(() => client.serials.release).toBeDefined();
    await expect.poll(() => coreOf(ui).input.seat.keyboard.focus).toBeDefined();
    return { ui, client };
  }

  test("a click reaches the view under the pointer, and keys follow in the host's layout", async () => {
    const { client } = await underPointer();
    expect(await client.events()).toEqual(expect.arrayContaining(["enter main 40 30", "press 0"]));
    await desktop.setLayout("de");
    await expect.poll(async () => (await xdotool("key 29")) === "" && client.typed.at(-1)).toBe("z");
    await desktop.setLayout("us");
  });

  test("the client's cursor shows at the window's scale, and is animated", async () => {
    const { client: seat } = await underPointer({ scale: 2 });
    const { client, pointer, serials } = seat;
    const cursor = client.compositor.createSurface();
    pointer.setCursor(serials.enter, cursor, 1, 2);
    cursor.frame().listen({ done: () => client.draw(cursor, client.buffer(6, 5, 0xff00ff00)) });
    client.draw(cursor, client.buffer(4, 4, 0xffff0000));
    await expect.poll(() => box(GREEN)).toEqual(solid(138, 26, 12, 10));
    pointer.setCursor(serials.enter, null, 0, 0);
    await expect.poll(() => box(BLUE)).toEqual(solid(100, 0, 100, 150));
  });

  test("a lock holds the host's pointer too", async () => {
    const { client: seat } = await underPointer();
    const { client, pointer, surface } = seat;
    let travelled = 0;
    const relativeMotion = (_high, _low, dx) => (travelled += dx);
    client.bind(ZwpRelativePointerManagerV1).getRelativePointer(pointer).listen({ relativeMotion });
    client.bind(ZwpPointerConstraintsV1).lockPointer(surface, pointer, null, 1);
    await seat.events();
    await expect
      .poll(async () => (await xdotool("mousemove_relative 20 0")) === "" && travelled)
      .toBeGreaterThan(100);
    expect(await seat.events()).toEqual([]);
  });

  test.each(["clipboard", "primary"])("text goes both ways through the %s selection", async (name) => {
    const { client } = await underPointer({ primary: name === "primary" });
    await client.copy("from a view: é");
    await expect.poll(() => desktop.paste(name)).toBe("from a view: é");
    const owner = desktop.copy(name, "from the host: 世");
    await expect.poll(() => client.paste()).toBe("from the host: 世");
    owner.kill();
    await owner;
  });
});
