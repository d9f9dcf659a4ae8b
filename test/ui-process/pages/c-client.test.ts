import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../../support/scenes.js";
import { startView } from "../../support/ui.js";

const ORANGE = [255, 128, 0, 255];
const WHITE = [255, 255, 255, 255];

test("the example C client claims its view, and cannot claim another's", async () => {
  const copy = dirname(writeFiles({ empty: "" }));
  for (const folder of ["examples/c-client", "protocol"]) {
    cpSync(new URL(`../../../${folder}`, import.meta.url), join(copy, folder), { recursive: true });
  }
  execFileSync("make", ["--always-make", "CC=cc -Werror"], { cwd: join(copy, "examples/c-client") });
  const client = join(copy, "examples/c-client/claim-view");

  const { ui, window, view } = await startView({ scale: 2, clock: "manual" });
  const app = await view.run(client);
  await app.firstFrame();
  view.setBounds({ width: 21, height: 9 });
  await ui.clock.step();
  const image = await view.screenshot();
  expect([image.pixel(0, 0), image.pixel(40, 17), image.pixel(41, 17)]).toEqual([ORANGE, ORANGE, WHITE]);

  const victim = await window
    .createView()
    .run("sh", ["-c", 'echo "$MULLION_VIEW_TOKEN"; exec sleep 600'], { stdio: "pipe" });
  const token = String((await once(victim.stdout, "data"))[0]).trim();
  expect(token).toMatch(/^[\da-f]{32}$/);
  const thief = await window.createView().run("env", [`MULLION_VIEW_TOKEN=${token}`, client]);
  await expect(thief.firstFrame()).rejects.toThrow(/meant for another client/);
});
