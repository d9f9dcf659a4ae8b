// Sends random requests of every advertised protocol, mixed with random input, to a client's real windows.

import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { system } from "../../../src/system/system.js";
import {
  CLASSES,
  ExtImageCopyCaptureManagerV1,
  ExtOutputImageCaptureSourceManagerV1,
  WlOutput,
  WlSeat,
  WlSubcompositor,
  WpViewporter,
  ZwlrScreencopyManagerV1,
} from "../../../src/wayland/generated/client.js";
import { WlShmFormat } from "../../../src/wayland/generated/enums.js";
import { INTERFACE_TABLE } from "../../../src/wayland/generated/interfaces.js";
import { inputOf, stageOf } from "../../support/cores.js";
import { ShellClient, startShell } from "../../support/shell-client.js";

const { FUZZ_SEED = 20261221, FUZZ_RUNS = 150 } = process.env;

// Mostly values that are valid somewhere, or a sequence would end at its first request.
const NUMBERS = [
  0, 0, 1, 1, 1, 2, 2, 3, 4, 4, 8, 8, 16, 16, 40, 64, 100, 5000, -1, -30, 0x7fffffff, -0x80000000,
];
const STRINGS = ["", "text/plain", "text/plain;charset=utf-8", "é".repeat(900)];

const choices = fc.array(fc.noBias(fc.nat(9999)), { minLength: 9, maxLength: 9 });
const sequence = fc.array(choices, { minLength: 40, maxLength: 120 });

/** A client with a window, a subsurface, a popup and every global, so that requests have something to act on. */
async function populate(socket) {
  const client = await ShellClient.at(socket);
  const objects = [];
  const { connection } = client;
  const adopt = connection.adopt.bind(connection);
  connection.adopt = (...args) => objects[objects.push(adopt(...args)) - 1];
  for (const global of connection.globals.values()) {
    connection.bindGlobal(CLASSES[INTERFACE_TABLE.findIndex(([name]) => name === global.interface)], global);
  }
  const seat = client.bind(WlSeat);
  const serials = [0];
  const remember = (serial) => serials.push(serial);
  seat.getPointer().listen({ enter: remember, button: remember });
  seat.getKeyboard().listen({ enter: remember, key: remember });
  seat.getTouch().listen({ down: remember });
  const window = await client.window(0xff336699);
  const child = client.compositor.createSurface();
  client.bind(WlSubcompositor).getSubsurface(child, window.surface);
  client.bind(WpViewporter).getViewport(child);
  client.draw(child, client.buffer(16, 16, 0x80804000));
  await (await client.popup(window).commit()).draw(0xffffffff);
  for (let spare = 0; spare < 3; spare++) client.compositor.createSurface();
  await window.commit();
  // Chance alone would hardly make a video buffer, or a capture that waits.
  const memory = system().createSealedMemory("fuzz", 8192);
  client.draw(child, client.shm.createPool(memory, 8192).createBuffer(0, 17, 15, 18, WlShmFormat.nv12));
  system().close(memory);
  const [output, target] = [client.bind(WlOutput), client.buffer(40, 16, 0)];
  const copier = client.bind(ZwlrScreencopyManagerV1);
  for (const cursor of [0, 1, 1])
    copier.captureOutputRegion(cursor, output, 0, 0, 40, 16).copyWithDamage(target);
  const source = client.bind(ExtOutputImageCaptureSourceManagerV1).createSource(output);
  const cursors = client
    .bind(ExtImageCopyCaptureManagerV1)
    .createPointerCursorSession(source, seat.getPointer());
  cursors.getCaptureSession().createFrame().attachBuffer(target);
  return { client, objects, serials };
}

function sendRequest({ client: { connection }, objects, serials }, numbers) {
  const pick = (list) => list[numbers.pop() % list.length];
  const usable = objects.filter((object) => object.alive && object.interface.requests.length > 0);
  const target = pick(usable);
  if (!target) return;
  const message = pick(target.interface.requests);
  const fds = [];
  const values = [...message.letters].map((letter, index) => {
    const type = CLASSES[message.types[index]];
    if (letter === "n") return 0;
    if (letter === "s") return pick(STRINGS);
    if (letter === "h") return fds[fds.push(system().createSealedMemory("fuzz", 8192)) - 1];
    if (letter === "o")
      return (
        pick([...objects.filter((each) => each.alive && each instanceof (type ?? Object)), undefined])
          ?.handle ?? 0
      );
    return letter === "u" && numbers.at(-1) % 3 === 0 ? pick(serials.slice(-2)) : pick(NUMBERS);
  });
  const opcode = target.interface.requests.indexOf(message);
  const created = message.types[message.letters.indexOf("n")];
  try {
    if (created === undefined) connection.native.send(target.handle, opcode, ...values);
    else {
      const handle = connection.native.create(target.handle, opcode, created, target.version, ...values);
      connection.adopt(CLASSES[created], handle, target.version);
    }
    if (message.destructor) target.dispose();
  } catch (error) {
    // No object of the kind that the request needs exists.
    if (!error.message.includes("destroyed object")) throw error;
  }
  for (const fd of fds) system().close(fd);
}

async function act({ view, window }, [kind, x, y]) {
  const input = inputOf(window);
  const actions = [
    () => input.pointerMotion(x % 200, y % 100),
    () => input.pointerButton(0x110, x % 2 === 0),
    () => input.key(30, x % 2 === 0),
    () => input.touchDown(x % 2, x % 200, y % 100),
    () => input.touchUp(x % 2),
    () => view.setBounds({ width: 100 + (x % 100), height: 50 + (y % 50) }),
    () => window.screenshot(),
  ];
  await actions[kind % actions.length]();
}

test("no sequence of requests faults the compositor or leaks", {
  timeout: 100_000 + 2000 * FUZZ_RUNS,
}, async () => {
  const started = await startShell();
  const { ui, app, window } = started;
  const faults = [];
  stageOf(ui).compositor.server.onInternalError.add((error) => faults.push(error));
  const held = () => ({
    clients: [...stageOf(ui).compositor.server.clients].length,
    descriptors: readdirSync("/proc/self/fd").length,
    mappings: readFileSync("/proc/self/maps", "utf8").match(/memfd:(fuzz|test-buffer)/g)?.length ?? 0,
  });
  // The first keyboard makes the keymap, which stays.
  (await populate(app.socket)).client.connection.close();
  await expect.poll(() => held().clients).toBe(1);
  const before = held();

  let accepted = 0;
  await fc.assert(
    fc.asyncProperty(sequence, async (steps) => {
      let fuzzed = await populate(app.socket);
      for (const step of steps) {
        if (step[8] % 4 === 0) await act(started, step);
        else sendRequest(fuzzed, step.slice(0, 8));
        if (await fuzzed.client.error()) {
          fuzzed.client.connection.close();
          fuzzed = await populate(app.socket);
        } else accepted++;
      }
      await window.screenshot();
      fuzzed.client.connection.close();
      expect(faults.splice(0)).toEqual([]);
    }),
    { seed: Number(FUZZ_SEED), numRuns: Number(FUZZ_RUNS), endOnFailure: true },
  );
  expect(accepted).toBeGreaterThan(30 * FUZZ_RUNS);
  await expect.poll(held).toEqual(before);
  expect(faults).toEqual([]);
  expect(await started.client.error()).toBeUndefined();
});
