import { readFileSync, writeSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { SourceOutlet } from "../../../src/ui-process/compositor/source-outlet.js";
import { MullionEmbedderV1 } from "../../../src/wayland/generated/client.js";
import { MullionEmbedderV1Error } from "../../../src/wayland/generated/enums.js";
import { TestClient } from "../../support/client.js";
import { coreOf, stageOf } from "../../support/cores.js";
import { startView } from "../../support/ui.js";

const INVALID_TOKEN = { interface: "mullion_embedder_v1", code: MullionEmbedderV1Error.invalidToken };

async function connect(ui) {
  const client = await TestClient.connect(ui);
  const embedder = client.bind(MullionEmbedderV1);
  const grant = stageOf(ui).mullionViews.grant((other) => other === client.peer);
  onTestFinished(() => grant.close());
  const events = [];
  const claim = (token, surface = client.compositor.createSurface()) =>
    embedder.claimView(surface, token).listen({
      configure: (...values) => events.push(values),
      ping: (serial) => events.push(serial),
      close: () => events.push("close"),
    });
  return { client, embedder, grant, events, claim };
}

test("a stolen or invented token ends the thief alone, and stays good for its owner", async () => {
  const { ui, view } = await startView({ scale: 1.5 });
  const owner = await connect(ui);
  const issued = owner.grant.issueClaim();
  issued.configure(coreOf(view).state);
  for (const token of [issued.token, "guess"]) {
    const thief = await connect(ui);
    thief.claim(token);
    expect(await thief.client.error()).toMatchObject(INVALID_TOKEN);
  }
  owner.claim(issued.token);
  expect(await owner.client.error()).toBeUndefined();
  expect(owner.events).toEqual([[64, 48, 96, 72, 180, 1]]);
});

test("a token is good once, even after its surface has left", async () => {
  const { client, grant, claim } = await connect((await startView()).ui);
  const { token } = grant.issueClaim();
  claim(token).destroy();
  claim(token);
  expect(await client.error()).toMatchObject(INVALID_TOKEN);
});

test("a claim that raced with the view's closing gets close, and no error", async () => {
  const { client, grant, claim, events } = await connect((await startView()).ui);
  const issued = grant.issueClaim();
  issued.close();
  claim(issued.token).pong(1);
  expect(await client.error()).toBeUndefined();
  expect(events).toEqual(["close"]);
});

test("a surface can be in one view at a time", async () => {
  const { client, grant, claim } = await connect((await startView()).ui);
  const surface = client.compositor.createSurface();
  claim(grant.issueClaim().token, surface).destroy();
  claim(grant.issueClaim().token, surface);
  expect(await client.error()).toBeUndefined();
  claim(grant.issueClaim().token, surface);
  expect(await client.error()).toMatchObject({ code: MullionEmbedderV1Error.role });
});

test("settling waits for the pong, or for the surface to go", async () => {
  const { client, grant, claim, events } = await connect((await startView()).ui);
  const issued = grant.issueClaim();
  const surface = client.compositor.createSurface();
  const view = claim(issued.token, surface);
  await client.roundtrip();
  let settled = 0;
  const settle = () => issued.settle(new AbortController().signal).then(() => settled++);
  const first = settle();
  view.pong(99);
  await client.roundtrip();
  expect(settled).toBe(0);
  view.pong(events[0]);
  await first;
  const second = settle();
  surface.destroy();
  await second;
  expect(issued.surface).toBeUndefined();
});

test("memory goes once, and only to the client that it was offered to", async () => {
  const { ui } = await startView();
  const [owner, other] = [await connect(ui), await connect(ui)];
  const memory = new SharedMemory("test", 2);
  new Uint8Array(memory.mapping.bytes()).set([7, 8]);
  const key = owner.grant.offerMemory(memory.fd, 2);
  memory.close();
  const open = ({ embedder }) =>
    new Promise((resolve) =>
      embedder.openMemory(key).listen({
        opened: (fd, high, low) => resolve([high, low, ...readFileSync(fd)]),
        failed: () => resolve("failed"),
      }),
    );
  expect([await open(other), await open(owner), await open(owner)]).toEqual([
    "failed",
    [0, 2, 7, 8],
    "failed",
  ]);
});

test("a client that reads nothing while 1,000 of its views close hears of each afterwards", async () => {
  const { ui } = await startView();
  const { client, grant, events, claim } = await connect(ui);
  const claims = Array.from({ length: 1000 }, () => grant.issueClaim());
  for (const [index, { token }] of claims.entries()) {
    claim(token);
    if (index % 100 === 99) await client.roundtrip();
  }
  for (const issued of claims) {
    issued.close();
    stageOf(ui).compositor.server.flush();
  }
  await expect.poll(() => events.length).toBe(1000);
  expect(await client.error()).toBeUndefined();
});

test("a client gets each of its own sources once, read-only, and one frame at a time", async () => {
  const { client, grant, claim } = await connect((await startView()).ui);
  const [issued, outlet, memory] = [grant.issueClaim(), new SourceOutlet(), new SharedMemory("test", 4)];
  onTestFinished(() => memory.close());
  issued.sources = [outlet];
  const view = claim(issued.token);
  const events = [];
  const [source] = [0, 0, 1].map((index, order) =>
    view.getSource(index).listen({
      memory(_slot, fd) {
        expect(() => writeSync(fd, "x")).toThrow("EBADF");
        events.push("memory");
      },
      frame: (serial) => events.push(serial),
      ended: () => events.push(`ended ${order}`),
    }),
  );
  await client.roundtrip();
  const pixels = { format: "argb8888", memory: memory.mapping, offset: 0, stride: 4 };
  const states = [];
  for (const answer of [1, 1]) {
    outlet.send({ width: 1, height: 1 }, pixels, memory.fd);
    source.done(answer);
    await client.roundtrip();
    states.push(outlet.busy);
  }
  expect([events, states]).toEqual([
    ["ended 1", "ended 2", "memory", 1, 2],
    [false, true],
  ]);
});
