import { encode } from "jpeg-js";
import { expect, test } from "vitest";
import { decodeImage } from "../../src/web-process/browser/decode-image.js";

/** Three squares by two, numbered from 1 in reading order by their shades of grey. */
const squares = Buffer.alloc(24 * 16 * 4).map((_, at) => {
  const pixel = at >> 2;
  return (1 + ((pixel % 24) >> 3) + 3 * Math.floor(pixel / (24 * 8))) * 40;
});
const plain = encode({ width: 24, height: 16, data: squares }, 100).data;

function withExif(tiff) {
  const body = Buffer.from(`457869660000${tiff.replaceAll(" ", "")}`, "hex");
  return Buffer.concat([
    plain.subarray(0, 2),
    Buffer.of(0xff, 0xe1, 0, body.length + 2),
    body,
    plain.subarray(2),
  ]);
}

async function rowsOf(file) {
  const { width, height, data } = await decodeImage(file, "photo.jpg");
  const row = (y) => Array.from({ length: width / 8 }, (_, x) => Math.round(data[(y * width + x) * 32] / 40));
  return Array.from({ length: height / 8 }, (_, y) => row(y).join("")).join(" ");
}

test.each([
  [1, "123 456"],
  [2, "321 654"],
  [3, "654 321"],
  [4, "456 123"],
  [5, "14 25 36"],
  [6, "41 52 63"],
  [7, "63 52 41"],
  [8, "36 25 14"],
  [9, "123 456"],
])("a JPEG with orientation %i is turned, in either byte order", async (orientation, rows) => {
  expect(await rowsOf(withExif(`4d4d002a 00000008 0001 0112 0003 00000001 000${orientation}0000`))).toBe(
    rows,
  );
  expect(await rowsOf(withExif(`49492a00 08000000 0100 1201 0300 01000000 0${orientation}000000`))).toBe(
    rows,
  );
});

test("damaged EXIF is ignored", async () => {
  expect(await rowsOf(withExif("4d4d002a 0000ffff"))).toBe("123 456");
});
