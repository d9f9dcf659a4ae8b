import { spawn } from "node:child_process";
import { once } from "node:events";
import { Socket } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { BUDGET } from "../../../src/budget.js";
import { system } from "../../../src/system/system.js";
import { LIMITS } from "../../../src/ui-process/compositor/limits.js";
import * as wl from "../../../src/wayland/generated/client.js";
import { TestClient } from "../../support/client.js";
import { stageOf } from "../../support/cores.js";
import { startView } from "../../support/ui.js";

const NO_MEMORY = { interface: "wl_display", code: 2 };
const INT_MAX = 0x7fffffff;

/** A UI process with a well-behaved client, whose frames must keep coming. */
async function start() {
  const { ui, window, view } = await startView();
  const neighbour = await TestClient.connect(ui);
  const surface = await neighbour.surfaceIn(view);
  const neighbourDraws = async (frames = 2) => {
    for (let frame = 1; frame <= frames; frame++) {
      await new Promise((done) => {
        surface.frame().listen({ done });
        neighbour.draw(surface, neighbour.buffer(4, 4, 0xff000000 | frame));
      });
    }
    expect((await window.screenshot()).pixel(0, 0)).toEqual([0, 0, frames, 255]);
  };
  return { ui, window, neighbourDraws };
}

function pool(client, size, fileSize = size) {
  const fd = system().createSealedMemory("test", fileSize);
  const created = client.shm.createPool(fd, size);
  system().close(fd);
  return created;
}

/** Repeats a request, with pauses so that the test's own socket never fills. */
async function repeat(client, count, request) {
  for (let index = 0; index < count; index++) {
    request(index);
    if (index % 100 === 99 && (await client.error())) return;
  }
}

const surfaces = (client, count) => Array.from({ length: count }, () => client.compositor.createSurface());
const viewport = (client, surface) => client.bind(wl.WpViewporter).getViewport(surface);
const badLayout = (...layout) => [
  { interface: "wl_shm_pool", code: 1 },
  (client) => pool(client, 4096).createBuffer(...layout, 0),
];

const CASES = {
  "an empty pool": [{ interface: "wl_shm", code: 1 }, (client) => pool(client, 0, 64)],
  "a pool that is a pipe": [
    { interface: "wl_shm", code: 2 },
    (client) => {
      const ends = system().pipe();
      client.shm.createPool(ends[0], 64);
      for (const fd of ends) system().close(fd);
    },
  ],
  "a pool that shrinks": [{ interface: "wl_shm_pool", code: 2 }, (client) => pool(client, 4096).resize(64)],
  "a pool longer than its file": [
    { interface: "wl_buffer", code: 2 },
    (client, surface) => client.draw(surface, pool(client, 1 << 20, 4096).createBuffer(0, 256, 256, 1024, 0)),
  ],
  "a negative offset": badLayout(-4, 4, 4, 16),
  "an offset that overflows": badLayout(INT_MAX - 3, 4, 4, 16),
  "a negative stride": badLayout(64, 4, 4, -16),
  "a stride shorter than a row": badLayout(0, 4, 4, 12),
  "a width that overflows its stride": badLayout(0, 0x40000001, 1, 4),
  "a size that overflows 32 bits": badLayout(0, 1, 0x10000, 0x10000),
  "no height": badLayout(0, 4, 0, 16),
  "an unknown format": [
    { interface: "wl_shm_pool", code: 0 },
    (client) => pool(client, 64).createBuffer(0, 4, 4, 16, 7),
  ],
  "a scale of zero": [{ interface: "wl_surface", code: 0 }, (_client, surface) => surface.setBufferScale(0)],
  "an unknown transform": [
    { interface: "wl_surface", code: 1 },
    (_client, surface) => surface.setBufferTransform(8),
  ],
  "a buffer that its scale does not divide": [
    { interface: "wl_surface", code: 2 },
    (client, surface) => {
      surface.setBufferScale(2);
      client.draw(surface, client.buffer(5, 4, 0));
    },
  ],
  "an offset in attach": [
    { interface: "wl_surface", code: 3 },
    (_client, surface) => surface.attach(null, 1, 0),
  ],
  "a crop outside the buffer": [
    { interface: "wp_viewport", code: 2 },
    (client, surface) => {
      viewport(client, surface).setSource(2, 2, 4, 4);
      client.draw(surface, client.buffer(4, 4, 0));
    },
  ],
  "a viewport that outlives its surface": [
    { interface: "wp_viewport", code: 3 },
    (client, surface) => {
      const orphan = viewport(client, surface);
      surface.destroy();
      orphan.setDestination(4, 4);
    },
  ],
  "a subsurface cycle": [
    { interface: "wl_subcompositor", code: 0 },
    (client) => {
      const ring = surfaces(client, 3);
      const subcompositor = client.bind(wl.WlSubcompositor);
      for (const [index, surface] of ring.entries())
        subcompositor.getSubsurface(surface, ring[(index + 1) % 3]);
    },
  ],
  ...Object.fromEntries(
    ["down", "up"].map((direction) => [
      `subsurfaces nested too deep, built ${direction}wards`,
      [
        NO_MEMORY,
        (client) => {
          const chain = surfaces(client, LIMITS.subsurfaceDepth + 2);
          const subcompositor = client.bind(wl.WlSubcompositor);
          for (let index = 1; index < chain.length; index++) {
            const pair = [chain[index], chain[index - 1]];
            subcompositor.getSubsurface(...(direction === "down" ? pair : pair.reverse()));
          }
        },
      ],
    ]),
  ),
  "a buffer past the size limit": [NO_MEMORY, (client) => client.buffer(LIMITS.size + 1, 1, 0)],
  "a surface past the size limit": [
    NO_MEMORY,
    (client, surface) => {
      viewport(client, surface).setDestination(INT_MAX, INT_MAX);
      client.draw(surface, client.buffer(1, 1, 0));
    },
  ],
  "too many mapped bytes": [NO_MEMORY, (client) => repeat(client, 3, () => pool(client, INT_MAX))],
  "too many pools": [NO_MEMORY, (client) => repeat(client, BUDGET.mappings + 1, () => pool(client, 64))],
  "too many surfaces": [NO_MEMORY, (client) => repeat(client, BUDGET.surfaces, () => surfaces(client, 1))],
  "too many objects": [NO_MEMORY, (client, surface) => repeat(client, BUDGET.objects, () => surface.frame())],
  "too many registries": [
    NO_MEMORY,
    async (client) => {
      for (let count = 0; count < 5000 && !(await client.error()); count++)
        client.connection.display.getRegistry();
    },
  ],
  "too many outputs": [
    NO_MEMORY,
    (client) => repeat(client, LIMITS.outputBindings + 1, () => client.bind(wl.WlOutput)),
  ],
  "too intricate a region": [
    NO_MEMORY,
    (client) => {
      const region = client.compositor.createRegion();
      return repeat(client, LIMITS.regionOperations + 1, (index) => region.add(index, index, 1, 1));
    },
  ],
};

