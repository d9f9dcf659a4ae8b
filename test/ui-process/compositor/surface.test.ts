import { closeSync, ftruncateSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { system } from "../../../src/system/system.js";
import * as wl from "../../../src/wayland/generated/client.js";
import { TestClient } from "../../support/client.js";
import { startView } from "../../support/ui.js";

const [RED, GREEN, BLUE] = [0xffff0000, 0xff00ff00, 0xff0000ff];
const [red, green, blue, nothing] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [0, 0, 0, 0],
];

async function start(options) {
  const started = await startView(options);
  const client = await TestClient.connect(started.ui);
  const surface = await client.surfaceIn(started.view);
  const shot = async () => {
    await client.roundtrip();
    return started.view.screenshot();
  };
  const child = (parent = surface) => {
    const created = client.compositor.createSurface();
    return Object.assign(created, { sub: client.bind(wl.WlSubcompositor).getSubsurface(created, parent) });
  };
  return { ...started, client, surface, shot, child, pixel: async (x, y) => (await shot()).pixel(x, y) };
}

describe("wl_surface", () => {
  test("nothing shows before the commit", async () => {
    const { client, surface, pixel } = await start();
    client.draw(surface, client.buffer(8, 8, RED));
    surface.attach(client.buffer(8, 8, GREEN), 0, 0);
    surface.setBufferScale(2);
    expect(await pixel(6, 6)).toEqual(red);
    surface.commit();
    expect([await pixel(3, 3), await pixel(6, 6)]).toEqual([green, nothing]);
  });

  test("a buffer is released when it is replaced, and not if it was never committed", async () => {
    const { client, surface } = await start();
    const [first, skipped, second] = [RED, GREEN, BLUE].map((color) => client.buffer(4, 4, color));
    client.draw(surface, first);
    client.draw(surface, first);
    await client.roundtrip();
    expect(first.releases).toBe(0);
    surface.attach(skipped, 0, 0);
    client.draw(surface, second);
    await client.roundtrip();
    expect([first.releases, skipped.releases, second.releases]).toEqual([1, 0, 0]);
  });

  test("the pixels outlive their wl_buffer", async () => {
    const { client, surface, pixel } = await start();
    const buffer = client.buffer(4, 4, BLUE);
    client.draw(surface, buffer);
    buffer.destroy();
    expect(await pixel(1, 1)).toEqual(blue);
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7])(
    "under transform %i, damage and crop find the pixels that are shown",
    async (transform) => {
      const { client, surface, shot } = await start();
      surface.setBufferTransform(transform);
      client.draw(
        surface,
        client.buffer(12, 8, (x, y) => 0xff000000 | (x << 16) | (y << 8)),
      );
      const whole = await shot();
      const [x, y] = whole.pixel(1, 2);
      surface.damage(1, 2, 1, 1);
      surface.commit();
      await client.roundtrip();
      expect(surface.served.picture.lastDamage).toEqual([{ x, y, width: 1, height: 1 }]);

      client.bind(wl.WpViewporter).getViewport(surface).setSource(1, 2, 3, 4);
      surface.commit();
      const part = { x: 0, y: 0, width: 3, height: 4 };
      expect((await shot()).crop(part).data).toEqual(whole.crop({ ...part, x: 1, y: 2 }).data);
    },
  );

  test("a buffer turned 90 degrees anticlockwise is turned back", async () => {
    const { client, surface, pixel } = await start();
    surface.setBufferTransform(1);
    client.draw(
      surface,
      client.buffer(4, 2, (x, y) => (x === 0 && y === 1 ? RED : BLUE)),
    );
    expect([await pixel(0, 0), await pixel(1, 3), await pixel(2, 0)]).toEqual([red, blue, nothing]);
  });

  test("a single-pixel buffer fills its viewport", async () => {
    const { client, surface, pixel } = await start();
    client.bind(wl.WpViewporter).getViewport(surface).setDestination(20, 10);
    client.draw(
      surface,
      client.bind(wl.WpSinglePixelBufferManagerV1).createU32RgbaBuffer(0, 0xffffffff, 0, 0xffffffff),
    );
    expect([await pixel(19, 9), await pixel(20, 9)]).toEqual([green, nothing]);
  });

  test("a hidden view gets no frame callbacks until it is shown", async () => {
    const { client, surface, view, ui } = await start({ clock: "manual" });
    const times = [];
    view.visible = false;
    surface.frame().listen({ done: (time) => times.push(time) });
    client.draw(surface, client.buffer(4, 4, RED));
    await ui.clock.step(5);
    await client.roundtrip();
    expect(times).toEqual([]);
    view.visible = true;
    await ui.clock.step();
    expect(times).toEqual([100]);
  });

  test("presentation feedback tells a shown commit from a replaced one", async () => {
    const { client, surface, ui } = await start({ clock: "manual" });
    const presentation = client.bind(wl.WpPresentation);
    const seen = [];
    for (const color of [RED, GREEN]) {
      presentation.feedback(surface).listen({
        presented: (_high, seconds, nanoseconds, refresh) => seen.push([seconds, nanoseconds, refresh]),
        discarded: () => seen.push("discarded"),
      });
      client.draw(surface, client.buffer(4, 4, color));
    }
    await ui.clock.step();
    expect(seen).toEqual(["discarded", [0, 16_666_666, 16_666_667]]);
  });

  test.each([
    [960, 480, [254, 127]],
    [960, 97, [254, 26]],
    [960, 96, [0, 0]],
    [1, 480, [0, 0]],
  ])("the output of a %ix%i view measures %j mm", async (width, height, expected) => {
    const { client } = await start({ width, height });
    let size;
    client.bind(wl.WlOutput).listen({
      geometry(_x, _y, across, down) {
        size = [across, down];
      },
    });
    await client.roundtrip();
    expect(size).toEqual(expected);
  });

  test("the output follows the view's size and scale", async () => {
    const { client, surface, window } = await start({ width: 100, height: 60 });
    const seen = {};
    const output = client.bind(wl.WlOutput).listen({
      mode: (_flags, ...mode) => Object.assign(seen, { mode }),
      scale: (scale) => Object.assign(seen, { scale }),
    });
    client
      .bind(wl.ZxdgOutputManagerV1)
      .getXdgOutput(output)
      .listen({ logicalSize: (...logical) => Object.assign(seen, { logical }) });
    client
      .bind(wl.WpFractionalScaleManagerV1)
      .getFractionalScale(surface)
      .listen({ preferredScale: (fraction) => Object.assign(seen, { fraction }) });
    surface.listen({ enter: (entered) => Object.assign(seen, { entered: entered === output }) });
    client.draw(surface, client.buffer(4, 4, RED));
    await client.roundtrip();
    window.scale = 1.5;
    window.resize(200, 80);
    await expect
      .poll(() => seen)
      .toEqual({ mode: [300, 120, 60_000], scale: 2, logical: [200, 80], fraction: 180, entered: true });
  });
});

