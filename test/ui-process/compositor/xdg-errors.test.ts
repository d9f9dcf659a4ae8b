import { expect, test } from "vitest";
import { WlSeat, WlSubcompositor, ZxdgDecorationManagerV1 } from "../../../src/wayland/generated/client.js";
import { ShellClient, startShell } from "../../support/shell-client.js";

const WHITE = 0xffffffff;
const decorate = (client, window) => client.bind(ZxdgDecorationManagerV1).getToplevelDecoration(window.role);

/** The name, the interface and code of the error, and how to earn it. */
const FAULTS = [
  [
    "another role",
    "xdg_wm_base",
    0,
    (client) => {
      const surface = client.compositor.createSurface();
      client.bind(WlSubcompositor).getSubsurface(surface, client.compositor.createSurface());
      client.base.getXdgSurface(surface);
    },
  ],
  [
    "a second xdg_surface",
    "xdg_wm_base",
    0,
    (client) => client.base.getXdgSurface(client.xdgSurface().surface),
  ],
  [
    "a toplevel that turns popup",
    "xdg_wm_base",
    0,
    (client) => {
      const window = client.toplevel();
      window.role.destroy();
      window.xdg.getPopup(client.toplevel().xdg, client.positioner(0, 0));
    },
  ],
  [
    "a base destroyed before its surfaces",
    undefined,
    1,
    (client) => {
      client.xdgSurface();
      client.base.destroy();
    },
  ],
  [
    "a popup destroyed before its own",
    "xdg_wm_base",
    2,
    (client) => {
      const menu = client.popup(client.toplevel());
      client.popup(menu);
      menu.role.destroy();
    },
  ],
  ["a popup with no parent", "xdg_wm_base", 3, (client) => client.popup(null).surface.commit()],
  ["a parent with no role", "xdg_wm_base", 3, (client) => client.popup(client.xdgSurface())],
  [
    "an xdg_surface with a buffer",
    "xdg_wm_base",
    4,
    (client) => {
      const surface = client.compositor.createSurface();
      client.draw(surface, client.buffer(1, 1, WHITE));
      client.base.getXdgSurface(surface);
    },
  ],
  [
    "an incomplete positioner",
    "xdg_wm_base",
    5,
    (client) => client.popup(client.toplevel(), client.base.createPositioner()),
  ],
  ["an empty popup", "xdg_positioner", 0, (client) => client.positioner(0, 0).setSize(0, 1)],
  [
    "a negative anchor rectangle",
    "xdg_positioner",
    0,
    (client) => client.positioner(0, 0).setAnchorRect(0, 0, -1, 1),
  ],
  ["an unknown anchor", "xdg_positioner", 0, (client) => client.positioner(0, 0).setAnchor(9)],
  ["an unknown gravity", "xdg_positioner", 0, (client) => client.positioner(0, 0).setGravity(9)],
  ["a commit with no role", "xdg_surface", 1, (client) => client.xdgSurface().surface.commit()],
  [
    "a geometry with no role",
    "xdg_surface",
    1,
    (client) => client.xdgSurface().xdg.setWindowGeometry(0, 0, 1, 1),
  ],
  ["a second role", "xdg_surface", 2, (client) => client.toplevel().xdg.getToplevel()],
  [
    "a buffer with no role",
    "xdg_surface",
    3,
    (client) => client.draw(client.xdgSurface().surface, client.buffer(1, 1, WHITE)),
  ],
  [
    "a popup's buffer before its configure",
    "xdg_surface",
    3,
    (client) => client.draw(client.popup(client.toplevel()).surface, client.buffer(1, 1, WHITE)),
  ],
  ["a serial that was never sent", "xdg_surface", 4, (client) => client.toplevel().xdg.ackConfigure(123456)],
  [
    "a serial answered twice",
    "xdg_surface",
    4,
    async (client) => {
      const window = await client.window(WHITE);
      window.xdg.ackConfigure(window.acknowledged.serial);
    },
  ],
  ["an empty geometry", "xdg_surface", 5, (client) => client.toplevel().xdg.setWindowGeometry(0, 0, 0, 1)],
  ["an xdg_surface destroyed before its role", undefined, 6, (client) => client.toplevel().xdg.destroy()],
  [
    "opposite resize edges",
    "xdg_toplevel",
    0,
    (client) => client.toplevel().role.resize(client.bind(WlSeat), 1, 3),
  ],
  [
    "a cycle of parents",
    "xdg_toplevel",
    1,
    async (client) => {
      const [first, second] = [await client.window(WHITE), await client.window(WHITE)];
      first.role.setParent(second.role);
      second.role.setParent(first.role);
    },
  ],
  ["a negative size limit", "xdg_toplevel", 2, (client) => client.toplevel().role.setMaxSize(-1, 0)],
  [
    "a minimum above the maximum",
    "xdg_toplevel",
    2,
    (client) => {
      const window = client.toplevel();
      window.role.setMinSize(20, 20);
      window.role.setMaxSize(10, 0);
      window.surface.commit();
    },
  ],
  [
    "a grab after mapping",
    "xdg_popup",
    0,
    async (client) => {
      const menu = await client.popup(await client.window(WHITE)).commit();
      await menu.draw(WHITE);
      menu.role.grab(client.bind(WlSeat), 1);
    },
  ],
  [
    "a grab under a popup with none",
    "xdg_popup",
    0,
    (client) => client.popup(client.popup(client.toplevel())).role.grab(client.bind(WlSeat), 1),
  ],
  [
    "a decoration after a buffer",
    "zxdg_toplevel_decoration_v1",
    0,
    async (client) => decorate(client, await client.window(WHITE)),
  ],
  [
    "a second decoration",
    "zxdg_toplevel_decoration_v1",
    1,
    (client) => {
      const window = client.toplevel();
      decorate(client, window);
      decorate(client, window);
    },
  ],
  [
    "a toplevel destroyed before its decoration",
    "zxdg_toplevel_decoration_v1",
    2,
    (client) => {
      const window = client.toplevel();
      decorate(client, window);
      window.role.destroy();
    },
  ],
  [
    "too many popups",
    "wl_display",
    2,
    (client) => {
      const window = client.toplevel();
      for (let count = 0; count <= 64; count++) client.popup(window);
    },
  ],
];

test("each fault gets the protocol's error, and a neighbour stays connected", async () => {
  const { app, client: neighbour } = await startShell();
  await neighbour.window(WHITE);
  for (const [name, type, code, commit] of FAULTS) {
    const client = await ShellClient.at(app.socket);
    await commit(client);
    expect.soft(await client.error(), name).toMatchObject({ interface: type, code });
  }
  expect(await neighbour.error()).toBeUndefined();
  expect(app.windows).toHaveLength(1);
});

test("a window whose wl_surface goes first is inert", async () => {
  const { app, client } = await startShell();
  const window = await client.window(WHITE);
  const menu = await client.popup(window).commit();
  window.surface.destroy();
  window.role.setMaximized();
  await client.roundtrip();
  expect(app.windows).toEqual([]);
  expect(menu.done).toBe(true);
  window.role.destroy();
  window.xdg.destroy();
  expect(await client.error()).toBeUndefined();
});