test.each(Object.entries(CASES))(
  "%s earns the protocol's error, and the neighbour draws on",
  async (_name, [error, misbehave]) => {
    const { ui, window, neighbourDraws } = await start();
    const client = await TestClient.connect(ui);
    const surface = await client.surfaceIn(window.createView({ x: 32 }));
    await misbehave(client, surface);
    expect(await client.error()).toMatchObject(error);
    await neighbourDraws();
    expect(Object.entries(client.peer.budget.used).filter(([, used]) => used !== 0)).toEqual([]);
  },
);

const message = (object, opcode, ...words) => [object, ((8 + 4 * words.length) << 16) | opcode, ...words];
const text = (value) => [
  value.length + 1,
  ...new Uint32Array(Uint8Array.from(`${value}\0`.padEnd(16, "\0"), (c) => c.charCodeAt(0)).buffer),
];
const bindCompositor = (version) => [
  ...message(1, 1, 2),
  ...message(2, 0, 1, ...text("wl_compositor"), version, 3),
];

test.each([
  ["an object that does not exist", message(77, 0), /invalid object 77/],
  ["a request that does not exist", message(1, 9), /invalid method 9/],
  ["an id that is in use", message(1, 0, 1), /invalid arguments/],
  ["a version that is not offered", bindCompositor(99), /invalid version/],
  [
    "a request newer than its object",
    [...bindCompositor(1), ...message(3, 0, 4), ...message(4, 8, 2)],
    /invalid method 8|invalid version for wl_surface.4\.set_buffer_scale/,
  ],
  ["a message cut short", [...bindCompositor(1), ...message(3, 0)], /invalid arguments/],
  [
    "a request to a destroyed object",
    [...bindCompositor(1), ...message(3, 0, 4), ...message(4, 0), ...message(4, 6)],
    /destroyed object/,
  ],
])("%s ends that connection alone", async (_name, words, error) => {
  const { ui, neighbourDraws } = await start();
  const [ours, theirs] = system().socketPair();
  const peer = stageOf(ui).compositor.addClient(ours);
  const socket = new Socket({ fd: theirs }).resume();
  socket.write(new Uint8Array(new Uint32Array(words).buffer));
  await once(socket, "close");
  expect(peer.error).toMatch(error);
  await neighbourDraws();
});

/** A process that writes `first` and then `repeated` for as long as it can, and never reads. */
function flood(ui, first, repeated) {
  const [ours, theirs] = system().socketPair();
  const peer = stageOf(ui).compositor.addClient(ours);
  const program = `
    const write = (words) => require("fs").writeSync(3, new Uint32Array(words));
    const [first, repeated] = JSON.parse(process.argv[1]);
    write(first);
    for (const many = Array(500).fill(repeated).flat(); ; ) write(many);`;
  const child = spawn(process.execPath, ["-e", program, JSON.stringify([first, repeated])], {
    stdio: ["ignore", "ignore", "ignore", theirs],
  });
  system().close(theirs);
  onTestFinished(() => child.kill("SIGKILL"));
  return peer;
}

test("a flood of requests is served in turn with the neighbour's", async () => {
  const { ui, neighbourDraws } = await start();
  let commits = 0;
  stageOf(ui).compositor.onSurface.add((surface) => surface.picture.onUpdate.add(() => commits++));
  const peer = flood(ui, [...bindCompositor(1), ...message(3, 0, 4)], message(4, 6));
  await expect.poll(() => commits).toBeGreaterThan(10_000);
  const before = commits;
  await neighbourDraws(10);
  expect([peer.connected, commits > before]).toEqual([true, true]);
});

test("a client that asks and never reads is disconnected", async () => {
  const { ui, neighbourDraws } = await start();
  const peer = flood(ui, [], message(1, 0, 2));
  await expect.poll(() => peer.connected).toBe(false);
  await neighbourDraws();
});
