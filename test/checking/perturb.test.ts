import { expect, test } from "vitest";
import { planRound } from "../../src/ui-process/diagnostics/perturbation-schedule.js";
import { mullion } from "../support/cli.js";
import { startView } from "../support/ui.js";
import { project } from "../testing/project.js";
import { buildClient } from "./client.js";

const client = await buildClient();
const KINDS = [
  "late releases",
  "lost focus",
  "paused callbacks",
  "releases at once",
  "releases out of order",
  "resize",
  "scale",
];

/** Runs the client for two rounds, and says how it fared. */
async function outcomeOf(fault, options) {
  const { ui, view } = await startView({ width: 65, height: 49, clock: "manual" });
  const sharing = await ui.checkSharing();
  const app = await view.run(client, [fault, "1000"], { strict: "report", ...options });
  let crash;
  view.on("crash", ({ signal }) => {
    crash = signal;
  });
  await app.firstFrame();
  await ui.clock.step(120);
  const kinds = [...app.problems, ...sharing.problems()].map(({ kind }) => kind);
  const [shown] = (await ui.inspect()).views[0].surfaces;
  if (!shown) await app.exited;
  return { found: crash ? [crash] : kinds, frames: shown?.frames.committed, app, view };
}

test("every round has each kind once, ends calm, and depends on the seed alone", () => {
  const plans = new Set();
  for (let seed = 0; seed < 50; seed++) {
    const plan = planRound(seed, 2);
    expect(plan.map(({ kind }) => kind).sort()).toEqual(KINDS);
    expect(plan.filter(({ start, end }) => start <= 120 || end <= start || end > 175)).toEqual([]);
    expect(planRound(seed, 2)).toEqual(plan);
    plans.add(JSON.stringify(plan));
  }
  expect(plans.size).toBe(50);
});

test.each([
  ["ignores-release", "write-while-held"],
  ["assumes-order", "write-while-held"],
  ["assumes-held", "SIGABRT"],
  ["keeps-pool-size", "protocol-error"],
  ["keeps-buffer-on-scale", "protocol-error"],
  ["assumes-pace", "SIGABRT"],
  ["needs-focus", "SIGABRT"],
])("the fault %s shows only under perturbation", async (fault, symptom) => {
  const [calm, perturbed] = await Promise.all([outcomeOf(fault), outcomeOf(fault, { seed: 1 })]);
  expect([calm.found, perturbed.found]).toEqual([[], [symptom]]);
});

test.each([{}, { seed: 1 }])(
  "new buffers count against a client only if it had a choice: %o",
  async (options) => {
    const [forced, wasteful] = await Promise.all(
      ["reuses-last", "never-reuses"].map((way) => outcomeOf(way, options)),
    );
    expect([forced.found, wasteful.found]).toEqual([[], ["keeps-allocating"]]);
  },
);

test("a sound client passes, hears the same for the same seed, and is left as it was", async () => {
  const runs = await Promise.all([7, 7, 8].map((seed) => outcomeOf("none", { seed })));
  const [first, again, other] = runs.map(({ app, frames }) => ({ log: app.perturbation.log, frames }));
  expect(runs.map(({ found }) => found)).toEqual([[], [], []]);
  expect(first.log).toHaveLength(2 * KINDS.length);
  expect(again).toEqual(first);
  expect(other.log).not.toEqual(first.log);
  expect(first.frames).toBeLessThan(120 - 8);

  const [{ app, view }] = runs;
  await view.ui.clock.step(25);
  await app.perturbation.finish();
  await view.ui.clock.step(60);
  expect(app.perturbation.log).toHaveLength(3 * KINDS.length);
  const { views, clients } = await view.ui.inspect();
  expect(views[0].surfaces[0].buffer).toMatchObject({ width: 65, height: 49 });
  expect(clients[0].buffers.filter(({ holder }) => holder !== "client")).toHaveLength(1);
});

test("callbacks pause for as long as the schedule says, and a key brings the focus back", async () => {
  const { ui, view } = await startView({ width: 65, height: 49, clock: "manual", seed: 3 });
  const app = await view.run(client, ["none", "1000"], { history: true });
  await app.firstFrame();
  const episode = (name) => planRound(3, 0).find(({ kind }) => kind === name);
  const stepTo = (beat) => ui.clock.step(beat - Math.round((ui.clock.now() * 60) / 1000));
  const wantsFrame = async () => (await ui.inspect()).views[0].surfaces[0];
  const { start, end } = episode("paused callbacks");
  await stepTo(start);
  const before = await wantsFrame();
  await stepTo(end - 1);
  expect(await wantsFrame()).toMatchObject({
    wantsFrame: true,
    frames: { committed: before.frames.committed },
  });

  const isActive = () =>
    /\[.*\b4\b.*]/.test(app.messages.findLast(({ text }) => /toplevel.*configure/.test(text)).text);
  await stepTo(planRound(3, 1).find(({ kind }) => kind === "lost focus").start);
  expect(isActive()).toBe(false);
  await view.keyboard.press("a");
  expect(isActive()).toBe(true);
});

test("on the command line a failure prints the seed, which repeats it", async () => {
  const run = (...flags) => mullion(["run", "--size", "65x49", ...flags, "--", client, "needs-focus", "70"]);
  const [calm, failed] = await Promise.all([run("--check"), run("--perturb")]);
  expect([calm.exitCode, calm.stderr, failed.exitCode]).toEqual([0, "", 134]);
  const [, seed] = /--perturb --seed (\d+)\./.exec(failed.stderr);
  const again = await run("--seed", seed, "--check", "--json");
  expect(JSON.parse(again.stdout)).toMatchObject({ ok: false, status: 134, seed: Number(seed) });
  const [loss] = /beats .*: lost focus/.exec(failed.stderr);
  expect(again.stderr).toContain(loss);
  expect((await run("--seed", "-1")).stderr).toContain("Give a whole number");
});

test("a failed test prints the seed, and a bad one is refused", async () => {
  const { node } = project({
    "a.test.mjs": `
      import { test } from "node:test";
      import { startFixture } from "mullion/testing";
      test("perturbed", async (t) => {
        const { view } = await startFixture({ perturb: true }, t);
        await (await view.run(${JSON.stringify(client)}, ["needs-focus", "1000"])).exited;
        await new Promise((resolve) => view.ui.on("close", resolve));
      });`,
  });
  expect((await node(["a.test.mjs"])).all).toMatch(/Repeat the schedule with { seed: \d+ }.*lost focus/s);
  const { view } = await startView();
  await expect(view.run("true", [], { seed: 0.5 })).rejects.toMatchObject({ code: "ERR_INVALID_ARGUMENT" });
});
