import { expect, test } from "vitest";
import { startView } from "../../support/ui.js";
import { dataProbe, TEXT } from "./data-probe.js";

const [COPY, MOVE, ASK] = [1, 2, 4];

/** The left client has begun a drag at (10, 10), and the right one will answer with `preferred`. */
async function dragging({ device = "mouse", preferred = MOVE, version = 3, icon = undefined } = {}) {
  const { window, view } = await startView({ width: 100, height: 50 });
  const to = await dataProbe(window.createView(), { version });
  const from = await dataProbe(view);
  to.onDragEnter = (offer) => {
    offer.accept(0, TEXT);
    if (version >= 3) offer.setActions(COPY | MOVE | ASK, preferred);
  };
  if (device === "mouse") await view.mouse.move(10, 10);
  await (device === "mouse" ? view.mouse.down() : view.touch.down(10, 10));
  await Promise.all([from.events(), to.events()]);
  const source = from.source("cargo");
  source.setActions(COPY | MOVE | ASK);
  from.device.startDrag(
    source,
    from.surface,
    icon?.(from.client) ?? null,
    from.serials.press ?? from.serials.touch,
  );
  expect(await from.events()).toEqual([device === "mouse" ? "leave main" : "cancel", "drag enter 10 10"]);
  async function moveTo(x, y) {
    await view[device].move(x, y);
    await to.client.roundtrip();
    await to.client.roundtrip();
  }
  return { window, view, from, to, source, moveTo };
}

test.each(["mouse", "touch"])("a drag by %s carries data to another client", async (device) => {
  const { view, from, to, moveTo } = await dragging({ device });
  await moveTo(60, 10);
  await moveTo(61, 11);
  await view[device].up();
  expect((await to.events()).slice(0, 5)).toEqual([
    "drag enter 10 10",
    `action ${MOVE}`,
    "drag motion 11 11",
    "drop",
    "drag leave",
  ]);
  expect(await to.read(to.dragged)).toBe("cargo");
  to.dragged.finish();
  expect(await to.client.error()).toBeUndefined();
  expect(await from.events()).toEqual([
    "drag leave",
    `target ${TEXT}`,
    `source action ${MOVE}`,
    "dropped",
    "finished",
  ]);
});

test("an ask is settled after the drop", async () => {
  const { view, from, to, moveTo } = await dragging({ preferred: ASK });
  await moveTo(60, 10);
  await view.mouse.up();
  to.dragged.setActions(COPY, COPY);
  to.dragged.finish();
  await to.events();
  expect((await from.events()).slice(-3)).toEqual(["dropped", `source action ${COPY}`, "finished"]);
});

test("a client that knows no actions takes a copy, and finishes by destroying the offer", async () => {
  const { view, from, to, moveTo } = await dragging({ version: 2 });
  await moveTo(60, 10);
  await view.mouse.up();
  to.dragged.destroy();
  await to.events();
  expect(await from.events()).toEqual(expect.arrayContaining([`source action ${COPY}`, "finished"]));
});

test("a drop where nothing accepts it cancels the source", async () => {
  const { view, from } = await dragging();
  await view.mouse.up();
  expect(await from.events()).toEqual(["drag leave", "cancelled", "enter main 10 10"]);
});

test("a drag ends with its source", async () => {
  const { view, from, to, source, moveTo } = await dragging();
  await moveTo(60, 10);
  await to.events();
  source.destroy();
  await from.events();
  await view.mouse.up();
  expect(await to.events()).toEqual(["drag leave", "enter main 10 10"]);
});

test("a drag with no button down is cancelled", async () => {
  const { view } = await startView();
  const client = await dataProbe(view);
  await view.mouse.click(1, 1);
  await client.events();
  client.device.startDrag(client.source(""), client.surface, null, client.serials.press);
  expect(await client.events()).toEqual(["cancelled"]);
});

test.each([
  [0, (offer) => offer.finish()],
  [1, (offer) => offer.setActions(8, 0)],
  [2, (offer) => offer.setActions(COPY | MOVE, COPY | MOVE)],
])("wl_data_offer error %i is raised by %s", async (code, misuse) => {
  const { to, moveTo } = await dragging();
  await moveTo(60, 10);
  misuse(to.dragged);
  expect(await to.client.error()).toMatchObject({ interface: "wl_data_offer", code });
});

test("the icon is drawn at the pointer, gets frames, and goes with the drop", async () => {
  let surface;
  const icon = (client) => {
    surface = client.compositor.createSurface();
    return surface;
  };
  const { window, view, from, moveTo } = await dragging({ icon });
  const frame = new Promise((done) => surface.frame().listen({ done }));
  surface.offset(-2, -2);
  from.client.draw(surface, from.client.buffer(4, 4, 0xffff0000));
  await frame;
  await moveTo(70, 20);
  const image = await window.screenshot();
  const reds = [67, 68, 71, 72].map((x) => image.pixel(x, x - 50)[0]);
  expect(reds).toEqual([0, 255, 255, 0]);
  await view.mouse.up();
  expect((await window.screenshot()).pixel(70, 20)).toEqual([0, 0, 255, 255]);
});