describe("wl_shm", () => {
  test.each([
    ["argb8888", 0x80400000, [128, 0, 0, 128]],
    ["xrgb8888", 0x00ff8000, [255, 128, 0, 255]],
    ["abgr8888", 0x80400000, [0, 0, 128, 128]],
    ["xbgr8888", 0x00ff8000, [0, 128, 255, 255]],
  ])("%s with padded rows", async (format, word, rgba) => {
    const { client, surface, pixel } = await start();
    client.draw(
      surface,
      client.buffer(7, 5, (x, y) => (x === 6 && y === 4 ? word : 0), { format, stride: 64, offset: 12 }),
    );
    expect(await pixel(6, 4)).toEqual(rgba);
  });

  test("a pool that is cut short while it is shown costs only its own client", async () => {
    const { client, surface, pixel, ui } = await start();
    const folder = mkdtempSync(join(tmpdir(), "mullion-test-"));
    const fd = openSync(join(folder, "pool"), "w+");
    rmSync(folder, { recursive: true });
    onTestFinished(() => closeSync(fd));
    writeSync(fd, new Uint32Array(64 * 48).fill(RED));
    const buffer = client.shm.createPool(fd, 64 * 48 * 4).createBuffer(0, 64, 48, 256, 0);
    client.draw(surface, buffer);
    expect(await pixel(60, 40)).toEqual(red);
    ftruncateSync(fd, 0);
    expect(await pixel(60, 40)).toEqual(nothing);
    client.draw(surface, buffer);
    expect(await client.error()).toMatchObject({ interface: "wl_buffer", code: 2 });
    expect(await (await TestClient.connect(ui)).error()).toBeUndefined();
  });

  test("a pool grows under the buffers that it already has", async () => {
    const { client, surface, pixel } = await start();
    const fd = system().createSealedMemory("test", 64);
    onTestFinished(() => system().close(fd));
    writeSync(fd, new Uint32Array(16).fill(RED), 0, 64, 0);
    const pool = client.shm.createPool(fd, 64);
    client.draw(surface, pool.createBuffer(0, 4, 4, 16, 0));
    await client.roundtrip();
    writeSync(fd, new Uint32Array(16).fill(GREEN), 0, 64, 1 << 20);
    pool.resize((1 << 20) + 64);
    expect(await pixel(3, 3)).toEqual(red);
    client.draw(surface, pool.createBuffer(1 << 20, 4, 4, 16, 0));
    expect(await pixel(3, 3)).toEqual(green);
  });
});

