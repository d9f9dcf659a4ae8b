import { execFileSync } from "node:child_process";
import { deflateSync } from "node:zlib";
import sharp from "sharp";
import { expect, test } from "vitest";
import { decodeImage } from "../src/decode-image.js";
import { chunk, encodePng, header, SIGNATURE } from "../src/png.js";
import { besideNeighbour, SANITIZED } from "./support/neighbour.js";
import { sceneSource, writeFiles } from "./support/scenes.js";

/** Three squares by two, numbered from 1 in reading order by their shades of grey. */
const squares = Buffer.alloc(24 * 16 * 4).map((_, at) => {
  const pixel = at >> 2;
  return (1 + ((pixel % 24) >> 3) + 3 * Math.floor(pixel / (24 * 8))) * 40;
});
const plain = await sharp(squares, { raw: { width: 24, height: 16, channels: 4 } })
  .removeAlpha()
  .jpeg({ quality: 100 })
  .toBuffer();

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
  expect(
    await rowsOf(withExif(`4d4d002a 00000008 0001 0112 0003 00000001 000${orientation}0000 00000000`)),
  ).toBe(rows);
  expect(
    await rowsOf(withExif(`49492a00 08000000 0100 1201 0300 01000000 0${orientation}000000 00000000`)),
  ).toBe(rows);
});

test("damaged EXIF is ignored", async () => {
  expect(await rowsOf(withExif("4d4d002a 0000ffff"))).toBe("123 456");
});

const firstPixel = async (file) => [...(await decodeImage(file, "a")).data.subarray(0, 4)];
const orange = (...flags) =>
  execFileSync("cjpeg", ["-quality", "100", ...flags], {
    input: Buffer.concat([Buffer.from("P6 8 8 255\n"), Buffer.alloc(192, Buffer.of(255, 128, 0))]),
  });
const markerAt = (jpeg, marker) => jpeg.indexOf(Buffer.of(0xff, marker));

test("a JPEG is decoded whether it holds RGB, YCbCr or grey, and with stray bytes", async () => {
  expect(await firstPixel(orange("-rgb"))).toEqual([255, 128, 0, 255]);
  expect(await firstPixel(orange("-grayscale"))).toEqual([151, 151, 151, 255]);
  const usual = orange();
  const scan = markerAt(usual, 0xda);
  const stray = Buffer.concat([usual.subarray(0, scan), Buffer.of(1, 2, 3), usual.subarray(scan)]);
  for (const file of [usual, stray, orange("-progressive")])
    expect(await firstPixel(file)).toEqual([255, expect.closeTo(128, -0.5), 0, 255]);
});

test("colours survive under any alpha, in PNG and WebP, and bytes after the end are ignored", async () => {
  const data = Uint8Array.from({ length: 16 * 16 * 4 }, (_, at) => (at % 4 === 3 ? at >> 2 : at * 7));
  const pixels = { width: 16, height: 16, data };
  const png = await encodePng(pixels);
  const webp = await sharp(png).webp({ lossless: true, exact: true }).toBuffer();
  for (const file of [png, webp, Buffer.concat([png, Buffer.of(0)])])
    expect(await decodeImage(file, "a")).toEqual(pixels);
});

test("a PNG is not turned by EXIF", async () => {
  const png = await sharp(plain).withMetadata({ orientation: 6 }).png().toBuffer();
  expect(await rowsOf(png)).toBe("123 456");
});

function claiming(side, jpeg, frameMarker) {
  const at = markerAt(jpeg, frameMarker);
  jpeg.writeUInt16BE(side, at + 5);
  jpeg.writeUInt16BE(side, at + 7);
  return jpeg;
}
const withoutScan = (jpeg) => Buffer.concat([jpeg.subarray(0, markerAt(jpeg, 0xda)), Buffer.of(0xff, 0xd9)]);
const pngOfRows = (width, height, rows) =>
  Buffer.concat([
    SIGNATURE,
    header({ width, height }),
    chunk("IDAT", deflateSync(Buffer.alloc((width * 4 + 1) * rows))),
    chunk("IEND"),
  ]);
