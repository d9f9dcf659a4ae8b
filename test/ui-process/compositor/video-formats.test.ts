import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../../../src/system/addons.js";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { WlDisplayError, WlShmError, WlShmFormat } from "../../../src/wayland/generated/enums.js";
import { TestClient } from "../../support/client.js";
import { temporaryFolder } from "../../support/folder.js";
import { startView } from "../../support/ui.js";

const noise = (seed) => (x, y) => Math.imul(x * 7919 + y * 104729 + seed, 0x9e3779b1 ^ (x * y)) >>> 24;
const half = (length) => Math.ceil(length / 2);
const plane = (stride, rows, at) =>
  Array.from({ length: stride * rows }, (_, index) => at(index % stride, Math.floor(index / stride)));

/** The colour of a sample in limited range, from the two constants that define its matrix. */
function rgbOf(y, u, v, height) {
  const [kr, kb] = height > 576 ? [0.2126, 0.0722] : [0.299, 0.114];
  const luma = (y - 16) / 219;
  const [red, blue] = [luma + (2 * (1 - kr) * (v - 128)) / 224, luma + (2 * (1 - kb) * (u - 128)) / 224];
  const green = (luma - kr * red - kb * blue) / (1 - kr - kb);
  return [red, green, blue].map((level) => 255 * Math.min(Math.max(level, 0), 1));
}

/** A picture of noise with padded rows, and the colour of each of its pixels. */
function encode(format, width, height, seed = 0) {
  const [Y, U, V] = [1, 2, 3].map((index) => noise(seed * 1000 + index));
  const stride = (format === "nv12" || format === "yuv420" ? 2 : 4) * half(width) + 6;
  const planes = {
    nv12: () => [plane(stride, height, Y), plane(stride, half(height), (x, y) => (x % 2 ? V : U)(x >> 1, y))],
    yuv420: () => [plane(stride, height, Y), ...[U, V].map((at) => plane(stride / 2, half(height), at))],
    yuyv: () => [plane(stride, height, (x, y) => (x % 2 ? (x & 2 ? V : U)(x >> 2, y) : Y(x >> 1, y)))],
    rgb565: () => [plane(stride, height, (x, y) => (x % 2 ? U : Y)(x >> 1, y))],
  };
  const color = (x, y) => {
    const row = format === "yuyv" ? y : y >> 1;
    if (format !== "rgb565") return rgbOf(Y(x, y), U(x >> 1, row), V(x >> 1, row), height);
    const word = Y(x, y) | (U(x, y) << 8);
    return [(word >> 11) / 31, ((word >> 5) & 63) / 63, (word & 31) / 31].map((level) => 255 * level);
  };
  return { format, width, height, stride, bytes: planes[format]().flat(), color };
}

function bufferOf(client, { format, width, height, stride, bytes, size = bytes.length }) {
  const offset = 3;
  const memory = new SharedMemory("test-buffer", offset + size);
  if (bytes) new Uint8Array(memory.mapping.bytes()).set(bytes.slice(0, size), offset);
  const pool = client.shm.createPool(memory.fd, offset + size);
  memory.close();
  return pool.createBuffer(offset, width, height, stride, WlShmFormat[format]);
}

async function start(options) {
  const { ui, view } = await startView(options);
  const client = await TestClient.connect(ui);
  const surface = await client.surfaceIn(view);
  /** The furthest that any channel of any pixel is from its colour. */
  const distanceFrom = async ({ width, height, color }) => {
    await client.roundtrip();
    const { data, width: stride } = await view.screenshot();
    const distances = plane(width, height, (x, y) =>
      Math.max(
        ...[...color(x, y), 255].map((level, at) => Math.abs(level - data[4 * (y * stride + x) + at])),
      ),
    );
    return distances.reduce((a, b) => Math.max(a, b));
  };
  return { client, surface, distanceFrom };
}

const FORMATS = ["nv12", "yuv420", "yuyv", "rgb565"];

describe.each(["software", "gles"])("the %s renderer", (renderer) => {
  test("shows each format within two levels, at odd sizes and in both matrices", async () => {
    const { client, surface, distanceFrom } = await start({ renderer, width: 140, height: 580 });
    for (const size of [
      [133, 21],
      [1, 1],
      [6, 576],
      [66, 577],
    ]) {
      for (const format of FORMATS) {
        const picture = encode(format, ...size);
        client.draw(surface, bufferOf(client, picture));
        expect(await distanceFrom(picture), `${format} ${size}`).toBeLessThan(2);
      }
    }
  });

  test("follows damage, dropped frames and a change to plain pixels", async () => {
    const { client, surface, distanceFrom } = await start({ renderer, width: 200, height: 20 });
    const pictures = [1, 2, 3].map((seed) => encode("nv12", 200, 20, seed));
    const buffers = pictures.map((picture) => bufferOf(client, picture));
    for (const index of [0, 1, 2, 0]) {
      client.draw(surface, buffers[(index + 1) % 3]);
      client.draw(surface, buffers[index]);
      expect(await distanceFrom(pictures[index])).toBeLessThan(2);
    }
    const patched = { ...pictures[0], bytes: pictures[0].bytes.with(7 * pictures[0].stride + 70, 0) };
    surface.attach(bufferOf(client, patched), 0, 0);
    surface.damageBuffer(70, 7, 1, 1);
    surface.commit();
    const dark = rgbOf(0, noise(1002)(35, 3), noise(1003)(35, 3), 20);
    expect(dark).not.toEqual(patched.color(70, 7));
    const color = (x, y) => (x === 70 && y === 7 ? dark : patched.color(x, y));
    expect(await distanceFrom({ ...patched, color })).toBeLessThan(2);
    client.draw(surface, client.buffer(200, 20, 0xff102030, { format: "xrgb8888" }));
    expect(await distanceFrom({ width: 200, height: 20, color: () => [16, 32, 48] })).toBe(0);
  });
});

test("every instruction set gives the same pixels, and reads no further than its rows", async () => {
  const program = join(temporaryFolder(), "decoders");
  const source = fileURLToPath(new URL("decoders.cc", import.meta.url));
  await execa("c++", ["-O1", "-std=gnu++17", `-I${join(packageRoot, "native")}`, source, "-o", program]);
  expect((await execa(program)).stdout).toMatch(/^(\w+: 0 wrong\n)*baseline: 0 wrong$/);
});

test.each(FORMATS)("a %s buffer whose last plane or rows are too short is refused", async (format) => {
  const { ui } = await startView();
  const picture = encode(format, 9, 5);
  const least = { nv12: 10, yuv420: 9, yuyv: 20, rgb565: 18 }[format];
  for (const [change, code] of [
    [{ stride: least }, undefined],
    [{ stride: least - 1 }, WlShmError.invalidStride],
    [{ size: picture.bytes.length - 1 }, WlShmError.invalidStride],
  ]) {
    const client = await TestClient.connect(ui);
    bufferOf(client, { ...picture, ...change });
    expect((await client.error())?.code).toBe(code);
  }
});

test("surfaces that share one buffer each count against the limit on decoded video", async () => {
  const { client } = await start();
  const buffer = bufferOf(client, { format: "nv12", width: 7680, height: 4320, stride: 7680, size: 2 ** 26 });
  const show = () => {
    const surface = client.compositor.createSurface();
    client.draw(surface, buffer);
    return surface;
  };
  show();
  show().destroy();
  show();
  expect(await client.error()).toBeUndefined();
  show();
  expect(await client.error()).toMatchObject({
    code: WlDisplayError.noMemory,
    message: expect.stringContaining("decoded video"),
  });
});
