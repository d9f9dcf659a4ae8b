import { createTest, expect } from "mullion/testing/vitest";
import { onTestFinished } from "vitest";
import { TestClient } from "../../support/client.js";
import { SOLID } from "../../support/scenes.js";
import { startView } from "../../support/ui.js";
import { startWeston } from "../../support/weston.js";
import { startXvfb } from "../../support/xvfb.js";

const test = createTest({ width: 40, height: 30, clock: "manual" });

test("it follows a client's surfaces, buffers, damage and frames", async ({ ui, view }) => {
  const client = await TestClient.connect(ui);
  const surface = await client.surfaceIn(view);
  expect((await ui.inspect()).views).toMatchObject([
    { name: "view 1", blank: true, surfaces: [{ width: 0 }] },
  ]);
  const buffers = ["argb8888", "xbgr8888"].map((format) => client.buffer(8, 4, 0, { format }));
  client.draw(surface, buffers[0]);
  surface.attach(buffers[1], 0, 0);
  surface.damage(1, 2, 3, 1);
  surface.commit();
  await ui.clock.step();

  const { clients, views } = await ui.inspect();
  const buffer = { id: expect.any(Number), width: 8, height: 4, transport: "shm" };
  const front = { ...buffer, format: "xbgr8888", holder: "compositor" };
  const described = {
    id: surface.served.resource.id,
    pid: process.pid,
    role: "test",
    width: 8,
    height: 4,
    buffer: front,
    damage: [{ x: 1, y: 2, width: 3, height: 1 }],
    frames: { committed: 2, presented: 1, dropped: 1 },
    wantsFrame: false,
  };
  expect(clients).toEqual([
    {
      pid: process.pid,
      surfaces: [described],
      buffers: [{ ...buffer, format: "argb8888", holder: "client" }, front],
    },
  ]);
  expect(views).toMatchObject([{ blank: false, surfaces: [described] }]);

  buffers[1].destroy();
  await client.roundtrip();
  expect((await ui.inspect()).clients[0].buffers[1]).toEqual({ ...front, id: undefined });
});

test("it gives a web process's own pid and transport, and a mirror no surfaces", async ({
  ui,
  window,
  view,
}) => {
  const { process: web } = await view.load(SOLID, { transport: "readback", props: { animate: true } });
  window.createView({ x: 0 }).mirror(view);
  await ui.clock.step(3);
  const { clients, views } = await ui.inspect();
  expect(clients).toMatchObject([{ pid: web.pid }]);
  expect(views.map(({ surfaces }) => surfaces)).toMatchObject([
    [
      {
        pid: web.pid,
        buffer: { transport: "readback" },
        frames: { committed: 4, dropped: 0 },
        wantsFrame: true,
      },
    ],
    [],
  ]);
});

test("a buffer that was passed through is the host's until the host gives it back", async () => {
  const xvfb = await startXvfb();
  onTestFinished(() => xvfb.stop());
  const weston = await startWeston(xvfb);
  onTestFinished(() => weston.stop());
  const { ui, view } = await startView({ host: "wayland", env: weston.env, width: 200, height: 200 });
  const client = await TestClient.connect(ui);
  const surface = await client.surfaceIn(view);
  const holders = async () => (await ui.inspect()).clients[0].buffers.map(({ holder }) => holder);
  const buffers = [1, 2].map((fill) => client.buffer(200, 200, fill, { format: "xrgb8888" }));
  client.draw(surface, buffers[0]);
  await expect.poll(holders).toEqual(["host", "client"]);
  view.opacity = 0.5;
  await expect.poll(holders).toEqual(["compositor", "client"]);
});