const HUGE_GIF = "47494638396100400040800000000000ffffff2c00000000004000400002024401003b";
const noise = await encodePng({
  width: 64,
  height: 64,
  data: Buffer.alloc(64 * 64 * 4).map((_, at) => (at * at) % 251),
});
const firstHalf = (file) => file.subarray(0, file.length >> 1);

test.each([
  ["a PNG with 100 of its 1,000 rows", () => pngOfRows(100, 1000, 100), /damaged or ends early/],
  ["a PNG with one of its 16,000 rows", () => pngOfRows(16000, 16000, 1), /damaged or ends early/],
  ["a PNG beyond the limit", () => pngOfRows(20000, 20000, 1), /more than 268435456 pixels/],
  ["a JPEG of 8K with no scan", () => withoutScan(claiming(8192, orange(), 0xc0)), /missing SOS/],
  ["a small JPEG with no scan", () => withoutScan(orange()), /missing SOS/],
  ["a JPEG whose scan ends early", () => claiming(64, orange(), 0xc0), /premature end/],
  ["a progressive JPEG that claims 16K", () => claiming(16000, orange("-progressive"), 0xc2), /too short/],
  ["a GIF of 35 bytes that claims 16K", () => Buffer.from(HUGE_GIF, "hex"), /too short/],
  [
    "a GIF that is cut in half",
    async () => firstHalf(await sharp(noise).gif().toBuffer()),
    /damaged or ends early/,
  ],
  [
    "a WebP that is cut in half",
    async () => firstHalf(await sharp(noise).webp().toBuffer()),
    /damaged or ends early/,
  ],
  ["a TIFF", () => sharp(plain).tiff().toBuffer(), /not a PNG, JPEG, WebP, GIF or AVIF/],
  ["an empty file", () => Buffer.alloc(0), /not a PNG/],
])("%s is refused by name, in little memory", async (_, make, reason) => {
  const error = await decodeImage(await make(), "bad.img").catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "ERR_FILE", message: expect.stringMatching(reason) });
  expect(error.message).toMatch(/^Cannot decode bad\.img: [^\n]*$/);
  // AddressSanitizer keeps an eighth as much again for all that is reserved, and holds on to what is freed.
  expect(process.resourceUsage().maxRSS).toBeLessThan((SANITIZED ? 2000 : 500) * 1024);
});

/** A table, a frame of 7680 by 4320 in grey, and no scan. */
const JPEG_OF_92_BYTES = Buffer.from(
  `ffd8 fffe0004 2020 ffdb004300 ${"01".repeat(64)} ffc0000b08 10e0 1e00 01011100 ffd9`.replaceAll(" ", ""),
  "hex",
);

test("Image.load and page.loadImage name a cut PNG and a JPEG with no scan, and a neighbour draws on", async () => {
  expect(JPEG_OF_92_BYTES).toHaveLength(92);
  const scene = writeFiles({
    "scene.mjs": sceneSource(
      "return { read: (path) => page.loadImage(path), peak: () => process.resourceUsage().maxRSS };",
    ),
    "cut.png": pngOfRows(1000, 1000, 100),
    "empty.jpg": JPEG_OF_92_BYTES,
  });
  const body = `const page = await view.load(args.scene);
    const errors = [];
    for (const name of ["cut.png", "empty.jpg"]) {
      const path = args.scene.replace("scene.mjs", name);
      for (const read of [() => mullion.Image.load(path), () => page.call("read", name)])
        errors.push(await read().catch(({ message }) => message));
    }
    return { errors, peak: Math.max(process.resourceUsage().maxRSS, await page.call("peak")) };`;
  const { errors, peak } = await besideNeighbour(body, { args: { scene } });
  const [png, jpeg] = [/cut\.png.*damaged or ends early/, /empty\.jpg.*missing SOS/];
  expect(errors).toEqual([png, png, jpeg, jpeg].map((reason) => expect.stringMatching(reason)));
  expect(peak).toBeLessThan(500 * 1024);
});
