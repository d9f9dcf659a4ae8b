import { expect, test } from "vitest";
import { TestClient } from "../../support/client.js";
import { startView } from "../../support/ui.js";

const SIDE = 260;

/** A client that takes new memory for every frame, and changes one pixel more or all of them. */
async function start(options = {}) {
  const { ui, view } = await startView({ width: SIDE, height: SIDE, ...options });
  const client = await TestClient.connect(ui);
  const surface = await client.surfaceIn(view);
  const buffers = [];
  async function draw({ whole = false, side = SIDE } = {}) {
    const count = buffers.length + 1;
    const buffer = client.buffer(side, side, (x, y) => (y === 0 && x < count ? 0xffff0000 : 0xff0000ff));
    buffers.push(buffer);
    surface.attach(buffer, 0, 0);
    surface.damageBuffer(...(whole ? [0, 0, side, side] : [count - 1, 0, 1, 1]));
    surface.commit();
    await Promise.all([view.nextFrame(), client.roundtrip()]);
    await client.roundtrip();
    return buffer.releases;
  }
  return { view, buffers, draw };
}

test.each(["software", "gles"])(
  "a client that allocates for every small change gets its buffer back at once, and %s loses no pixel",
  async (renderer) => {
    const { view, buffers, draw } = await start({ renderer, device: "software" });
    const released = [];
    for (let frame = 0; frame < 10; frame++) released.push(await draw());
    expect(released).toEqual([0, 0, 0, 0, 0, 1, 1, 1, 1, 1]);
    expect(buffers.map(({ releases }) => releases)).toEqual(Array(10).fill(1));
    const image = await view.screenshot();
    const reds = Array.from({ length: 12 }, (_, x) => image.pixel(x, 0)[0]);
    expect(reds).toEqual([...Array(10).fill(255), 0, 0]);
    expect(image.pixel(SIDE - 1, SIDE - 1)).toEqual([0, 0, 255, 255]);
  },
);

test("a client that changes every pixel is not worth a copy", async () => {
  const { draw } = await start();
  for (let frame = 0; frame < 10; frame++) expect(await draw({ whole: true })).toBe(0);
});

test("a buffer of another size is held again, and shown", async () => {
  const { view, draw } = await start({ background: "#000000" });
  for (let frame = 0; frame < 7; frame++) await draw();
  expect(await draw({ side: SIDE - 2 })).toBe(0);
  const image = await view.screenshot();
  expect([image.pixel(SIDE - 3, 9), image.pixel(SIDE - 2, 9)[2]]).toEqual([[0, 0, 255, 255], 0]);
});
