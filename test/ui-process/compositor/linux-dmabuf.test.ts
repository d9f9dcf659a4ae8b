// The protocol needs no GPU: the software renderer maps a memfd as it maps a linear dma-buf.
// test/drm covers real dma-bufs and their fences.

import { readSync, statSync, writeSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { PIXEL_FORMATS } from "../../../src/pixel-format.js";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { system } from "../../../src/system/system.js";
import { DmabufFence } from "../../../src/ui-process/compositor/dmabuf-fence.js";
import { addLinuxDmabuf } from "../../../src/ui-process/compositor/linux-dmabuf.js";
import { MappedDmabufs } from "../../../src/ui-process/render/software/mapped-dmabufs.js";
import { ZwpLinuxDmabufV1 } from "../../../src/wayland/generated/client.js";
import { ZwpLinuxBufferParamsV1Error as ParamsError } from "../../../src/wayland/generated/enums.js";
import { TestClient } from "../../support/client.js";
import { stageOf } from "../../support/cores.js";
import { startView } from "../../support/ui.js";

const XRGB = PIXEL_FORMATS.xrgb8888.fourcc;
const FOURCCS = Object.values(PIXEL_FORMATS).map(({ fourcc }) => fourcc);
const DEVICE = "/dev/null";

async function start(version = 4) {
  const { ui, view } = await startView({ device: "software", width: 8, height: 4 });
  const importer = new MappedDmabufs(DEVICE, [0n]);
  Object.assign(stageOf(ui).renderer, { dmabuf: importer });
  addLinuxDmabuf(stageOf(ui).compositor, importer);
  const client = await TestClient.connect(ui);
  const dmabuf = client.bind(ZwpLinuxDmabufV1, version);
  const memory = new SharedMemory("test", 16 + 40 * 4);
  onTestFinished(() => memory.close());
  new Uint32Array(memory.mapping.bytes(), 16).fill(0x102030).fill(0x405060, 10, 11);
  const params = (...planes) => {
    const created = dmabuf.createParams();
    for (const { index = 0, offset = 16, stride = 40, modifier = 0 } of planes) {
      created.add(memory.fd, index, offset, stride, 0, modifier);
    }
    return created;
  };
  return { ui, view, client, dmabuf, params, budget: client.peer.budget };
}

const outcome = (params) =>
  new Promise((resolve) => params.listen({ created: resolve, failed: () => resolve("failed") }));

test("it is not advertised where nothing can be imported", async () => {
  const { ui } = await startView({ device: "software" });
  expect((await TestClient.connect(ui)).bind(ZwpLinuxDmabufV1)).toBeUndefined();
});

test("feedback names the device and every format", async () => {
  const { client, dmabuf } = await start();
  const events = [];
  let table: Buffer;
  const number = (bytes) => Buffer.from(bytes).readBigUInt64LE();
  const row = (index) => [table.readUInt32LE(index * 16), table.readBigUInt64LE(index * 16 + 8)];
  dmabuf.listen({ format: () => events.push("format"), modifier: () => events.push("modifier") });
  dmabuf.getDefaultFeedback().listen({
    formatTable(fd, size) {
      table = Buffer.alloc(size);
      readSync(fd, table, 0, size, 0);
    },
    mainDevice: (device) => events.push(["main", number(device)]),
    trancheTargetDevice: (device) => events.push(["target", number(device)]),
    trancheFormats: (indices) =>
      events.push(Array.from(new Uint16Array(Uint8Array.from(indices).buffer), row)),
    trancheDone: () => events.push("tranche done"),
    done: () => events.push("done"),
  });
  await client.roundtrip();
  const { rdev } = statSync(DEVICE, { bigint: true });
  expect(events).toEqual([
    ["main", rdev],
    ["target", rdev],
    FOURCCS.map((fourcc) => [fourcc, 0n]),
    "tranche done",
    "done",
  ]);
});

test("version 3 lists modifiers instead", async () => {
  const { client, dmabuf } = await start(3);
  const listed = [];
  dmabuf.listen({ modifier: (...entry) => listed.push(entry) });
  await client.roundtrip();
  expect(listed).toEqual(FOURCCS.map((fourcc) => [fourcc, 0, 0]));
});

test("a buffer shows in a view, and everything is given back when it goes", async () => {
  const { view, client, params, budget } = await start();
  const surface = await client.surfaceIn(view);
  const asked = params({});
  asked.create(8, 4, XRGB, 0);
  const buffer = await outcome(asked);
  client.draw(surface, buffer);
  await client.roundtrip();
  const image = await view.screenshot();
  expect([image.pixel(0, 0), image.pixel(0, 1)]).toEqual([
    [0x10, 0x20, 0x30, 255],
    [0x40, 0x50, 0x60, 255],
  ]);
  expect(budget.used).toMatchObject({ descriptors: 1, mappings: 1 });

  for (const object of [params({}, { index: 1 }), asked, buffer, surface]) object.destroy();
  await client.roundtrip();
  expect(budget.used).toMatchObject({ descriptors: 0, mappings: 0, mappedBytes: 0 });
});

test.each([
  ["interlaced rows", [{}], 2],
  ["rows shorter than its width", [{ stride: 28 }], 0],
  ["a plane too many", [{}, { index: 1 }], 0],
])("a buffer with %s fails, and the client goes on", async (_, planes, flags) => {
  const { client, params, budget } = await start();
  const asked = params(...planes);
  asked.create(8, 4, XRGB, flags);
  expect(await outcome(asked)).toBe("failed");
  asked.destroy();
  expect(await client.error()).toBeUndefined();
  expect(budget.used).toMatchObject({ descriptors: 0, mappings: 0 });
});

test.each([
  ["planeIdx", [{ index: 4 }]],
  ["planeSet", [{}, {}]],
  ["incomplete", []],
  ["incomplete", [{}, { index: 2 }]],
  ["invalidFormat", [{}], [8, 4, 0x3231564e]],
  ["invalidFormat", [{ modifier: 7 }]],
  ["invalidFormat", [{}, { index: 1, modifier: 7 }]],
  ["invalidDimensions", [{}], [8, -1, XRGB]],
  ["outOfBounds", [{ offset: 20 }]],
  ["outOfBounds", [{ stride: 0xfffffffc }]],
  ["outOfBounds", [{ stride: 0 }]],
  ["invalidWlBuffer", [{ stride: 28 }]],
])("%s for planes %j disconnects that client alone", async (name, planes, shape = [8, 4, XRGB]) => {
  const { ui, client, params, budget } = await start();
  const neighbour = await TestClient.connect(ui);
  params(...planes).createImmed(...shape, 0);
  expect(await client.error()).toMatchObject({
    interface: "zwp_linux_buffer_params_v1",
    code: ParamsError[name],
  });
  expect(await neighbour.error()).toBeUndefined();
  expect(budget.used).toMatchObject({ descriptors: 0, mappings: 0 });
});

test("an inverted buffer is shown the right way up", async () => {
  const { view, client, params } = await start();
  client.draw(await client.surfaceIn(view), params({}).createImmed(8, 4, XRGB, 1));
  await client.roundtrip();
  const image = await view.screenshot();
  expect([0, 1, 2, 3].map((y) => image.pixel(0, y)[0])).toEqual([0x10, 0x10, 0x40, 0x10]);
});

test("parameters make one buffer only", async () => {
  const { client, params } = await start();
  const asked = params({});
  asked.createImmed(8, 4, XRGB, 0);
  asked.createImmed(8, 4, XRGB, 0);
  expect(await client.error()).toMatchObject({ code: ParamsError.alreadyUsed });
});

test("a fence waits for every plane", async () => {
  const pipes = [system().pipe(), system().pipe()];
  const fence = new DmabufFence(pipes.map(([readEnd]) => readEnd));
  onTestFinished(() => {
    fence.close();
    for (const fd of pipes.flat()) system().close(fd);
  });
  let signalled = 0;
  const finished = new Promise((resolve) => expect(fence.poll(() => resolve(signalled))).toBe(false));
  for (const [, writeEnd] of pipes) {
    writeSync(writeEnd, "x");
    signalled++;
    await new Promise(setImmediate).then(() => new Promise(setImmediate));
  }
  expect(await finished).toBe(2);
  expect(fence.poll(() => {})).toBe(true);
});
