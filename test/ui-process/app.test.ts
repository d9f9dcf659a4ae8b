import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { TestClient } from "../support/client.js";
import { coreOf } from "../support/cores.js";
import { firstLine, isRunning } from "../support/processes.js";
import { startShell } from "../support/shell-client.js";
import { startView } from "../support/ui.js";

const RED = 0xffff0000;
const script = (view, source, options) => view.run("sh", ["-c", source], options);

test("a real program draws, and a signal is a crash", async () => {
  const { view } = await startView({ width: 250, height: 250 });
  const app = await view.run("weston-simple-shm");
  await app.firstFrame();
  expect(readFileSync(`/proc/${app.pid}/cmdline`, "utf8")).toBe("weston-simple-shm\0");
  expect((await view.screenshot()).pixel(2, 2)).toEqual([255, 255, 255, 255]);

  const crash = new Promise((resolve) => view.once("crash", resolve));
  expect(app.kill("SIGKILL")).toBe(true);
  expect(await app.exited).toEqual({ code: null, signal: "SIGKILL" });
  expect(await crash).toMatchObject({ reason: "killed by SIGKILL", signal: "SIGKILL" });
  expect(app.kill()).toBe(false);
  expect((await view.screenshot()).pixel(2, 2)).toEqual([0, 0, 0, 0]);
});

test("streams, folder, environment and status are the command's own", async () => {
  const { view } = await startView();
  const options = { stdio: "pipe", cwd: "/usr", env: { WORD: "a b", HOME: undefined } };
  const app = await script(view, 'cat; echo "$PWD $WORD [$HOME]"; echo oops >&2; exit 3', options);
  app.stdin.end("in ");
  expect(await app.exited).toEqual({ code: 3, signal: null });
  expect([await text(app.stdout), await text(app.stderr)]).toEqual(["in /usr a b []\n", "oops\n"]);
});

test.each([
  ["unset", undefined],
  ["missing", "/nonexistent"],
  ["unwritable", "/proc"],
  ["relative", "."],
  ["very long", `/tmp/${"./".repeat(80)}`],
])("the display is private when XDG_RUNTIME_DIR is %s", async (_, XDG_RUNTIME_DIR) => {
  const env = {
    ...process.env,
    XDG_RUNTIME_DIR,
    DISPLAY: ":77",
    WAYLAND_DISPLAY: "outer",
    WAYLAND_SOCKET: "9",
  };
  const { view } = await startView({ env });
  const source = 'echo "$WAYLAND_DISPLAY $XDG_RUNTIME_DIR [$DISPLAY$WAYLAND_SOCKET]"; cat';
  const app = await script(view, source, { stdio: "pipe", env });
  const folder = dirname(app.socket);
  expect(await firstLine(app.stdout)).toBe(`${app.socket} ${folder} []`);
  expect(statSync(folder).mode & 0o777).toBe(0o700);
  expect(await (await TestClient.over(app.socket)).error()).toBeUndefined();
  await view.close();
  expect(existsSync(folder)).toBe(false);
});

test("closing the view ends even a detached process that ignores SIGTERM, with no crash", async () => {
  const { view } = await startView();
  const crashes = [];
  view.on("crash", (crash) => crashes.push(crash));
  const source = `setsid sh -c 'trap "" TERM; echo $$; exec sleep infinity' & wait`;
  const app = await script(view, source, { stdio: "pipe" });
  const stray = Number(await firstLine(app.stdout));
  expect(isRunning(stray)).toBe(true);
  await view.close();
  expect([isRunning(stray), isRunning(app.pid), crashes]).toEqual([false, false, []]);
  await expect(app.firstFrame()).rejects.toMatchObject({ code: "ERR_CLOSED" });
});

test("closing during the start leaves nothing", async () => {
  const { ui, view } = await startView();
  const running = expect(view.run("sleep", ["infinity"])).rejects.toMatchObject({ code: "ERR_CLOSED" });
  await ui.close();
  await running;
});

