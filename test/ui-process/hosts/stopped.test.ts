// A host that reads nothing must hold up nothing but its own windows.
import { setImmediate as turn } from "node:timers/promises";
import { onTestFinished, test } from "vitest";
import { X11Connection } from "../../../src/ui-process/hosts/x11/connection.js";
import { startSway } from "../../support/sway.js";
import { startUI, startView } from "../../support/ui.js";
import { startXvfb } from "../../support/xvfb.js";
import { eventually, startX11 } from "../xwayland/x11-client.js";

const SCREEN = { width: 800, height: 600 };

/** Returns a function that lets the process go on. */
function stop(pid) {
  const resume = () => process.kill(pid, "SIGCONT");
  process.kill(pid, "SIGSTOP");
  return resume;
}

/** A program in another UI process on this loop. Resolves with a function that has it draw, and checks that. */
async function startNeighbour() {
  const { view } = await startView();
  const app = await view.run("weston-simple-shm");
  await app.firstFrame();
  return () => view.nextFrame();
}

test.each([
  ["an X server", "x11", () => startXvfb(SCREEN)],
  ["an X server without MIT-SHM", "x11", () => startXvfb({ ...SCREEN, args: ["-extension", "MIT-SHM"] })],
  ["a Wayland compositor", "wayland", () => startSway({ ...SCREEN, floating: true })],
])("%s that is stopped blocks nothing, and catches up when it resumes", async (_name, host, start) => {
  const server = await start();
  onTestFinished(() => server.stop("SIGKILL"));
  const neighbourDraws = await startNeighbour();
  const ui = await startUI({ host, env: server.env, renderer: "software" });
  const window = await ui.createWindow({ width: 100, height: 100, background: "#ff0000" });
  const redPixels = async () => {
    const { width, height, pixel } = await server.screenshot();
    let count = 0;
    for (let at = 0; at < width * height; at++)
      count += Number(`${pixel(at % width, Math.floor(at / width))}` === "255,0,0");
    return count;
  };
  await eventually(redPixels).toBeGreaterThan(0);

  const resume = stop(server.pid);
  for (let count = 1; count <= 2000; count++) {
    window.resize(700 + (count % 2), 500);
    window.title = `Title ${count}`;
    if (count % 250 === 0) await neighbourDraws();
    else await turn();
  }
  await ui.clipboard.writeText("x".repeat(1_000_000));
  window.resize(300, 200);
  await neighbourDraws();
  resume();
  await eventually(redPixels).toBe(300 * 200);
});

test("a stopped Xwayland blocks nothing, and its windows catch up when it resumes", async () => {
  const neighbourDraws = await startNeighbour();
  const { window, app, client, xwaylandPid } = await startX11();
  for (let count = 0; count < 4; count++) client.window(0xff0000);
  await eventually(() => app.windows).toHaveLength(4);
  const resume = stop(xwaylandPid);
  for (let count = 1; count <= 1000; count++) {
    window.resize(200 + (count % 2) * 20, 100);
    if (count % 250 === 0) await neighbourDraws();
    else await turn();
  }
  window.resize(300, 200);
  resume();
  await eventually(() => app.windows[3].bounds).toEqual({ x: 150, y: 100, width: 150, height: 100 });
});

test("requests for a stopped X server are kept in order, up to a limit that ends the connection", async () => {
  const xvfb = await startXvfb();
  onTestFinished(() => xvfb.stop("SIGKILL"));
  const x = await X11Connection.open({ name: xvfb.env.DISPLAY }, new AbortController().signal);
  onTestFinished(() => x.close());
  const resume = stop(xvfb.pid);
  const answers = [];
  for (let index = 0; index < 2000; index++) {
    x.setProperty(x.server.root, x.atom("WM_NAME"), x.atom("STRING"), Buffer.alloc(2000, index));
    x.send.getProperty(0, x.server.root, x.atom("WM_NAME"), 0, 0, 1, ({ value }) => answers.push(value[0]));
  }
  await turn();
  resume();
  await eventually(() => answers).toEqual(Array.from({ length: 2000 }, (_, index) => index % 256));

  stop(xvfb.pid);
  for (let index = 0; index < 200_000; index++) x.send.mapWindow(x.server.root);
  await eventually(() => [x.ended, x.overrun]).toEqual([true, true]);
});
