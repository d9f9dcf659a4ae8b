import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { probeWebProcesses } from "../../../src/ui-process/processes/probe.js";
import { coreOf } from "../../support/cores.js";
import { isRunning } from "../../support/processes.js";
import { RED, SOLID, writeFiles, writeScene } from "../../support/scenes.js";
import { startUI, startView } from "../../support/ui.js";

const software = (variables) => ({ device: "software", env: { ...process.env, ...variables } });
const preloading = (source) =>
  software({ NODE_OPTIONS: `--require "${writeFiles({ "early.cjs": source })}"` });
const children = () => readFileSync(`/proc/self/task/${process.pid}/children`, "latin1").match(/\d+/g) ?? [];

test("a driver without imports gets readback, with the reason, and forcing direct is an error", async () => {
  const ui = await startUI(software({ MESA_EXTENSION_OVERRIDE: "-GL_EXT_memory_object_fd" }));
  const reason = "the driver lacks GL_EXT_memory_object_fd";
  const web = await ui.spawnWebProcess();
  expect(web.transport).toBe("readback");
  expect(web.passedOver).toEqual([
    { transport: "dmabuf", reason: 'the device is set to "software"' },
    { transport: "direct", reason },
  ]);
  await expect(ui.spawnWebProcess({ transport: "direct" })).rejects.toMatchObject({
    code: "ERR_TRANSPORT",
    message: expect.stringContaining(reason),
  });
  const { driver, transports } = await probeWebProcesses(coreOf(ui).webProcesses);
  expect(driver.renderer).toMatch(/llvmpipe/);
  expect(transports.map(({ obstacle }) => obstacle)).toEqual([web.passedOver[0].reason, reason, undefined]);
});

test("a crash in one transport's check leads to the next", async () => {
  // Only `direct` reopens its memory.
  const { view } = await startView(
    preloading(`const fs = require("node:fs"), { openSync } = fs;
      fs.openSync = (path, ...rest) =>
        String(path).startsWith("/proc/self/fd/") ? process.kill(process.pid, "SIGKILL") : openSync(path, ...rest);`),
  );
  const page = await view.load(SOLID);
  expect(page.process.transport).toBe("readback");
  expect(page.process.passedOver[1].reason).toBe(
    "the driver crashed in the start-up check (killed by SIGKILL)",
  );
  expect((await view.screenshot()).pixel(0, 0)).toEqual(RED);
});

test("a process that dies at once is reported with its status and its last words", async () => {
  const ui = await startUI(preloading('console.error("(a test of an early exit)"); process.exit(3);'));
  await expect(ui.spawnWebProcess()).rejects.toMatchObject({
    code: "ERR_PROCESS_EXITED",
    message: expect.stringMatching(/exited with status 3.*\n\(a test of an early exit\)/),
  });
});

test("one that never connects is named when the wait is given up, and ended", async () => {
  const before = children();
  const ui = await startUI(preloading('process.kill(process.pid, "SIGSTOP");'));
  const giveUp = new AbortController();
  const outcome = ui.spawnWebProcess({ signal: giveUp.signal }).catch(({ message }) => message);
  const states = () => children().map((pid) => readFileSync(`/proc/${pid}/stat`, "latin1"));
  await expect.poll(() => states().join()).toMatch(/\) T /);
  giveUp.abort();
  expect(await outcome).toMatch(/has not connected and is stopped/);
  await expect.poll(children).toEqual(before);
});

test("bad options are refused before anything starts", async () => {
  const { ui, view } = await startView();
  await expect(ui.spawnWebProcess({ transport: "pigeon" })).rejects.toThrow(/transport must be one of/);
  await expect(ui.spawnWebProcess({ sandbox: "yes" })).rejects.toThrow(/sandbox must be/);
  await expect(ui.spawnWebProcess({ sandbox: { read: ["no/such"] } })).rejects.toThrow(/does not exist/);
  await expect(view.load(SOLID, { restart: { limit: -1 } })).rejects.toThrow(/restart.limit must be/);
  await expect(view.load(SOLID, { process: {} })).rejects.toThrow(/process must be a WebProcess/);
});

test("a page inherits the environment, but for the way to the outer display", async () => {
  const outer = { DISPLAY: ":77", WAYLAND_DISPLAY: "outer", XDG_RUNTIME_DIR: "/nowhere" };
  const { view } = await startView(software({ ...outer, GREETING: "hello" }));
  const env = await (await view.load(writeScene("return { env: () => ({ ...process.env }) };"))).call("env");
  expect(env.GREETING).toBe("hello");
  expect(Object.keys(outer).filter((name) => name in env)).toEqual([]);
});

test("a warmed process goes to the next load, and ends with its page", async () => {
  const { ui, view } = await startView();
  const before = children();
  await ui.prewarm();
  const [warmed] = children().filter((pid) => !before.includes(pid));
  const { process } = await view.load(SOLID);
  expect(process.pid).toBe(Number(warmed));
  await Promise.all([once(process, "close"), view.close()]);
  expect(isRunning(process.pid)).toBe(false);
});

test("closing at any moment of a load rejects it and leaves nothing behind", async () => {
  const count = () => [children(), readdirSync("/proc/self/fd").length];
  const scene = writeScene("fill(1, 2, 3); page.postMessage(0); await new Promise(() => {});");
  const moments = [
    () => {},
    () => expect.poll(children).not.toEqual(start[0]),
    (view) => once(view, "message"),
  ];
  // Node opens a few descriptors of its own for its first child.
  const first = await startUI();
  await first.spawnWebProcess();
  await first.close();
  const start = count();
  for (const moment of moments) {
    for (const target of ["view", "ui"]) {
      const opened = await startView();
      const outcome = opened.view.load(scene).catch(({ code }) => code);
      await moment(opened.view);
      await Promise.all([opened[target].close(), opened[target].close()]);
      expect([await outcome, children()]).toEqual(["ERR_CLOSED", start[0]]);
      await opened.ui.close();
    }
  }
  await expect.poll(count).toEqual(start);
});