test("a command that cannot start says why, and leaves the view as it was", async () => {
  const { view, app } = await startShell();
  await expect(view.run("no-such-program")).rejects.toThrow("no-such-program: command not found");
  await expect(view.run("/etc/passwd")).rejects.toThrow("permission denied");
  await expect(view.run("true", [], { cwd: "/nonexistent" })).rejects.toThrow("no such folder");
  await expect(view.run("true", "-x")).rejects.toThrow("an array of strings");
  await expect(view.run("true", [], { env: { A: 1 } })).rejects.toThrow("env.A must be a string");
  expect(isRunning(app.pid)).toBe(true);
  await view.run("true");
  expect(await app.exited).toMatchObject({ signal: "SIGTERM" });
});

test("a wait for the first frame explains itself", async () => {
  const { view } = await startView();
  const failed = await script(view, "seq 100000 >&2; echo no config >&2; exit 2");
  await expect(failed.firstFrame()).rejects.toThrow(/exited with status 2, and never connected.*no config$/s);

  const app = await view.run("sleep", ["infinity"]);
  const reason = () => app.firstFrame({ timeout: 0 }).catch((error) => error.message);
  expect(await reason()).toContain("never connected");
  const client = await TestClient.over(app.socket);
  expect(await reason()).toContain("never committed");
  view.visible = false;
  expect(await reason()).toContain("hidden");
  client.compositor.createSurface().setBufferScale(0);
  await client.error();
  expect(await reason()).toMatch(/protocol error.*wl_surface/);
});

test("the number of connections is limited", async () => {
  const { app, client } = await startShell();
  for (let count = 1; count < 128; count++) await TestClient.over(app.socket);
  await expect(TestClient.over(app.socket)).rejects.toThrow();
  expect(await client.error()).toBeUndefined();
});

test("keepLastFrame outlasts the program", async () => {
  const { view, app, client } = await startShell({ keepLastFrame: true });
  const window = await client.window(RED);
  const menu = await client.popup(window).commit();
  await menu.draw(0xff00ff00);
  menu.role.destroy();
  client.draw(window.surface, null);
  await client.roundtrip();
  await app.close();
  const image = await view.screenshot();
  expect([image.pixel(0, 0), image.pixel(20, 20)]).toEqual([
    [255, 0, 0, 255],
    [0, 255, 0, 255],
  ]);
});

test.each(["weston-simple-shm", "weston-simple-egl"])("each step gives %s one frame", async (command) => {
  const { ui, view } = await startView({ clock: "manual" });
  await (await view.run(command)).firstFrame();
  await ui.clock.step();
  const { picture } = coreOf(view).nodes.mapped[0];
  const before = picture.counts.committed;
  await ui.clock.step(20);
  expect(picture.counts.committed - before).toBe(20);
});

test("input does not wait for ever on a busy program that draws but answers no ping", async () => {
  const { view, client } = await startShell({ clock: "manual" });
  client.base.listen({ ping() {} });
  const window = await client.window(RED);
  window.surface.frame();
  await window.commit();
  // The client is this process, which is running whenever it looks at itself.
  await expect(view.mouse.click(5, 5)).resolves.toBeUndefined();
});

test("a program that is idle or paused does not stall a step", async () => {
  const { ui, view } = await startView({ clock: "manual" });
  const app = await view.run("weston-flower");
  await app.firstFrame();
  await ui.clock.step(100);
  app.kill("SIGSTOP");
  await ui.clock.step(100);
  expect(ui.clock.now()).toBeCloseTo(200_000 / 60);
});

test("no process of the supervisor's own has to wait for SIGKILL", async () => {
  const { view } = await startView();
  const children = "/proc/$PPID/task/$PPID/children";
  const source = `trap '' TERM; (until [ $(wc -w <${children}) = 1 ]; do sleep 0.01; done; echo alone) &`;
  // On a busy machine the stray may be killed before it has looked.
  await expect.poll(async () => text((await script(view, source, { stdio: "pipe" })).stdout)).toBe("alone\n");
});
