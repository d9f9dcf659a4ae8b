import { once } from "node:events";
import { existsSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { mullion } from "../../support/cli.js";
import { stageOf } from "../../support/cores.js";
import { temporaryFolder } from "../../support/folder.js";
import { isRunning } from "../../support/processes.js";
import { startView } from "../../support/ui.js";
import { eventually, startX11, X11Client } from "./x11-client.js";

test("each run has a display of its own, which starts late, needs its cookie and ends with the program", async () => {
  const { ui, window } = await startView();
  const run = () => window.createView().run("sleep", ["infinity"], { x11: true });
  const apps = await Promise.all(Array.from({ length: 8 }, run));
  expect(new Set(apps.map(({ x11 }) => x11.DISPLAY)).size).toBe(8);
  expect([...stageOf(ui).compositor.server.clients]).toEqual([]);

  const [app] = apps;
  await expect(X11Client.of(app, Buffer.alloc(16))).rejects.toThrow("refuses us");
  const stranger = await execa("xprop", ["-root"], {
    env: { ...app.x11, XAUTHORITY: "/dev/null" },
    reject: false,
  });
  expect(stranger.stderr).toContain("Authorization required");
  await X11Client.of(app);
  expect(statSync(app.x11.XAUTHORITY).mode & 0o777).toBe(0o600);
  const number = Number(app.x11.DISPLAY.slice(1));
  expect(statSync(`/tmp/.X11-unix/X${number}`).isSocket()).toBe(true);
  const listening = new RegExp(`:${(6000 + number).toString(16)} 0+:0000 0A`, "i");
  expect(readFileSync("/proc/net/tcp", "utf8")).not.toMatch(listening);

  const [{ pid }] = stageOf(ui).compositor.server.clients;
  await app.close();
  expect([isRunning(pid), existsSync(app.x11.XAUTHORITY)]).toEqual([false, false]);
});

test("xterm takes text, follows a stepped clock, and closes when asked", async () => {
  const { ui, view } = await startView({ width: 300, height: 100, clock: "manual" });
  const script = 'read line; printf "\\033]2;%s\\007\\033]11;#ff0000\\007" "$line"; read line';
  const env = { LC_ALL: "C.UTF-8" };
  const app = await view.run("xterm", ["-bg", "#0000ff", "-e", "sh", "-c", script], { x11: true, env });
  await app.firstFrame({ timeout: 60_000 });
  expect(app.windows).toMatchObject([{ appId: "XTerm", bounds: { width: 300, height: 100 } }]);
  await view.keyboard.type("añb世C\n");
  await eventually(() => app.windows[0].title).toBe("añb世C");
  expect((await view.screenshot()).pixel(200, 80)).toEqual([0, 0, 255, 255]);
  await eventually(async () => {
    await ui.clock.step();
    return (await view.screenshot()).pixel(200, 80);
  }).toEqual([255, 0, 0, 255]);
  app.closeWindows();
  expect((await app.exited).signal).toBeNull();
});

test("text is copied both ways, and a view without the keyboard cannot read it", async () => {
  const { ui, window, view, app, client } = await startX11();
  client.window(0);
  await app.firstFrame();
  const xclip = (args, options) =>
    execa("xclip", ["-selection", "clipboard", ...args], { env: app.x11, reject: false, ...options });
  const long = "é世".repeat(50_000);
  await ui.clipboard.writeText(long);
  await eventually(async () => (await xclip(["-o"])).stdout === long).toBe(true);
  await xclip(["-i"], { input: "from X11: 世", stdout: "ignore", stderr: "ignore" });
  await eventually(() => ui.clipboard.readText()).toBe("from X11: 世");

  window.createView().focus();
  await ui.clipboard.writeText("a secret");
  await client.roundTrip();
  expect((await xclip(["-o"])).stdout).toBe("from X11: 世");
  view.focus();
  await eventually(async () => (await xclip(["-o"])).stdout).toBe("a secret");
});

test("the death of Xwayland is a crash that says so", async () => {
  const { view, app, client, xwaylandPid } = await startX11();
  client.window(0xff0000);
  await app.firstFrame();
  process.kill(xwaylandPid, "SIGKILL");
  expect(await once(view, "crash")).toMatchObject([{ reason: "Xwayland was killed by SIGKILL" }]);
  expect(app.windows).toEqual([]);
});

test("too many windows end the display, and name the limit", async () => {
  const { view, client } = await startX11();
  const crashed = once(view, "crash");
  for (let count = 0; count < 1025; count++) client.window(0, { width: 1, height: 1, override: true });
  expect((await crashed)[0].reason).toContain("at most 1024");
});

test("a program that makes windows faster than we can follow waits for us, and keeps its display", async () => {
  const { view, app, client, xwaylandPid } = await startX11();
  for (let count = 0; count < 2000; count++)
    client.x.send.destroyWindow(client.window(0, { width: 1, height: 1, override: true }).id);
  client.window(0x00ff00);
  // The loop stays busy until Xwayland has been paused, or has given up.
  const state = () => /\) (.)/.exec(readFileSync(`/proc/${xwaylandPid}/stat`, "utf8"))[1];
  for (const end = Date.now() + 30_000; !"TZ".includes(state()) && Date.now() < end; ) client.x.flush();
  expect(state()).toBe("T");
  await app.firstFrame();
  await eventually(async () => (await view.screenshot()).pixel(100, 50)).toEqual([0, 255, 0, 255]);
});

test("a thousand windows at once are all shown", async () => {
  const { view, client } = await startX11();
  for (let at = 0; at < 1000; at++)
    client.window(0xff0000, { x: at % 100, y: Math.floor(at / 100), width: 1, height: 1, override: true });
  const red = ({ data }) => data.filter((value, at) => at % 4 === 0 && value === 255).length;
  await eventually(async () => red(await view.screenshot())).toBe(1000);
});

test("the command line explains a missing Xwayland, one that fails, and a missing --x11", async () => {
  const folder = temporaryFolder();
  const run = (...args) =>
    mullion(["run", ...args, "--", "/usr/bin/xprop", "-root"], { env: { PATH: folder } });
  expect((await run()).stderr).toContain("If it speaks only X11, add --x11.");
  expect((await run("--x11")).stderr).toContain("apt-get install xwayland");
  symlinkSync("/bin/false", join(folder, "Xwayland"));
  expect(await run("--x11")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("Xwayland exited with status 1"),
  });
});
