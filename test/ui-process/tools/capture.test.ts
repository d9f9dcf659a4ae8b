import { closeSync, ftruncateSync, openSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import {
  ExtImageCopyCaptureManagerV1,
  ExtOutputImageCaptureSourceManagerV1,
  WlOutput,
  ZwlrScreencopyManagerV1,
} from "../../../src/wayland/generated/client.js";
import { temporaryFolder } from "../../support/folder.js";
import { startView } from "../../support/ui.js";
import { grim, logOf, programIn, toolIn, virtualPointer } from "./program-client.js";

const [RED, GREEN, BLUE, BLACK] = [0xffff0000, 0xff00ff00, 0xff0000ff, 0xff000000];
const SIZE = { width: 100, height: 60 };

async function start(options) {
  const { view } = await startView({ ...SIZE, ...options });
  const own = await programIn(view, RED);
  const tool = await toolIn(own.app);
  const output = tool.bind(WlOutput);
  const source = tool.bind(ExtOutputImageCaptureSourceManagerV1).createSource(output);
  const [wlr, ext] = [tool.bind(ZwlrScreencopyManagerV1), tool.bind(ExtImageCopyCaptureManagerV1)];
  /** Makes a 5x4 patch of the window green, and damages no more. */
  const patch = async () => {
    const inside = (x, y) => x >= 10 && x < 15 && y >= 20 && y < 24;
    own.surface.attach(
      own.client.buffer(100, 60, (x, y) => (inside(x, y) ? GREEN : RED)),
      0,
      0,
    );
    own.surface.damage(10, 20, 5, 4);
    own.surface.commit();
    await own.client.roundtrip();
  };
  return { view, own, tool, output, source, wlr, ext, patch };
}

/** A buffer to capture into, whose `at` reads a pixel. */
function targetOf(tool, { width, height } = SIZE) {
  const memory = new SharedMemory("test-buffer", 4 * width * height);
  const buffer = tool.shm
    .createPool(memory.fd, 4 * width * height)
    .createBuffer(0, width, height, 4 * width, 0);
  tool.connection.onLost.add(() => memory.close());
  return Object.assign(buffer, { at: (x, y) => new Uint32Array(memory.mapping.bytes())[y * width + x] });
}

/** The damage that a frame's log holds once it is ready, or else its failure. */
async function outcomeOf(log) {
  await expect.poll(() => log.at(-1)).toMatch(/^(ready|failed)/);
  return log.filter((event) => /^(damage|failed)/.test(event));
}

function wlrCopy({ wlr, output }, buffer, request = "copyWithDamage", cursor = 0) {
  const frame = wlr.captureOutput(cursor, output);
  const log = logOf(frame);
  frame[request](buffer);
  return Object.assign(log, { frame });
}

function extCopy(session, buffer) {
  session.frame?.destroy();
  session.frame = session.createFrame();
  const log = logOf(session.frame);
  session.frame.attachBuffer(buffer);
  session.frame.capture();
  return log;
}

test.each([
  ["software", 1],
  ["software", 2],
  ["gles", 1],
])("grim gets what a screenshot does, under the %s renderer at scale %d", async (renderer, scale) => {
  const { view, own } = await start({ renderer, scale });
  await own.window.draw((x, y) => BLACK + (x << 16) + (y << 8));
  const shown = await view.screenshot();
  const whole = await grim(own.app);
  expect([whole.width, whole.height, Buffer.compare(whole.data, shown.data)]).toEqual([
    100 * scale,
    60 * scale,
    0,
  ]);
  expect((await grim(own.app, "-g", "10,20 8x6")).pixel(0, 0)).toEqual(shown.pixel(10 * scale, 20 * scale));
});

test("a capture is the same however the view is turned, faded or hidden", async () => {
  const { view, own } = await start();
  const plain = await grim(own.app);
  view.transform = { rotate: 30 };
  view.opacity = 0.5;
  expect((await view.window.screenshot()).pixel(50, 30)).not.toEqual(plain.pixel(50, 30));
  expect(Buffer.compare((await grim(own.app)).data, plain.data)).toBe(0);
  view.visible = false;
  expect(Buffer.compare((await grim(own.app)).data, plain.data)).toBe(0);
});

describe.each(["wlr", "ext"])("%s", (protocol) => {
  async function startCopying(cursor = 0) {
    const started = await start();
    const session = protocol === "ext" && started.ext.createSession(started.source, cursor);
    const copy = (buffer) =>
      session ? extCopy(session, buffer) : wlrCopy(started, buffer, undefined, cursor);
    return { ...started, copy, buffer: targetOf(started.tool) };
  }

  test("a copy waits for a change, and names what changed", async () => {
    const { tool, copy, buffer, patch } = await startCopying();
    expect([await outcomeOf(copy(buffer)), buffer.at(10, 20)]).toEqual([["damage 0 0 100 60"], RED]);
    const other = targetOf(tool);
    const waiting = copy(other);
    await tool.roundtrip();
    await patch();
    expect(await outcomeOf(waiting)).toEqual(["damage 10 20 5 4"]);
    expect([other.at(10, 20), other.at(99, 59), buffer.at(10, 20)]).toEqual([GREEN, RED, RED]);
  });

  test("a copy that waits fails when the view is resized, or its buffer is destroyed", async () => {
    const { view, tool, copy, buffer, patch } = await startCopying();
    await outcomeOf(copy(buffer));
    const gone = targetOf(tool);
    const orphan = copy(gone);
    gone.destroy();
    await tool.roundtrip();
    await patch();
    expect(await outcomeOf(orphan)).toEqual([protocol === "ext" ? "failed 0" : "failed"]);
    await outcomeOf(copy(buffer));
    const waiting = copy(buffer);
    await tool.roundtrip();
    view.setBounds({ x: 0, y: 0, width: 50, height: 40 });
    expect(await outcomeOf(waiting)).toEqual([protocol === "ext" ? "failed 1" : "failed"]);
    expect(await outcomeOf(copy(targetOf(tool, { width: 50, height: 40 })))).toEqual(["damage 0 0 50 40"]);
  });

  test.each([0, 1])("the cursor is painted only if asked for: %d", async (cursor) => {
    const { view, own, copy, buffer } = await startCopying(cursor);
    await view.mouse.move(30, 30);
    await setCursor(own);
    await outcomeOf(copy(buffer));
    expect([buffer.at(28, 27), buffer.at(27, 27)]).toEqual([cursor ? BLUE : RED, RED]);
  });

  test("a file that is cut short under a copy costs only its own client", async () => {
    const { own, tool, copy } = await startCopying();
    const fd = openSync(join(temporaryFolder(), "pool"), "w+");
    ftruncateSync(fd, 24_000);
    const buffer = tool.shm.createPool(fd, 24_000).createBuffer(0, 100, 60, 400, 1);
    await tool.roundtrip();
    ftruncateSync(fd, 0);
    closeSync(fd);
    copy(buffer);
    await expect.poll(async () => (await tool.error())?.message).toContain("too short");
    expect((await grim(own.app)).pixel(0, 0)).toEqual([255, 0, 0, 255]);
  });
});

/** An 8x6 blue cursor, whose hotspot is at (2, 3). */
async function setCursor({ client, seat }) {
  const surface = client.compositor.createSurface();
  const pointer = seat.getPointer();
  const serial = await new Promise((enter) => pointer.listen({ enter }));
  pointer.setCursor(serial, surface, 2, 3);
  client.draw(surface, client.buffer(8, 6, BLUE));
  await client.roundtrip();
}

test("wlr's plain copy does not wait, and a region is cut off at the output's edge", async () => {
  const started = await start();
  const { tool, wlr, output, patch } = started;
  await patch();
  const buffer = targetOf(tool);
  for (let count = 0; count < 2; count++)
    expect(await outcomeOf(wlrCopy(started, buffer, "copy"))).toEqual([]);
  const frame = wlr.captureOutputRegion(0, output, 10, 20, 500, 4);
  const [log, part] = [logOf(frame), targetOf(tool, { width: 90, height: 4 })];
  frame.copy(part);
  await outcomeOf(log);
  expect([log[0], part.at(4, 3), part.at(5, 3)]).toEqual(["buffer 1 90 4 360", GREEN, RED]);
  expect(await outcomeOf(logOf(wlr.captureOutputRegion(0, output, 100, 0, 5, 5)))).toEqual(["failed"]);
});

test("a session is told each new size, and its frame outlives it", async () => {
  const { view, tool, ext, source } = await start();
  const session = ext.createSession(source, 0);
  const log = logOf(session);
  await tool.roundtrip();
  view.setBounds({ x: 0, y: 0, width: 50, height: 40 });
  await tool.roundtrip();
  const batch = (size) => [`bufferSize ${size}`, "shmFormat 1", "shmFormat 0", "done"];
  expect(log).toEqual([...batch("100 60"), ...batch("50 40")]);
  const frame = extCopy(session, targetOf(tool, { width: 50, height: 40 }));
  session.destroy();
  expect(await outcomeOf(frame)).toEqual(["damage 0 0 50 40"]);
});

test("a cursor session follows the pointer, a tool's too, and gives its image", async () => {
  const { view, own, tool, ext, source } = await start();
  await view.mouse.move(30, 30);
  await setCursor(own);
  const cursor = ext.createPointerCursorSession(source, tool.seat.getPointer());
  const session = cursor.getCaptureSession();
  const [log, constraints, image] = [logOf(cursor), logOf(session), targetOf(tool, { width: 8, height: 6 })];
  await outcomeOf(extCopy(session, image));
  expect([constraints, image.at(7, 5)]).toEqual([["bufferSize 8 6", "shmFormat 0", "done"], BLUE]);
  await view.mouse.move(40, 30);
  await view.mouse.move(400, 30);
  await tool.roundtrip();
  expect(log.splice(0)).toEqual(["enter", "position 30 30", "hotspot 2 3", "position 40 30", "leave"]);

  const pointer = virtualPointer(tool);
  pointer.motionAbsolute(0, 50, 10, 100, 60);
  pointer.frame();
  await tool.roundtrip();
  expect(log.slice(0, 2)).toEqual(["enter", "position 50 10"]);
  const [plain, arrow] = [await grim(own.app), await grim(own.app, "-c")];
  expect([plain.pixel(52, 16), arrow.pixel(20, 16)]).toEqual(Array(2).fill([255, 0, 0, 255]));
  expect(arrow.pixel(52, 16)).not.toEqual(plain.pixel(52, 16));
});

test("each output is captured alone and at its own scale, until it is removed", async () => {
  const { view } = await startView(SIZE);
  const outputs = [
    { width: 60, height: 60 },
    { width: 40, height: 30, scale: 2 },
  ];
  const { app } = await programIn(view, RED, { outputs });
  const sizeAndColor = async ({ name }) => {
    const image = await grim(app, "-o", name);
    return [image.width, image.height, ...image.pixel(5, 5)];
  };
  expect(await sizeAndColor(app.outputs[0])).toEqual([60, 60, 255, 0, 0, 255]);
  expect(await sizeAndColor(app.outputs[1])).toEqual([80, 60, 0, 0, 0, 255]);

  const tool = await toolIn(app);
  const global = [...tool.connection.globals.values()].findLast((each) => each.interface === "wl_output");
  const output = tool.connection.bindGlobal(WlOutput, global);
  const [sources, ext] = [ExtOutputImageCaptureSourceManagerV1, ExtImageCopyCaptureManagerV1].map((type) =>
    tool.bind(type),
  );
  const [wlr, buffer] = [tool.bind(ZwlrScreencopyManagerV1), targetOf(tool, { width: 80, height: 60 })];
  const session = ext.createSession(sources.createSource(output), 0);
  const log = logOf(session);
  const copyBoth = () =>
    Promise.all([extCopy(session, buffer), wlrCopy({ wlr, output }, buffer)].map(outcomeOf));
  expect(await copyBoth()).toEqual([["damage 0 0 80 60"], ["damage 0 0 80 60"]]);
  const waiting = copyBoth();
  await tool.roundtrip();
  app.removeOutput(app.outputs[1].name);
  expect([await waiting, log.at(-1)]).toEqual([[["failed 2"], ["failed"]], "stopped"]);
  const late = ext.createSession(sources.createSource(output), 0);
  const lateLog = logOf(late);
  expect([await outcomeOf(extCopy(late, buffer)), lateLog]).toEqual([["failed 2"], ["stopped"]]);
});

const newFrame = ({ ext, source }) => ext.createSession(source, 0).createFrame();
const twice = (act) => [act(), act()];
const FRAME = "ext_image_copy_capture_frame_v1";

test.each([
  ["a second copy", "zwlr_screencopy_frame_v1", 0, (s) => wlrCopy(s, s.buffer).frame.copy(s.buffer)],
  ["another size", "zwlr_screencopy_frame_v1", 1, (s) => wlrCopy(s, s.tool.buffer(10, 10, 0))],
  ["an unknown option", "ext_image_copy_capture_manager_v1", 1, (s) => s.ext.createSession(s.source, 2)],
  ["no buffer", FRAME, 1, (s) => newFrame(s).capture()],
  ["negative damage", FRAME, 2, (s) => newFrame(s).damageBuffer(-1, 0, 1, 1)],
  [
    "a second capture",
    FRAME,
    3,
    (s) => {
      const session = s.ext.createSession(s.source, 0);
      extCopy(session, s.buffer);
      session.frame.capture();
    },
  ],
  [
    "a second frame",
    "ext_image_copy_capture_session_v1",
    1,
    (s) => {
      const session = s.ext.createSession(s.source, 0);
      twice(() => session.createFrame());
    },
  ],
  [
    "a cursor's second session",
    "ext_image_copy_capture_cursor_session_v1",
    1,
    (s) => {
      const cursor = s.ext.createPointerCursorSession(s.source, s.tool.seat.getPointer());
      twice(() => cursor.getCaptureSession());
    },
  ],
])("%s is a protocol error", async (_name, object, code, act) => {
  const started = await start();
  act({ ...started, buffer: targetOf(started.tool) });
  expect(await started.tool.error()).toMatchObject({ interface: object, code });
});

test("all of a view's connections share its 32 captures, and get them back", async () => {
  const { own, tool, ext, source } = await start({ failOnCrash: false });
  for (let count = 0; count < 32; count++) ext.createSession(source, 0);
  expect(await tool.error()).toBeUndefined();
  await expect(grim(own.app)).rejects.toThrow("at most 32 screen captures");
  tool.connection.close();
  expect((await grim(own.app)).pixel(0, 0)).toEqual([255, 0, 0, 255]);
});
