import { spawn } from "node:child_process";
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { encodeMessage } from "../../../src/control-framing.js";
import { coreOf } from "../../support/cores.js";
import { isRunning } from "../../support/processes.js";
import { BLUE, GREEN, RED, SOLID, sharedStage, writeFiles, writeScene } from "../../support/scenes.js";

const stage = sharedStage();
const PLACEHOLDER = [0x2b, 0x2d, 0x33, 255];

/** A view whose page has a process of its own, beside one that must not be disturbed. */
async function withNeighbour(scene, options) {
  const { window, view, pixel } = await stage.open({ width: 400, height: 100 });
  const neighbour = await window.createView().load(SOLID, { process: stage.web });
  const page = await view.load(scene, options);
  const expectNeighbourWell = async () => {
    await neighbour.call("fill", GREEN);
    expect(await pixel(399, 0)).toEqual(GREEN);
  };
  return { view, page, pixel, expectNeighbourWell };
}

/** Runs a UI process of its own, from the built package. */
function runProgram(body) {
  const entry = new URL("../../../dist/index.js", import.meta.url);
  const program = writeFiles({
    "main.mjs": `import { UIProcess } from "${entry}";
      const ui = await UIProcess.start({ host: "headless" });
      const view = (await ui.createWindow({ width: 8, height: 8 })).createView();
      ${body}`,
  });
  const child = spawn(process.execPath, [program], { stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

describe("a crash", () => {
  test("has all of its reason shown in a narrow view", async () => {
    const { view } = await stage.open({ width: 400, height: 200 });
    (await view.load(SOLID)).process.kill("SIGKILL");
    await once(view, "crash");
    const rowsOfText = async () => {
      const { data, width } = await view.screenshot();
      const rows = new Set();
      for (let at = 0; at < data.length; at += 4) if (data[at] > 100) rows.add(Math.floor(at / 4 / width));
      return rows.size;
    };
    const wide = await rowsOfText();
    view.setBounds({ width: 80 });
    expect(await rowsOfText()).toBeGreaterThan(wide + 10);
  });

  test("is reported, shown and fails what waits, and a reload mends it", async () => {
    const { view, page, pixel, expectNeighbourWell } = await withNeighbour(SOLID, { props: { color: BLUE } });
    const waits = [page.call("never"), view.nextFrame()].map((wait) => wait.catch(({ code }) => code));
    page.process.kill("SIGKILL");
    expect(await once(view, "crash")).toEqual([
      { reason: "killed by SIGKILL", signal: "SIGKILL", code: undefined },
    ]);
    expect(await Promise.all(waits)).toEqual(["ERR_PROCESS_EXITED", "ERR_PROCESS_EXITED"]);
    await expect(page.call("times")).rejects.toThrow(/killed by SIGKILL/);
    expect(await pixel()).toEqual(PLACEHOLDER);
    const { data } = await view.screenshot();
    expect(data.filter((byte, index) => index % 4 === 0 && byte > 150).length).toBeGreaterThan(100);
    await stage.ui.clock.step();
    await expectNeighbourWell();
    await view.reload();
    expect(await pixel()).toEqual(BLUE);
  });

  test("restarts the page by policy, with its props, up to the limit", async () => {
    const { view, pixel } = await stage.open();
    let page = await view.load(SOLID, { props: { color: BLUE }, restart: { limit: 1, delay: 0 } });
    page.process.kill();
    [page] = await once(view, "load");
    expect(await pixel()).toEqual(BLUE);
    page.process.kill();
    await once(view, "crash");
    // A restart would have been under way by the time that another process has started.
    await (await stage.ui.spawnWebProcess()).close();
    expect([view.page, await pixel()]).toEqual([undefined, PLACEHOLDER]);
  });

  test("of a shared process restarts its pages in one new one, and closing it is no crash", async () => {
    const { window, view } = await stage.open();
    const views = [view, window.createView()];
    const process = await stage.ui.spawnWebProcess({ transport: "readback" });
    for (const each of views) await each.load(SOLID, { process, restart: { delay: 0 } });
    process.kill("SIGKILL");
    const [[first], [second]] = await Promise.all(views.map((each) => once(each, "load")));
    expect(first.process).toBe(second.process);
    expect(first.process.transport).toBe("readback");
    view.on("crash", () => expect.unreachable());
    await first.process.close();
    expect((await view.screenshot()).pixel(0, 0)).toEqual([0, 0, 0, 0]);
    await expect(view.reload()).rejects.toMatchObject({ code: "ERR_CLOSED" });
  });
});

describe("a process that does not answer", () => {
  test("is reported, named by a step, and can be ended", async () => {
    const { view, page, expectNeighbourWell } = await withNeighbour(SOLID, { unresponsiveAfter: 100 });
    const call = page.call("hang").catch(({ code }) => code);
    await once(page, "console");
    if (page.process.responsive) expect(await once(view, "unresponsive")).toEqual([page.process]);
    await expect(stage.ui.clock.step(1, { timeout: 50 })).rejects.toThrow(
      new RegExp(`solid.mjs.*web process ${page.process.pid} is unresponsive`),
    );
    await expectNeighbourWell();
    page.process.kill("SIGKILL");
    expect(await call).toBe("ERR_PROCESS_EXITED");
  });

  test("has its old frame stretched, and outlasts a storm of resizes", async () => {
    const { view, pixel } = await stage.open({ width: 200, height: 200 });
    view.setBounds({ width: 10, height: 10 });
    const page = await view.load(SOLID, { unresponsiveAfter: 50 });
    page.process.kill("SIGSTOP");
    for (let round = 0; round < 10_000; round++) {
      view.setBounds({ width: 20 + (round % 100), height: 20 });
      await (round % 100 === 0 ? setImmediate() : undefined);
    }
    view.setBounds({ width: 200, height: 200 });
    expect(await pixel(199, 199)).toEqual(RED);
    await expect.poll(() => page.process.responsive).toBe(false);
    page.process.kill("SIGCONT");
    await once(view, "responsive");
    await expect.poll(async () => (await page.call("sizes")).at(-1)).toEqual([200, 200]);
  });
});

test("a resize that arrives right behind a frame callback does not wipe that frame", async () => {
  const { window, view, load, pixel } = await stage.open();
  const page = await load(
    writeScene("fill(255, 0, 0); return { next: () => requestAnimationFrame(() => fill(0, 0, 255)) };"),
  );
  await page.call("next");
  page.process.kill("SIGSTOP");
  await expect.poll(() => coreOf(page.process).child.stopped).toBe(true);
  coreOf(window).sendFrame(stage.ui.clock.now(), 1000 / 60);
  view.setBounds({ width: 9, height: 9 });
  await setImmediate();
  page.process.kill("SIGCONT");
  await stage.ui.clock.step(0);
  expect(await pixel()).toEqual(BLUE);
});

describe("a misbehaving process", () => {
  const header = (clone, arrays) => new Uint8Array(Uint32Array.of(clone, arrays).buffer);

  test.each([
    [
      "bytes that are no message",
      5,
      Buffer.concat([header(4, 0), Buffer.from("junk")]),
      /malformed control message/,
    ],
    ["a huge length", 5, header(2 ** 31, 0), /malformed control message \(A message may hold/],
    ["a wrong field", 5, encodeMessage({ type: "console", level: "log", text: 7 }), /of no known kind/],
    ["an unasked answer", 5, encodeMessage({ type: "resolved", id: -1 }), /answers no request/],
    ["a bad Wayland request", 3, header(9999, 8 << 16), /protocol error|status 1/],
  ])("is ended for %s", async (_, fd, bytes, reason) => {
    const scene = writeScene(
      "return { write(fd, bytes) { writeSync(fd, bytes); for (;;); } };",
      'import { writeSync } from "node:fs";',
    );
    const { view, page, expectNeighbourWell } = await withNeighbour(scene);
    page.call("write", fd, bytes).catch(() => {});
    expect((await once(view, "crash"))[0].reason).toMatch(reason);
    await expectNeighbourWell();
  });

  test("that floods the console leaves its neighbour running", async () => {
    const scene = writeScene("return { flood() { for (let n = 0; ; n++) console.log(n); } };");
    const { page, expectNeighbourWell } = await withNeighbour(scene);
    let heard = 0;
    page.on("console", ({ text }) => text === String(heard) && heard++);
    page.call("flood").catch(() => {});
    await expect.poll(() => heard).toBeGreaterThan(2000);
    await expectNeighbourWell();
  });

  test("that floods an output which nobody reads cannot block the UI process", async () => {
    const scene = writeScene(
      `return { flood() {
        for (let round = 0; round < 40; round++) { writeSync(1, "x".repeat(60_000)); console.log("y".repeat(60_000)); }
      } };`,
      'import { writeSync } from "node:fs";',
    );
    const program = runProgram(`await (await view.load(${JSON.stringify(scene)})).call("flood");
      await ui.close();
      console.error("done");`);
    expect(String((await once(program.stderr, "data"))[0])).toBe("done\n");
    let printed = "";
    program.stdout.on("data", (chunk) => (printed += chunk));
    expect(await once(program, "close")).toEqual([0, null]);
    expect(printed.slice(-100)).toMatch(/bytes of output were dropped/);
  });

  test("gets an error, and is not ended, for a result that is too large", async () => {
    const page = await (await stage.open()).load(writeScene('return { text: (size) => "x".repeat(size) };'));
    await expect(page.call("text", 17 * 2 ** 20)).rejects.toMatchObject({ code: "ERR_LIMIT" });
    expect(await page.call("text", 2 ** 20)).toHaveLength(2 ** 20);
  });
});

describe("no child outlives", () => {
  test.each([false, true])(
    "a UI process that is killed, even while it hangs (sandbox: %s)",
    async (sandbox) => {
      const program =
        runProgram(`const page = await view.load(${JSON.stringify(SOLID)}, { sandbox: ${sandbox} });
      page.on("console", () => console.log(page.process.pid));
      page.call("hang");`);
      const pid = Number(String((await once(program.stdout, "data"))[0]));
      expect(isRunning(pid)).toBe(true);
      program.kill("SIGKILL");
      await expect.poll(() => isRunning(pid)).toBe(false);
    },
  );

  test("its page, nor does what the scene started", async () => {
    const { view } = await stage.open();
    const page = await view.load(
      writeScene(
        'return { start: () => spawn("sleep", ["600"], { stdio: "inherit" }).pid };',
        'import { spawn } from "node:child_process";',
      ),
    );
    const pid = await page.call("start");
    await view.close();
    expect(isRunning(page.process.pid)).toBe(false);
    await expect.poll(() => isRunning(pid)).toBe(false);
  });
});

test("100 pages across 10 processes all keep drawing", async () => {
  const window = await stage.ui.createWindow({ width: 100, height: 100 });
  onTestFinished(() => window.close());
  const processes = await Promise.all(
    Array.from({ length: 10 }, () => stage.ui.spawnWebProcess({ timeout: 80_000 })),
  );
  onTestFinished(() => Promise.all(processes.map((web) => web.close())));
  const scene = writeScene(`let frames = 0;
    requestAnimationFrame(function draw() { fill(page.props.index, frames++, 0); requestAnimationFrame(draw); });`);
  const views = Array.from({ length: 100 }, () => window.createView());
  await Promise.all(
    views.map((view, index) => view.load(scene, { process: processes[index % 10], props: { index } })),
  );
  await stage.ui.clock.step(5);
  const image = await window.screenshot();
  expect(views.map(({ bounds }) => image.pixel(bounds.x, bounds.y))).toEqual(
    views.map((_, index) => [index, 5, 0, 255]),
  );
});
