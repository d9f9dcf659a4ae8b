import { expect, test } from "vitest";
import {
  WlSeat,
  ZwlrForeignToplevelManagerV1,
  ZwlrLayerShellV1,
} from "../../../src/wayland/generated/client.js";
import { TestClient } from "../../support/client.js";
import { ShellClient, startShell } from "../../support/shell-client.js";

const [RED, GREEN, BLUE] = [0xffff0000, 0xff00ff00, 0xff0000ff];
const [TOP_LAYER, ALONG_THE_TOP, ACTIVATED] = [2, 0b1101, 2];

async function bar(client, height) {
  const surface = client.compositor.createSurface();
  const role = client.bind(ZwlrLayerShellV1).getLayerSurface(surface, null, TOP_LAYER, "bar");
  const sizes = [];
  role.listen({ configure: (_serial, ...size) => sizes.push(size) });
  role.setAnchor(ALONG_THE_TOP);
  role.setSize(0, height);
  role.setExclusiveZone(height);
  surface.commit();
  await client.roundtrip();
  client.draw(surface, client.buffer(...sizes[0], BLUE));
  await client.roundtrip();
  return { role, sizes };
}

async function taskList(client) {
  const list = [];
  const manager = client.bind(ZwlrForeignToplevelManagerV1).listen({
    toplevel(handle) {
      const entry = { handle, titles: [] };
      list.push(entry);
      handle.listen({
        title: (title) => entry.titles.push(title),
        parent: (parent) => Object.assign(entry, { parent }),
        state: (bytes) =>
          Object.assign(entry, { states: [...new Uint32Array(Uint8Array.from(bytes).buffer)] }),
      });
    },
  });
  await client.roundtrip();
  return Object.assign(list, { manager });
}

test("tiles make room for a bar, which a fullscreen window covers", async () => {
  const { view, app, client } = await startShell();
  const window = await client.window(RED);
  const { role } = await bar(client, 20);
  await window.draw(RED);
  expect(app.windows.map(({ bounds }) => bounds)).toEqual([{ x: 0, y: 20, width: 200, height: 80 }]);
  expect((await view.screenshot()).pixel(5, 19)).toEqual([0, 0, 255, 255]);

  window.role.setFullscreen(null);
  await client.roundtrip();
  await window.draw(RED);
  expect((await view.screenshot()).pixel(5, 5)).toEqual([255, 0, 0, 255]);
  window.role.unsetFullscreen();
  role.destroy();
  await client.roundtrip();
  expect(window.last()).toMatchObject({ width: 200, height: 100 });
});

test("a bar alone is a first frame, and one that does not answer gets only a few configures", async () => {
  const { view, app, client } = await startShell();
  const { sizes } = await bar(client, 1000);
  await app.firstFrame();
  for (let width = 1; width <= 500; width++) view.setBounds({ width });
  await client.roundtrip();
  expect(sizes).toHaveLength(16);
});

test("a task bar lists its own view's windows alone, and a page is offered neither protocol", async () => {
  const { ui, window, client } = await startShell();
  const main = await client.window(RED, { prepare: ({ role }) => role.setTitle("main") });
  await client.window(GREEN, { width: 9, height: 9, prepare: ({ role }) => role.setParent(main.role) });
  const list = await taskList(client);
  expect([...list]).toMatchObject([{ titles: ["main"], states: [] }, { states: [ACTIVATED] }]);
  expect(list[1].parent).toBe(list[0].handle);
  list[0].handle.activate(client.bind(WlSeat));
  await client.roundtrip();
  expect(list.map(({ states }) => states)).toEqual([[ACTIVATED], []]);

  const neighbour = await window.createView().run("sleep", ["infinity"]);
  expect(await taskList(await ShellClient.at(neighbour.socket))).toHaveLength(0);
  const page = await TestClient.connect(ui);
  expect(page.bind(ZwlrLayerShellV1)).toBeUndefined();
  expect(page.bind(ZwlrForeignToplevelManagerV1)).toBeUndefined();
});

test("a window is minimized only while a task bar could bring it back", async () => {
  const { view, client } = await startShell();
  const window = await client.window(RED);
  const shows = () => client.roundtrip().then(async () => (await view.screenshot()).pixel(5, 5)[3] > 0);
  window.role.setMinimized();
  expect(await shows()).toBe(true);
  const { manager } = await taskList(client);
  window.role.setMinimized();
  expect(await shows()).toBe(false);
  manager.stop();
  expect(await shows()).toBe(true);
});

test("the number of task lists is limited", async () => {
  const { client } = await startShell();
  for (let count = 0; count <= 16; count++) client.bind(ZwlrForeignToplevelManagerV1);
  expect((await client.error()).message).toContain("at most 16 lists");
});
