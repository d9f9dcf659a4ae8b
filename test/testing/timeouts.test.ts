// Whichever wait runs out, it says why no frame came.
import { once } from "node:events";
import { assertColor, stableImage } from "mullion/testing";
import { expect, test } from "mullion/testing/vitest";
import { SOLID, writeScene } from "../support/scenes.js";
import { ShellClient } from "../support/shell-client.js";
import { startView } from "../support/ui.js";
import { failureOf } from "./painter.js";

const SHORT = { timeout: 50 };

async function expectExplanation(view, pattern, app) {
  const waits = [view.nextFrame(SHORT), assertColor(view, "lime", SHORT)];
  if (app) waits.push(app.firstFrame(SHORT), stableImage(view.window, SHORT));
  for (const { message } of await Promise.all(waits.map(failureOf))) expect(message).toMatch(pattern);
}

test("the program exited", async ({ view }) => {
  const app = await view.run("sh", ["-c", "echo first >&2; echo no config file >&2; exit 3"]);
  await app.exited;
  await expectExplanation(view, /exited with status 3.*first\n\s*no config file/s, app);
});

test("the program never connected", async ({ view }) => {
  await expectExplanation(view, /sleep \(pid \d+\) never connected/, await view.run("sleep", ["infinity"]));
});

test("the program never committed", async ({ view }) => {
  const app = await view.run("sleep", ["infinity"]);
  await (await ShellClient.at(app.socket)).toplevel().commit();
  await expectExplanation(view, /connected, but never committed/, app);
});

test("the program made a protocol error", async ({ view }) => {
  const app = await view.run("sleep", ["infinity"]);
  const client = await ShellClient.at(app.socket);
  client.compositor.createSurface().setBufferScale(0);
  await client.error();
  await expectExplanation(
    view,
    /protocol error \(wl_surface error 0: the buffer scale must be positive/,
    app,
  );
});

test("the page is hidden, and then its process exited", async ({ view }) => {
  const scene = writeScene(
    `fill(255, 0, 0); return { quit() { process.stderr.write("out of luck\\n"); process.exit(5); } };`,
  );
  const page = await view.load(scene);
  view.visible = false;
  await expectExplanation(view, /it is hidden/);
  view.visible = true;
  await Promise.all([once(view, "crash"), failureOf(page.call("quit"))]);
  await view.nextFrame(SHORT).catch(() => {});
  await expectExplanation(view, /status 5.*out of luck/s);
});

test("the clock is manual", async () => {
  const { view } = await startView({ clock: "manual" });
  await view.load(SOLID, { props: { animate: true } });
  await expectExplanation(view, /The clock is manual/);
});
