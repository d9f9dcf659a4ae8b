import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { header, SIGNATURE } from "../../src/png.js";
import { Image } from "../../src/ui-process/api/image.js";

const folder = mkdtempSync(join(tmpdir(), "mullion-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

const image = new Image({
  width: 3,
  height: 2,
  data: Uint8Array.from({ length: 24 }, (_, index) => index * 10),
});

test("reads pixels and crops", () => {
  expect(image.pixel(2, 1)).toEqual([200, 210, 220, 230]);
  const part = image.crop({ x: 1, y: 0, width: 1, height: 2 });
  expect([part.width, part.height, ...part.data]).toEqual([1, 2, 40, 50, 60, 70, 160, 170, 180, 190]);
});

test("a point or rectangle outside the image is an error that gives its size", () => {
  for (const [x, y] of [
    [3, 0],
    [0, -1],
    [0.5, 0],
    [Number.NaN, 0],
  ]) {
    expect(() => image.pixel(x, y)).toThrow(`no pixel at (${x}, ${y}) in a 3x2 image`);
  }
  expect(() => image.crop({ x: 1, y: 0, width: 3, height: 1 })).toThrow(/from a 3x2 image/);
  expect(() => new Image({ width: 2, height: 2, data: image.data })).toThrow(/16 bytes/);
});

test("saves into a new folder and loads the same pixels", async () => {
  const path = join(folder, "new folder/deeper/a.png");
  await image.save(path);
  expect(await Image.load(path)).toEqual(image);
  expect(readFileSync(path)).toEqual(await image.toPNG());
});

test("a file that cannot be read or written is an error that names it", async () => {
  const png = await image.toPNG();
  const huge = Buffer.concat([SIGNATURE, header({ width: 20000, height: 20000 }), png.subarray(33)]);
  for (const [content, reason] of [
    ["text", /not a PNG/],
    [png.subarray(0, 40), /./],
    [huge, /more than/],
  ] as const) {
    const path = join(folder, "bad.png");
    writeFileSync(path, content);
    const error = await Image.load(path).catch((error) => error);
    expect(error).toMatchObject({ code: "ERR_FILE", message: expect.stringContaining(path) });
    expect(error.cause.message).toMatch(reason);
  }
  await expect(Image.load(join(folder, "missing.png"))).rejects.toThrow(/ENOENT/);
  await expect(image.save(folder)).rejects.toMatchObject({ code: "ERR_FILE" });
});
