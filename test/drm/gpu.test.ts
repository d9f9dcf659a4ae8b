import { beforeAll, describe, expect, test } from "vitest";
import { compileForGuest, GUEST_TIMEOUT_MS, runInGuest } from "./guest.js";

let guest: Awaited<ReturnType<typeof runInGuest>>;

beforeAll(async () => {
  await compileForGuest("hold-fence");
  await compileForGuest("faulty-driver", "-shared", "-fPIC");
  guest = await runInGuest("checks");
}, GUEST_TIMEOUT_MS);

/** What corners.mjs draws, as the guest describes a picture. */
function corners(width = 37, height = 23, green = 100) {
  const fill = (count) => `${count}x(20,${green},60)`;
  return [
    `2x(3x(255,0,0) ${fill(width - 3)})`,
    `${height - 4}x(${fill(width)})`,
    `2x(${fill(width - 3)} 3x(0,0,255))`,
  ];
}

const fellBack = (reason: RegExp) => ({
  transport: "direct",
  passedOver: [{ transport: "dmabuf", reason: expect.stringMatching(reason) }],
  picture: corners(),
});

test("the guest's script ends by itself", () => {
  expect(guest.exitCode).toBe(0);
});

test("each node is listed with its driver and limits, and with what does not work on it", () => {
  const driver = {
    renderer: expect.stringContaining("llvmpipe"),
    glesVersion: 32,
    limits: { maxTextureSize: 16384 },
  };
  const obstacles = { dmabuf: expect.stringMatching(/cannot allocate.*Permission denied/) };
  const nodes = guest.seen("nodes");
  expect(nodes).toMatchObject([
    { node: "/dev/dri/renderD128", kernelDriver: "vgem", driver, obstacles },
    { node: "/dev/dri/renderD129", driver, obstacles },
    { node: "/dev/dri/card0", kernelDriver: "vgem", driver },
  ]);
  expect(nodes[2].obstacles).toEqual({});
});

test("a node that may not be opened names the group to join", () => {
  expect(guest.seen("permissions").obstacles.rendering).toMatch(/permission denied; join the group video/);
});

test("nodes that have only a software driver are not chosen", () => {
  const seen = guest.seen("default device");
  expect(seen).toMatchObject({
    renderer: "software",
    ...fellBack(/renderD128: it has only a software driver/),
  });
  expect(seen.node).toBeUndefined();
});

test("compute runs on a render node through GBM", () => {
  const { node, nodesOpen, computed } = guest.seen("render node");
  expect(node).toBe("/dev/dri/renderD128");
  expect(nodesOpen).toBeGreaterThan(0);
  expect(computed).toEqual(Array.from({ length: 128 }, (_, index) => index * index));
});

test("llvmpipe on a DRM node keeps a page inside its buffers", () => {
  expect(guest.seen("render node").outside).toBe(0);
});

test("a page falls back on a render node that cannot allocate", () => {
  expect(guest.seen("render node")).toMatchObject(fellBack(/renderD128 cannot allocate/));
});

describe.each(["software", "gles"])("with the %s renderer", (renderer) => {
  test("a page's pixels arrive exactly over dmabuf, across a resize", () => {
    expect(guest.seen(`pages on ${renderer}`)).toMatchObject({
      first: { transport: "dmabuf", passedOver: [], picture: corners() },
      resized: corners(70, 9),
      redrawn: corners(70, 9, 8),
      opaque: corners(70, 9),
    });
  });

  test("buffers are reused", () => {
    expect(guest.seen(`pages on ${renderer}`).buffersInUse).toBeOneOf([2, 3]);
  });

  test("no descriptor, mapping or buffer is left after closing", () => {
    const { afterView, before, after } = guest.seen(`pages on ${renderer}`);
    expect(afterView).toEqual({ inWebProcess: 0, inUiProcess: 0, inKernel: 0 });
    expect(before).toEqual({ dmabufs: 0, nodes: 0, mappings: 0, inKernel: 0 });
    expect(after).toEqual(before);
  });

  test("a commit is held until its buffer's fence signals, and the UI process goes on meanwhile", () => {
    expect(guest.seen(`fence on ${renderer}`)).toEqual({
      whileDrawing: [1, 2, 3, 255],
      finished: [255, 0, 51, 255],
      status: 0,
    });
  });

  test("weston-simple-dmabuf-egl shows in a view", () => {
    const { colors, corner, greens, dmabufs } = guest.seen(`outside program on ${renderer}`);
    expect(dmabufs).toBeGreaterThan(0);
    expect(corner).toEqual([0, 0, 0, 255]);
    // Its buffers are inverted, and its square is green along the top.
    expect(greens[0] - greens[1]).toBeGreaterThan(100);
    expect(colors).toBeGreaterThan(100);
  });
});

test.each([
  ["otherDevice", /renders on \/dev\/dri\/card0, not on \/dev\/dri\/card1/],
  ["importFails", /cannot import buffers from \/dev\/dri\/card0/],
  ["crashInWebProcess", /crashed.*SIGSEGV/],
])("a page steps down, and says why: %s", (name, reason) => {
  expect(guest.seen("steps down")[name]).toMatchObject(fellBack(reason));
});

test("a frame for which no dma-buf can be allocated is read back", () => {
  expect(guest.seen("steps down").tooLarge).toMatchObject({ transport: "dmabuf", picture: corners(70, 9) });
});

test("a driver that crashes in the probe leaves the UI process running, without dma-bufs", () => {
  expect(guest.seen("crash in the probe")).toMatchObject({
    advertised: false,
    ...fellBack(/crashed.*SIGSEGV/),
  });
});
