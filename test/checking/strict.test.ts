import { expect, onTestFinished, test, vi } from "vitest";
import { Surface } from "../../src/ui-process/compositor/surface.js";
import { StrictClient } from "../../src/ui-process/diagnostics/strict-client.js";
import { STRICT_RULES } from "../../src/ui-process/diagnostics/strict-rules.js";
import { WlSeat, WpViewporter } from "../../src/wayland/generated/client.js";
import { ShellClient } from "../support/shell-client.js";
import { startView } from "../support/ui.js";

const RED = 0xffff0000;

async function start(strict, layout = "floating") {
  const { view } = await startView({ width: 200, height: 100, strict });
  const app = await view.run("sleep", ["infinity"], { layout });
  return { view, app, client: await ShellClient.at(app.socket) };
}

/** A window that has been clicked, and the serial that a grab needs. */
async function clickedWindow(client, view) {
  const seat = client.bind(WlSeat);
  const serials = [];
  seat.getPointer().listen({ button: (serial) => serials.push(serial) });
  const window = await client.window(RED, { width: 200, height: 100 });
  await view.mouse.down();
  await client.roundtrip();
  return { window, seat, serial: serials[0] };
}

const BREACHES = {
  "buffer-before-ack": [
    "commit",
    async (client) => {
      const window = await client.toplevel().commit();
      client.draw(window.surface, client.buffer(8, 8, RED));
    },
  ],
  "no-initial-commit": [
    "commit",
    async (client) => {
      const window = client.toplevel();
      await expect.poll(() => window.configures.length).toBe(1);
      await window.draw(RED, 8, 8).catch(() => {});
    },
  ],
  "maximized-size": [
    "commit",
    (client) => client.window(RED, { width: 199, height: 100, prepare: ({ role }) => role.setMaximized() }),
  ],
  "fullscreen-size": [
    "commit",
    (client) =>
      client.window(RED, { width: 201, height: 10, prepare: ({ role }) => role.setFullscreen(null) }),
  ],
  "request-before-configure": ["move", (client) => client.toplevel().role.move(client.bind(WlSeat), 0)],
  "empty-anchor": ["set_anchor_rect", (client) => client.base.createPositioner().setAnchorRect(1, 1, 0, 5)],
  "unknown-adjustment": [
    "set_constraint_adjustment",
    (client) => client.base.createPositioner().setConstraintAdjustment(64),
  ],
  "grab-not-topmost": [
    "grab",
    async (client, view) => {
      const { window, seat, serial } = await clickedWindow(client, view);
      for (let count = 0; count < 2; count++) client.popup(window, anchored(client)).role.grab(seat, serial);
    },
  ],
  "destroyed-without-role": ["destroy", (client) => client.xdgSurface().xdg.destroy()],
  "surface-destroyed": [
    "set_min_size",
    async (client) => {
      const { surface, role } = await client.window(RED, { width: 8, height: 8 });
      surface.destroy();
      role.setMinSize(1, 1);
    },
  ],
};

function anchored(client) {
  const positioner = client.base.createPositioner();
  positioner.setSize(40, 30);
  positioner.setAnchorRect(10, 10, 1, 1);
  return positioner;
}

test.each(Object.keys(STRICT_RULES))("%s is forgiven, reported or refused, as asked", async (kind) => {
  const [request, breach] = BREACHES[kind];
  for (const strict of [false, "report", true]) {
    const { view, app, client } = await start(strict);
    const heard = [];
    view.on("protocolerror", (problem) => heard.push(problem.kind));
    await Promise.resolve(breach(client, view)).catch((error) => expect(strict, error.message).toBe(true));
    const error = await client.error();

    const problem = { kind, pid: process.pid, request: expect.stringMatching(`@\\d+\\.${request}$`) };
    expect(app.problems).toMatchObject(strict ? [{ ...problem, ...STRICT_RULES[kind] }] : []);
    expect(Boolean(error)).toBe(strict === true);
    await expect.poll(() => heard).toEqual(strict === true ? [kind] : []);
  }
});

test("a window must start over after an unmap, and its problem names its surface", async () => {
  const { app, client } = await start("report");
  const window = await client.window(RED, { width: 8, height: 8 });
  const remap = async (properly) => {
    window.surface.attach(null, 0, 0);
    await window.commit();
    if (properly) await window.commit();
    await window.draw(RED, 8, 8);
  };
  await remap(true);
  expect(app.problems).toEqual([]);
  await remap(false);
  const [{ surfaces }] = (await app.view.ui.inspect()).views;
  expect(app.problems).toMatchObject([{ kind: "no-initial-commit", surface: surfaces[0].id }]);
});

test("a commit that native code handles alone is judged before the next sync is answered", async () => {
  const { app, client } = await start(true);
  const prepare = ({ role }) => role.setMaximized();
  const { surface, role } = await client.window(RED, { width: 200, height: 100, prepare });
  const buffer = client.buffer(200, 100, RED);
  for (let frame = 0; frame < 3; frame++) client.draw(surface, buffer);
  await client.roundtrip();
  const reads = vi.spyOn(StrictClient.prototype, "read");
  onTestFinished(() => reads.mockRestore());
  const commits = vi.spyOn(Surface.prototype, "commit");
  onTestFinished(() => commits.mockRestore());
  client.draw(surface, buffer);
  await client.roundtrip();
  expect(commits).not.toHaveBeenCalled();
  expect(reads.mock.calls.map(([message]) => message[4])).toContain("commit");
  role.destroy();
  expect([await client.error(), app.problems]).toEqual([undefined, []]);
});

test("sizes count as the protocol does, and a tile is no promise to be maximized", async () => {
  const { view, app, client } = await start(true, "tiled");
  const maximized = (prepare, width, height) =>
    client.window(RED, { width, height, prepare: (window) => [window.role.setMaximized(), prepare(window)] });
  await client.window(RED, { width: 8, height: 8 });
  await maximized(({ surface }) => surface.setBufferScale(2), 400, 200);
  await maximized(({ surface }) => surface.setBufferTransform(1), 100, 200);
  await maximized(({ xdg }) => xdg.setWindowGeometry(5, 5, 200, 100), 210, 110);
  await maximized(
    ({ surface }) => client.bind(WpViewporter).getViewport(surface).setDestination(200, 100),
    3,
    3,
  );
  await maximized(({ role }) => role.setMinSize(300, 300), 300, 300);

  const { window, seat, serial } = await clickedWindow(client, view);
  const menu = client.popup(window, anchored(client));
  menu.role.grab(seat, serial);
  client.popup(menu, anchored(client)).role.grab(seat, serial);
  expect([await client.error(), app.problems]).toEqual([undefined, []]);
});

test("the log keeps the last messages as text, whatever a client puts in them", async () => {
  const { app, client } = await start(false);
  const { role } = await client.window(RED, { width: 8, height: 8 });
  for (let count = 0; count < 300; count++) role.setAppId(`id ${count}`);
  role.setTitle(`"],\\\n\u0001é${"€".repeat(500)}`);
  await client.roundtrip();
  const texts = app.messages.map(({ text }) => text);
  expect(texts).toHaveLength(200);
  expect(texts.at(-5)).toMatch(/^-> xdg_toplevel@\d+\.set_app_id\("id 299"\)$/);
  expect(texts.at(-4)).toMatch(/set_title\("\\"],\\\\\\n\\u0001é€{64}"\)$/);
});
