// Sound programs get no report under the strict rules, the sharing checker and perturbation together.
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/folder.js";
import { startView } from "../support/ui.js";

const MPV = ["--no-config", "--gpu-sw", "--gpu-api=opengl", "av://lavfi:testsrc"];
const PROGRAMS = {
  foot: ["foot", ["sh", "-c", "while sleep 0.01; do date +%N; done"]],
  "GTK 3": ["gtk3-demo", ["--run=spinner"]],
  "GTK 4 on cairo": ["gtk4-demo", ["--run=spinner"], { GSK_RENDERER: "cairo" }],
  "GTK 4 on GL": ["gtk4-demo", ["--run=spinner"]],
  "mpv on shared memory": ["mpv", ["--vo=wlshm", ...MPV]],
  "mpv on GL": ["mpv", ["--vo=gpu", ...MPV]],
  "Mesa's EGL": ["es2gears_wayland", []],
  "Mesa's Vulkan": ["vkcube-wayland", []],
};
const CASES = Object.keys(PROGRAMS).flatMap((name) => [
  [name, "tiled", 1],
  [name, "floating", 2],
]);

test.each(CASES)("%s, %s, with the seed %i", { timeout: 240_000 }, async (name, layout, seed) => {
  const [command, args, more] = PROGRAMS[name];
  const { ui, view } = await startView({ width: 480, height: 360 });
  const sharing = await ui.checkSharing();
  const env = { HOME: temporaryFolder(), DBUS_SESSION_BUS_ADDRESS: "disabled:", GTK_A11Y: "none", ...more };
  const app = await view.run(command, args, { env, layout, seed, strict: true });
  // The first disturbance of the third round.
  await expect.poll(() => app.perturbation.log.length, { timeout: 120_000 }).toBeGreaterThan(14);
  await app.perturbation.finish({ timeout: 90_000 });
  await view.nextFrame();
  expect([app.problems, sharing.problems()]).toEqual([[], []]);
  expect(sharing.frames).toBeGreaterThan(20);
});