describe("subsurfaces", () => {
  test("a synchronized one changes with its parent, and a desynchronized one at once", async () => {
    const { client, surface, child, pixel } = await start();
    const inner = child();
    inner.sub.setPosition(10, 10);
    client.draw(inner, client.buffer(4, 4, GREEN));
    client.draw(surface, client.buffer(32, 32, RED));
    expect([await pixel(9, 9), await pixel(10, 10)]).toEqual([red, green]);
    client.draw(inner, client.buffer(4, 4, BLUE));
    expect(await pixel(10, 10)).toEqual(green);
    inner.sub.setDesync();
    expect(await pixel(10, 10)).toEqual(blue);
    inner.sub.setPosition(0, 0);
    client.draw(inner, client.buffer(4, 4, GREEN));
    expect([await pixel(0, 0), await pixel(10, 10)]).toEqual([red, green]);
  });

  test("a desynchronized one below a synchronized one still waits", async () => {
    const { client, surface, child, pixel } = await start();
    const middle = child();
    const inner = child(middle);
    inner.sub.setDesync();
    client.draw(middle, client.buffer(8, 8, GREEN));
    client.draw(surface, client.buffer(32, 32, RED));
    client.draw(inner, client.buffer(4, 4, BLUE));
    middle.commit();
    expect(await pixel(1, 1)).toEqual(green);
    surface.commit();
    expect(await pixel(1, 1)).toEqual(blue);
  });

  test("stacking applies with the parent's commit", async () => {
    const { client, surface, child, pixel } = await start();
    const [lower, upper] = [child(), child()];
    client.draw(lower, client.buffer(8, 8, GREEN));
    client.draw(upper, client.buffer(8, 8, BLUE));
    client.draw(surface, client.buffer(4, 4, RED));
    upper.sub.placeBelow(surface);
    lower.sub.placeBelow(upper);
    expect(await pixel(1, 1)).toEqual(blue);
    surface.commit();
    expect([await pixel(1, 1), await pixel(6, 6)]).toEqual([red, blue]);
  });

  test("one is hidden with its parent", async () => {
    const { client, surface, child, pixel } = await start();
    client.draw(child(), client.buffer(8, 8, GREEN));
    client.draw(surface, client.buffer(4, 4, RED));
    expect(await pixel(6, 6)).toEqual(green);
    client.draw(surface, null);
    expect(await pixel(6, 6)).toEqual(nothing);
  });
});
