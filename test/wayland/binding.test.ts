import { fstatSync, readdirSync, readFileSync } from "node:fs";
import { Socket } from "node:net";
import { afterEach, beforeEach, expect, test } from "vitest";
import { BUDGET, Budget } from "../../src/budget.js";
import { system } from "../../src/system/system.js";
import { ClientConnection } from "../../src/wayland/client-connection.js";
import * as client from "../../src/wayland/generated/client.js";
import * as served from "../../src/wayland/generated/server.js";
import { ProtocolError } from "../../src/wayland/resource.js";
import { WaylandServer } from "../../src/wayland/server.js";

let server;
let connections;

beforeEach(() => {
  server = new WaylandServer();
  connections = [];
});

afterEach(() => {
  for (const connection of connections) connection.close();
  server.close();
});

async function connect(budget = new Budget()) {
  const [ours, theirs] = system().socketPair();
  const peer = server.addClient(ours, budget);
  const connection = new ClientConnection(theirs);
  connections.push(connection);
  await connection.roundtrip();
  return { connection, peer };
}

test("strings, arrays, fixed-point numbers, objects and descriptors arrive as sent", async () => {
  let surface;
  server.addGlobal(served.WlCompositor, (compositor) =>
    compositor.implement({ createSurface: (created) => (surface = created) }),
  );
  server.addGlobal(served.WlSeat, (seat) => {
    seat.sendName("sæt ✓");
    seat.implement({
      getPointer: (pointer) => pointer.sendEnter(0xfffffffe, surface, -1.5, 2.25),
      getKeyboard(keyboard) {
        const fd = system().createConstantMemory("test", Buffer.from("keymap"));
        keyboard.sendKeymap(1, fd, 6);
        system().close(fd);
        keyboard.sendEnter(1, surface, new Uint32Array([9, 30, 31]).subarray(1));
        keyboard.sendEnter(2, surface, new Uint32Array(0));
      },
    });
  });
  const { connection } = await connect();
  const seen = [];
  const own = connection.bind(client.WlCompositor).createSurface();
  const seat = connection.bind(client.WlSeat).listen({ name: (name) => seen.push(name) });
  seat.getPointer().listen({ enter: (serial, entered, x, y) => seen.push([serial, entered === own, x, y]) });
  seat.getKeyboard().listen({
    keymap: (_format, fd) => seen.push(readFileSync(fd, "utf8")),
    enter: (_serial, _surface, keys) => seen.push([...new Uint32Array(keys.buffer)]),
  });
  await connection.roundtrip();
  expect(seen).toEqual(["sæt ✓", [0xfffffffe, true, -1.5, 2.25], "keymap", [30, 31], []]);
});

test("an event newer than the bound version is not sent, and a newer request throws", async () => {
  server.addGlobal(served.WlSeat, (seat) => {
    seat.sendName("seat");
    seat.sendCapabilities(3);
  });
  const { connection } = await connect();
  const seen = [];
  const seat = connection
    .bind(client.WlSeat, 1)
    .listen({ name: (name) => seen.push(name), capabilities: (bits) => seen.push(bits) });
  await connection.roundtrip();
  expect(seen).toEqual([3]);
  expect(() => seat.release()).toThrow("wl_seat.release needs version 5");
});

test("an object that an event creates takes events and requests", async () => {
  const accepted = [];
  server.addGlobal(served.WlSeat, () => {});
  server.addGlobal(served.WlDataDeviceManager, (manager) =>
    manager.implement({
      getDataDevice(device) {
        const offer = device.client.createResource(served.WlDataOffer, device.version);
        offer.implement({ accept: (_serial, type) => accepted.push(type) });
        device.sendDataOffer(offer);
        offer.sendOffer("text/plain");
      },
    }),
  );
  const { connection } = await connect();
  connection
    .bind(client.WlDataDeviceManager)
    .getDataDevice(connection.bind(client.WlSeat))
    .listen({
      dataOffer: (offer) =>
        offer.listen({
          offer(type) {
            offer.accept(1, type);
            offer.accept(2, null);
          },
        }),
    });
  await expect.poll(() => accepted).toEqual(["text/plain", null]);
});

test("resources are disposed of once, by request or with their client", async () => {
  const disposed = [];
  let count = 0;
  server.addGlobal(served.WlCompositor, (compositor) =>
    compositor.implement({
      createRegion(region) {
        const number = ++count;
        region.onDispose(() => disposed.push(number));
      },
    }),
  );
  const { connection, peer } = await connect();
  const compositor = connection.bind(client.WlCompositor);
  compositor.createRegion().destroy();
  compositor.createRegion();
  await connection.roundtrip();
  expect(disposed).toEqual([1]);
  connection.close();
  await expect.poll(() => peer.connected).toBe(false);
  expect(disposed).toEqual([1, 2]);
});

