// What a locator costs, and what gathering evidence adds to a test that passes.
import { setTimeout as sleep } from "node:timers/promises";
import type { Locator } from "mullion";
import { type Fixture, type FixtureOptions, startFixture } from "mullion/testing";
import { beside, compareRounds, median } from "../measure.js";

const LOOKS = 9;
const ROUNDS = 21;

const TESTS: Record<string, [FixtureOptions, (fixture: Fixture) => Promise<unknown>]> = {
  "a GTK dialog that is filled in": [
    {},
    async ({ view }) => {
      const app = await view.run("zenity", ["--entry"], { accessibility: true });
      await app.getByRole("textbox").fill("héllo");
      await app.getByRole("button", { name: "OK" }).click();
      await app.exited;
    },
  ],
  "300 stepped frames of a program at 1280x720": [
    { clock: "manual", width: 1280, height: 720 },
    async ({ ui, view }) => {
      await (await view.run("weston-simple-shm")).firstFrame();
      await ui.clock.step(300);
    },
  ],
  "30 stepped frames of three.js at 1280x720": [
    { clock: "manual", width: 1280, height: 720 },
    async ({ ui, view }) => {
      await view.load(beside("testing/scene.mjs"));
      await ui.clock.step(30);
    },
  ],
};

export async function measureKit(): Promise<[string, string][]> {
  const rows = await measureLocators();
  for (const [name, [options, test]] of Object.entries(TESTS)) {
    const lap = (report: string | false): Promise<number> =>
      timeOf(async () => {
        const fixture = await startFixture({ ...options, report });
        await test(fixture).finally(fixture.close);
      });
    const rounds: [number, number][] = [];
    while (rounds.length < ROUNDS) rounds.push([await lap("mullion-reports"), await lap(false)]);
    const { ours, theirs, ratio } = compareRounds(rounds);
    rows.push([
      `Evidence, for ${name}`,
      `${ours.toFixed(0)} ms against ${theirs.toFixed(0)} ms: ${ratio.toFixed(2)}`,
    ]);
  }
  return rows;
}

async function measureLocators(): Promise<[string, string][]> {
  const { view, close } = await startFixture({ width: 1600, height: 900 });
  try {
    const app = await view.run("gtk3-widget-factory", [], { accessibility: true });
    await app.waitForWindow();
    // The program is still setting itself up after its first frame.
    await sleep(2000);
    const locators: Locator[] = [
      app.getByRole("button", { name: "Sans Regular" }),
      app.getByText("Orville"),
      app.getByLabel("Middle"),
    ];
    const rows: [string, string][] = [];
    for (const locator of locators) {
      const times: number[] = [];
      while (times.length < LOOKS) times.push(await timeOf(() => locator.bounds()));
      const figure = `${median(times).toFixed(0)} ms, and ${times[0]?.toFixed(0)} ms the first time`;
      rows.push([`\`${locator}\` in gtk3-widget-factory`, figure]);
    }
    return rows;
  } finally {
    await close();
  }
}

async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const before = performance.now();
  await work();
  return performance.now() - before;
}
