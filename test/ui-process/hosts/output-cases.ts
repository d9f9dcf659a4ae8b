// What every host with a display must do with pixels. Windows lie at the top left of the screen.
import { closeSync, openSync } from "node:fs";
import { expect, test } from "vitest";
import { PixelBuffer, type ShmPixels } from "../../../src/ui-process/buffers/pixel-buffer.js";
import type { Host } from "../../../src/ui-process/hosts/host.js";
import type { Desktop } from "./desktops.js";
import { BLUE, boxOf, clientBuffer, fill, GREEN, openProbe, RED, solid, whole } from "./probe-window.js";

const SIZE = { width: 101, height: 77 };

export function testOutput(context: () => Desktop & { host: Host }) {
  const box = async (color = RED) => boxOf(await context().xvfb.screenshot(), color);

  test("shows exact pixels at an odd size, at a size asked for, and none once closed", async () => {
    using probe = await openProbe(context().host, { width: 201, height: 151 });
    await expect.poll(box).toEqual(solid(0, 0, 201, 151));
    probe.window.resize({ width: 99, height: 203 });
    await expect.poll(box).toMatchObject({ width: 99, height: 203, solid: true });
    probe.window.close();
    await expect.poll(box).toBeUndefined();
  });

  test("a forced scale gives each logical pixel that many of the screen's", async () => {
    using probe = await openProbe(context().host, { width: 100, height: 60, scale: 2 });
    await expect.poll(box).toEqual(solid(0, 0, 200, 120));
    probe.window.setScale(1.5);
    await expect.poll(box).toMatchObject({ width: 150, height: 90, solid: true });
    expect(probe.window.size).toEqual({ width: 100, height: 60 });
  });

  test("a buffer's age says which picture it holds", async () => {
    using probe = await openProbe(context().host);
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));
    const ages = [];
    for (let frame = 1; frame <= 8; frame++) {
      const buffer = await probe.takeCanvas();
      const held = new Uint8Array(buffer.pixels.memory.bytes())[0];
      if (buffer.age > 0 && buffer.age < frame) ages.push([buffer.age, frame - held]);
      fill(buffer.pixels, whole(probe.window.pixelSize), [0, 0, frame]);
      probe.output.present({ buffer, damage: [whole(probe.window.pixelSize)] }, []);
    }
    expect(ages.length).toBeGreaterThan(3);
    for (const [claimed, actual] of ages) expect(claimed).toBe(actual);
  });

  test("shows a plane, swaps its buffer, moves it, removes it, and gives every buffer back", async () => {
    using probe = await openProbe(context().host);
    const [first, second] = [clientBuffer(SIZE, GREEN), clientBuffer(SIZE, BLUE, "argb8888")];
    const plane = { key: {}, buffer: first, position: { x: 11, y: 13 }, damage: [whole(SIZE)] };
    for (const buffer of [first, second])
      expect(probe.output.acceptsPlane(buffer, plane.position)).toBe(true);

    await probe.show([plane]);
    await expect.poll(() => box(GREEN)).toEqual(solid(11, 13, 101, 77));
    await probe.show([{ ...plane, buffer: second }]);
    await expect.poll(() => box(BLUE)).toEqual(solid(11, 13, 101, 77));
    await expect.poll(() => first.locks).toBe(0);
    await probe.show([{ ...plane, buffer: second, position: { x: 90, y: 70 } }], "all");
    await expect.poll(() => box(BLUE)).toEqual(solid(90, 70, 101, 77));
    await probe.show([], "all");
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));
    await expect.poll(() => second.locks).toBe(0);

    await probe.show([plane]);
    probe.window.close();
    expect(first.locks).toBe(0);
    for (const buffer of [first, second]) buffer.drop();
  });

  test("refuses planes that the host could not map, would be slow with, or would gain nothing by", async () => {
    using probe = await openProbe(context().host);
    const accepts = (buffer: PixelBuffer) => probe.output.acceptsPlane(buffer, { x: 0, y: 0 });
    const good = clientBuffer(SIZE, GREEN);
    const like = (changes: Partial<ShmPixels>) =>
      new PixelBuffer(SIZE, { ...(good.pixels as ShmPixels), ...changes });
    expect(accepts(like({}))).toBe(true);
    expect(accepts(like({ fd: undefined }))).toBe(false);
    expect(accepts(like({ offset: 8192 }))).toBe(false);
    expect(accepts(like({ format: "xbgr8888" }))).toBe(false);
    expect(accepts(clientBuffer({ width: 20, height: 20 }, GREEN))).toBe(false);
    const readOnly = openSync(`/proc/self/fd/${(good.pixels as ShmPixels).fd}`, "r");
    expect(accepts(like({ fd: readOnly }))).toBe(false);
    closeSync(readOnly);
  });

  test("survives a flood of titles and cursors", async () => {
    using probe = await openProbe(context().host);
    for (let count = 0; count < 3000; count++) {
      probe.window.setTitle(`\0${"世".repeat(5000)}${count}`);
      probe.window.setCursor({ width: 8, height: 8, hotspot: { x: 99, y: -5 }, paint() {} });
    }
    probe.window.resize({ width: 120, height: 80 });
    await expect.poll(box).toMatchObject({ width: 120, height: 80, solid: true });
  });
}
