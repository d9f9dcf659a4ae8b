import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, ftruncateSync, openSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { TestClient } from "../../support/client.js";
import { startView } from "../../support/ui.js";
import { startXvfb } from "../../support/xvfb.js";

const SIZE = { width: 200, height: 200 };

let xvfb;
beforeAll(async () => {
  xvfb = await startXvfb(SIZE);
});
afterAll(() => xvfb.stop());

const open = () => startView({ host: "x11", env: { ...process.env, ...xvfb.env }, ...SIZE });

/** Who has the view's buffer just after a frame. */
async function holder({ ui, view }) {
  await view.nextFrame();
  return (await ui.inspect()).views[0].surfaces[0].buffer.holder;
}

test("the buffers of Mesa's software driver reach the host, although it does not seal them", async () => {
  const fixture = await open();
  await (await fixture.view.run("weston-simple-egl", ["-f"])).firstFrame();
  await expect.poll(() => holder(fixture)).toBe("host");
});

test("a file that its client keeps open is not sealed, so the client can still shrink it", async () => {
  const script = "import os, sys; print(os.memfd_create('pool', os.MFD_ALLOW_SEALING), flush=True); input()";
  const maker = spawn("python3", ["-c", script]);
  onTestFinished(() => void maker.kill());
  const fd = openSync(`/proc/${maker.pid}/fd/${Number(await once(maker.stdout, "data"))}`, "r+");
  onTestFinished(() => closeSync(fd));
  const bytes = SIZE.width * SIZE.height * 4;
  ftruncateSync(fd, bytes);

  const fixture = await open();
  const client = await TestClient.connect(fixture.ui);
  const surface = await client.surfaceIn(fixture.view);
  const pool = client.shm.createPool(fd, bytes);
  const buffer = pool.createBuffer(0, SIZE.width, SIZE.height, SIZE.width * 4, 1);
  pool.destroy();
  for (let frame = 0; frame < 10; frame++) {
    client.draw(surface, buffer);
    expect(await holder(fixture)).toBe("compositor");
  }
  expect(() => ftruncateSync(fd, 0)).not.toThrow();
});