test.each([
  ["a protocol error", (shm) => new ProtocolError(shm, 2, "bad pool"), { interface: "wl_shm", code: 2 }],
  ["any other exception", () => new TypeError("bad pool"), { interface: "wl_display", code: 3 }],
])("%s in a handler disconnects that client alone, and leaks no descriptor", async (_name, make, sent) => {
  let calls = 0;
  server.addGlobal(served.WlShm, (shm) =>
    shm.implement({
      createPool(_pool, fd) {
        calls++;
        expect(fstatSync(fd).size).toBe(64);
        throw make(shm);
      },
    }),
  );
  const neighbour = await connect();
  const before = readdirSync("/proc/self/fd").length;
  const { connection, peer } = await connect();
  const shm = connection.bind(client.WlShm);
  const fd = system().createSealedMemory("test", 64);
  for (let i = 0; i < 5; i++) shm.createPool(fd, 64);
  system().close(fd);
  await expect(connection.roundtrip()).rejects.toMatchObject({
    ...sent,
    message: expect.stringMatching("bad pool"),
  });
  connection.close();
  await neighbour.connection.roundtrip();
  expect(calls).toBe(1);
  expect(peer.error).toContain("bad pool");
  expect(readdirSync("/proc/self/fd").length).toBe(before);
});

test("clients that share a budget cannot pass it together, and give it back", async () => {
  server.addGlobal(served.WlCompositor, () => {});
  const budget = new Budget();
  const elsewhere = BUDGET.objects - 100;
  budget.countObjects(elsewhere);
  const [first, second] = [await connect(budget), await connect(budget)];
  const compositor = first.connection.bind(client.WlCompositor);
  for (let i = 0; i < 99; i++) compositor.createRegion();
  await first.connection.roundtrip();
  second.connection.bind(client.WlCompositor);
  await expect(second.connection.roundtrip()).rejects.toThrow(`at most ${BUDGET.objects} objects`);
  first.connection.close();
  await expect.poll(() => budget.objects[0]).toBe(elsewhere);
});

/** A client with one keyboard, which hears nothing until the test awaits something. */
async function connectKeyboard() {
  let keyboard;
  server.addGlobal(served.WlSeat, (seat) =>
    seat.implement({ getKeyboard: (created) => (keyboard = created) }),
  );
  const { connection, peer } = await connect();
  const heard = [];
  const proxy = connection.bind(client.WlSeat).getKeyboard();
  proxy.listen({
    repeatInfo: (rate) => heard.push(rate),
    keymap: (_format, fd) => heard.push(fstatSync(fd).size),
  });
  await connection.roundtrip();
  return { connection, peer, keyboard, proxy, heard };
}

test("events for a client that is not reading wait, in order and with their descriptors", async () => {
  const { connection, peer, keyboard, heard } = await connectKeyboard();
  const sent = Array.from({ length: 5000 }, (_, index) => index + 1);
  for (const number of sent) {
    if (number % 100 > 0) keyboard.sendRepeatInfo(number, 0);
    else {
      const fd = system().createSealedMemory("test", number);
      keyboard.sendKeymap(1, fd, number);
      system().close(fd);
    }
    server.flush();
  }
  keyboard.dispose();
  await expect.poll(() => heard.length).toBe(sent.length);
  expect(heard).toEqual(sent);
  await connection.roundtrip();
  expect([keyboard.id, peer.budget.used.heapBytes, peer.budget.used.descriptors]).toEqual([0, 0, 0]);
});

test("a client that leaves more events unread than its budget holds is disconnected", async () => {
  const { peer, keyboard } = await connectKeyboard();
  peer.budget.take("heapBytes", BUDGET.heapBytes - 100_000);
  for (let count = 0; count < 20_000; count++) keyboard.sendRepeatInfo(count, 0);
  server.flush();
  expect(peer.error).toMatch(/bytes of the UI process's memory/);
  expect(peer.budget.left("heapBytes")).toBe(100_000);
});

test("a client that has had its share of the loop goes unread for a while, and nobody else does", async () => {
  const [greedy, neighbour] = [await connect(), await connect()];
  while (greedy.peer.budget.spend(1) < 1500);
  await greedy.connection.roundtrip();
  const order = [];
  const answered = greedy.connection.roundtrip().then(() => order.push("greedy"));
  for (let count = 0; count < 5; count++) await neighbour.connection.roundtrip();
  order.push("neighbour");
  await answered;
  expect(order).toEqual(["neighbour", "greedy"]);
});

test("a client whose requests would hold the loop for seconds is disconnected", async () => {
  let handled = 0;
  const threadTime = () => Number.parseInt(readFileSync("/proc/thread-self/schedstat", "latin1"), 10);
  const createRegion = () => {
    handled++;
    for (const start = threadTime(); threadTime() - start < 4e6; );
  };
  server.addGlobal(served.WlCompositor, (compositor) => compositor.implement({ createRegion }));
  const { connection } = await connect();
  const compositor = connection.bind(client.WlCompositor);
  await connection.roundtrip();
  for (let count = 0; count < 340; count++) compositor.createRegion();
  await expect(connection.roundtrip()).rejects.toThrow("at most 1000 ms at a stretch");
  expect(handled).toBeLessThan(340);
});

test("a client that never uses an id again pays for libwayland's table of them", async () => {
  const budget = new Budget();
  budget.take("heapBytes", BUDGET.heapBytes - 200_000);
  const [ours, theirs] = system().socketPair();
  const peer = server.addClient(ours, budget);
  const socket = new Socket({ fd: theirs }).on("error", () => {}).resume();
  const syncs = Array.from({ length: 20_000 }, (_, index) => [1, 12 << 16, 2 + index]);
  socket.write(new Uint8Array(Uint32Array.from(syncs.flat()).buffer));
  await expect.poll(() => peer.error).toMatch(/bytes of the UI process's memory/);
  await expect.poll(() => budget.left("heapBytes")).toBe(200_000);
});
