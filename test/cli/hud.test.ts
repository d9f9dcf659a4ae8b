import { Overlay } from "mullion";
import { createTest, expect } from "mullion/testing/vitest";
import { onTestFinished, vi } from "vitest";
import { showHud } from "../../src/cli/hud.js";
import { TestClient } from "../support/client.js";

/** A view under the HUD whose client has shown a frame, and the texts that its panel is given. */
async function start(window) {
  const spy = vi.spyOn(Overlay.prototype, "text", "set");
  onTestFinished(() => spy.mockRestore());
  showHud(window);
  const client = await TestClient.connect(window.ui);
  const view = window.createView();
  const surface = await client.surfaceIn(view);
  const buffer = client.buffer(100, 10, 0);
  client.draw(surface, buffer);
  const text = () => spy.mock.lastCall?.[0];
  await expect.poll(text).toBeDefined();
  return { view, surface, buffer, text };
}

createTest({ clock: "manual" })(
  "it gives the pid, transport, frame rate and damage",
  async ({ ui, window }) => {
    const { view, surface, buffer, text } = await start(window);
    for (let frame = 0; frame < 15; frame++) {
      await ui.clock.step(2);
      surface.attach(buffer, 0, 0);
      surface.damage(0, 0, 25, 10);
      surface.commit();
      await view.nextFrame();
    }
    await expect.poll(text).toBe(`pid ${process.pid} · shm\n30 fps · damage 25%`);
  },
);

createTest({})("it sets no timer once its view is idle", async ({ window }) => {
  const timers = vi.spyOn(globalThis, "setTimeout");
  onTestFinished(() => timers.mockRestore());
  const { text } = await start(window);
  await expect.poll(text).toContain("idle");
  expect(timers).toHaveBeenCalledWith(expect.anything(), 500);
  timers.mockClear();
  await expect(window).toBeStable({ quiet: 700 });
  expect(timers).not.toHaveBeenCalledWith(expect.anything(), 500);
});

createTest({ clock: "manual" })(
  "views that lie over each other get a corner each",
  async ({ ui, window }) => {
    showHud(window);
    const client = await TestClient.connect(ui);
    for (let count = 0; count < 2; count++) {
      client.draw(await client.surfaceIn(window.createView({ x: 0 })), client.buffer(100, 10, 0));
    }
    const panels = () => window.views.filter(({ name }) => name === "label").map(({ bounds }) => bounds);
    await expect.poll(() => panels().map(({ y }) => (y < 120 ? "top" : "bottom"))).toEqual(["top", "bottom"]);
  },
);
