import { createTest, expect } from "mullion/testing/vitest";
import { describe, onTestFinished } from "vitest";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { TestClient } from "../../support/client.js";
import { SOLID } from "../../support/scenes.js";

const SIZE = 16;
const test = createTest({ width: 300, height: 200, clock: "manual" });

/** A client in the view whose buffers stay writable, with a spare word at the end of each row. */
async function writer(view) {
  const client = await TestClient.connect(view.ui);
  const surface = await client.surfaceIn(view);
  const buffer = (size = SIZE) => {
    const memory = new SharedMemory("test-buffer", (size + 1) * size * 4);
    onTestFinished(() => memory.close());
    const words = new Uint32Array(memory.mapping.bytes());
    const pool = client.shm.createPool(memory.fd, words.byteLength);
    const proxy = pool.createBuffer(0, size, size, (size + 1) * 4, 1);
    pool.destroy();
    return Object.assign(proxy, { put: (x, y, word) => words.set([word], y * (size + 1) + x) });
  };
  const commit = (attached, ...damage) => {
    surface.attach(attached, 0, 0);
    for (const rect of damage.length > 0 ? damage : [[0, 0, 99, 99]]) surface.damage(...rect);
    surface.commit();
    return client.roundtrip();
  };
  return { client, surface, buffer, commit };
}

const kinds = (sharing) => sharing.problems().map(({ kind }) => kind);

describe("a client that writes to a held buffer", () => {
  test("is reported while the buffer is shown", async ({ view, sharing }) => {
    const { buffer, commit, surface } = await writer(view);
    const front = buffer();
    await commit(front);
    front.put(SIZE, 3, 0xffffff);
    front.put(2, 2, 0xff000000);
    expect(sharing.problems(), "padding and the unused byte are not pixels").toEqual([]);
    front.put(5, 7, 1);
    expect(sharing.problems()).toEqual([
      {
        kind: "write-while-held",
        message: expect.stringContaining("in view 1 wrote to 1x1 at (5, 7) of a buffer"),
        pid: process.pid,
        surface: surface.served.resource.id,
        view: "view 1",
        area: { x: 5, y: 7, width: 1, height: 1 },
      },
    ]);
  });

  test.for(["another", "the same"])(
    "is reported when it next commits %s one",
    async (next, { view, sharing }) => {
      const { buffer, commit } = await writer(view);
      const front = buffer();
      await commit(front);
      front.put(0, 0, 1);
      await commit(next === "another" ? buffer() : front);
      expect(kinds(sharing)).toEqual(["write-while-held"]);
    },
  );

  test("is reported if it only assumes the release", async ({ view, sharing, faults }) => {
    const { buffer, commit } = await writer(view);
    const buffers = [buffer(), buffer()];
    const alternate = async (base) => {
      for (let frame = 0; frame < 4; frame++) {
        buffers[frame % 2].put(1, 1, base + frame);
        await commit(buffers[frame % 2]);
      }
    };
    await alternate(10);
    expect(kinds(sharing)).toEqual([]);
    faults.withholdReleases(view);
    await alternate(20);
    expect(kinds(sharing)).toEqual(["write-while-held"]);
  });
});

test.for([1, 2])(
  "pixels that change outside the damage are reported, at scale %i",
  async (scale, { view, sharing }) => {
    const { buffer, commit, surface } = await writer(view);
    const [a, b] = [buffer(), buffer()];
    surface.setBufferScale(scale);
    await commit(a);
    b.put(2 * scale, 2 * scale, 1);
    b.put(6 * scale - 1, 6 * scale - 1, 1);
    await commit(b, [2, 2, 1, 1], [5, 5, 1, 1]);
    expect(sharing.problems()).toEqual([]);
    // The usual slip: the older buffer was not brought up to date.
    a.put(2 * scale, 2 * scale, 2);
    await commit(a, [2, 2, 1, 1]);
    const area = { x: 6 * scale - 1, y: 6 * scale - 1, width: 1, height: 1 };
    expect(sharing.problems()).toMatchObject([{ kind: "undeclared-damage", area }]);
  },
);

describe("a client that keeps allocating", () => {
  test("is reported if it takes a new buffer for each frame", async ({ view, sharing }) => {
    const { buffer, commit } = await writer(view);
    for (let frame = 0; frame < 20; frame++) {
      const next = buffer();
      await commit(next);
      next.destroy();
    }
    expect(sharing.problems()).toMatchObject([
      { kind: "keeps-allocating", message: expect.stringContaining("17 new 16x16 buffers") },
    ]);
  });

  test.for([true, false])(
    "is reported for resizes only if it leaks (%s)",
    async (leaks, { view, sharing }) => {
      const { buffer, commit } = await writer(view);
      for (let size = 1; size <= 30; size++) {
        const next = buffer(size);
        await commit(next);
        if (!leaks) next.destroy();
      }
      expect(kinds(sharing)).toEqual(leaks ? ["keeps-allocating"] : []);
    },
  );
});

test("a buffer too large to copy is reported as unchecked", async ({ view, sharing }) => {
  const { buffer, commit } = await writer(view);
  await commit(buffer(12_000));
  expect([kinds(sharing), sharing.frames]).toEqual([["unchecked"], 0]);
});

describe("it stays quiet on", () => {
  test.for(["direct", "readback"])(
    "a page that uses %s",
    async (transport, { ui, view, faults, sharing }) => {
      const page = await view.load(SOLID, { transport, props: { animate: true } });
      const animate = async () => {
        for (let frame = 0; frame < 20; frame++) {
          await page.call("fill", [frame, 0, 0, 255]);
          await ui.clock.step();
        }
      };
      await animate();
      await faults.resizeStorm(view, { count: 30 });
      await animate();
      expect(sharing.problems()).toEqual([]);
      expect(sharing.frames).toBeGreaterThan(40);
    },
  );

  test.for([
    ["weston-simple-shm"],
    ["weston-simple-damage"],
    ["weston-simple-damage", "--use-damage-buffer", "--scale=2", "--transform=90"],
    ["foot", "--config=/dev/null", "sh", "-c", "while echo $((i += 1)); do sleep 0.02; done"],
  ])("%s (%#)", async ([command, ...args], { ui, view, sharing }) => {
    await (await view.run(command, args)).firstFrame();
    while (sharing.frames < 80) await ui.clock.step();
    expect(sharing.problems()).toEqual([]);
  });
});
