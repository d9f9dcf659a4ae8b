// How a UI process behaves when idle, under many views and at a load. The window is 1920x1080, on Xvfb.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { UIProcess, type View, type Window } from "../src/index.js";
import { uiProcesses, views as viewCores } from "../src/ui-process/api/cores.js";
import { HEIGHT, startDisplay, WIDTH } from "./displays.js";
import { beside, cpuMs, median, wakeUps } from "./measure.js";

const SCENE = beside("plain.scene.mjs");
const SECONDS = 4;
const ROUNDS = 5;

export type Finding = readonly [what: string, figure: string];

/** The frames that each view shows in a second, once they have all warmed up. */
async function frameRates(views: readonly View[], onStart = (): void => {}): Promise<number[]> {
  await sleep(2000);
  const shown = (view: View): number => viewCores.coreOf(view).nodes.mapped[0]?.picture.counts.presented ?? 0;
  const before = views.map(shown);
  onStart();
  await sleep(SECONDS * 1000);
  return views.map((view, index) => (shown(view) - (before[index] ?? 0)) / SECONDS);
}

async function idle(env: NodeJS.ProcessEnv): Promise<Finding> {
  const args = [beside("../dist/cli/main.js"), "show", "--props", '{"still":true}', SCENE];
  const cli = execa(process.execPath, args, { env, reject: false });
  // V8 tidies its heap a few times after start-up.
  await sleep(20_000);
  const children = readFileSync(`/proc/${cli.pid}/task/${cli.pid}/children`, "utf8").trim().split(" ");
  const pids = [cli.pid, ...children].map(Number);
  const before = wakeUps(pids);
  await sleep(10_000);
  const count = wakeUps(pids) - before;
  cli.kill();
  await cli;
  return ["Wake-ups of the UI process and a still page in 10 s", String(count)];
}

async function latency(window: Window, client: string): Promise<Finding> {
  const { stage } = uiProcesses.coreOf(window.ui);
  const delays: number[] = [];
  let committed: number | undefined;
  stage.compositor.onSurface.add((surface) =>
    surface.picture.onUpdate.add(() => {
      committed ??= performance.now();
    }),
  );
  stage.onComposed.add(() => {
    if (committed !== undefined) delays.push(performance.now() - committed);
    committed = undefined;
  });
  const view = window.createView();
  await view.run(client, ["60", "full"]);
  await frameRates([view], () => delays.splice(0));
  const worst = delays.toSorted((a, b) => a - b)[Math.floor(delays.length * 0.99)] ?? Number.NaN;
  return [
    "From a commit until its frame goes to the host",
    `${median(delays).toFixed(1)} ms median, ${worst.toFixed(1)} ms at the 99th percentile`,
  ];
}

interface Crowd {
  readonly name: string;
  readonly views: number;
  readonly keepLastFrame?: boolean;
  watch?(view: View): void;
}

const CROWDS: readonly Crowd[] = [
  { name: "1 view", views: 1 },
  { name: "1 view and `keepLastFrame`", views: 1, keepLastFrame: true },
  {
    name: "1 view and a small mirror",
    views: 1,
    watch: (view) => view.window.createView({ x: 0, y: 0, width: 320, height: 180 }).mirror(view),
  },
  { name: "1 view and a `frame` listener", views: 1, watch: (view) => view.on("frame", () => {}) },
  { name: "8 views", views: 8 },
  { name: "64 views", views: 64 },
];

async function costOf(crowd: Crowd, window: Window, client: string): Promise<{ cost: number; fps: number }> {
  const views = Array.from({ length: crowd.views }, () => window.createView());
  const options = { keepLastFrame: crowd.keepLastFrame };
  await Promise.all(
    views.map(async (view) => (await view.run(client, ["60", "small"], options)).firstFrame()),
  );
  for (const view of views) crowd.watch?.(view);
  let before = 0;
  const rates = await frameRates(views, () => {
    before = cpuMs([process.pid]);
  });
  const cost = (cpuMs([process.pid]) - before) / (SECONDS * rates.reduce((a, b) => a + b));
  await Promise.all(window.views.map((view) => view.close()));
  return { cost, fps: median(rates) };
}

/** The crowds take turns, since one collection of garbage costs as much as a second of frames. */
async function costsPerView(window: Window, client: string): Promise<Finding[]> {
  const runs = CROWDS.map((crowd) => ({ crowd, costs: [] as number[], rates: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { crowd, costs, rates } of runs) {
      const { cost, fps } = await costOf(crowd, window, client);
      costs.push(cost);
      rates.push(fps);
    }
  }
  return runs.map(({ crowd, costs, rates }) => [
    `CPU of the UI process for a view's frame, with ${crowd.name}`,
    `${median(costs).toFixed(3)} ms at ${median(rates).toFixed(0)} fps`,
  ]);
}

async function manyPages(window: Window): Promise<Finding> {
  const processes = await Promise.all(Array.from({ length: 10 }, () => window.ui.spawnWebProcess()));
  const views = Array.from({ length: 100 }, () => window.createView());
  await Promise.all(views.map((view, index) => view.load(SCENE, { process: processes[index % 10] })));
  const rates = await frameRates(views);
  return [
    "100 pages in 10 processes",
    `${median(rates).toFixed(0)} fps median, ${Math.min(...rates).toFixed(0)} fps for the slowest`,
  ];
}

async function firstFrame(window: Window, warmed: boolean): Promise<Finding> {
  const times: number[] = [];
  for (let round = 0; round < 9; round++) {
    if (warmed) await window.ui.prewarm();
    const view = window.createView({ x: 0, y: 0, width: 800, height: 600 });
    const start = performance.now();
    await view.load(SCENE);
    times.push(performance.now() - start);
    await view.close();
  }
  return [
    `From \`load\` to the first frame, in a ${warmed ? "warmed" : "new"} process`,
    `${median(times).toFixed(0)} ms`,
  ];
}

export async function measureBehaviour(work: string, client: string): Promise<Finding[]> {
  await using display = await startDisplay("x11", work);
  const env = { ...process.env, ...display.env, WAYLAND_DISPLAY: undefined };
  const findings = [await idle(env)];
  const measures: ((window: Window) => Promise<Finding[]>)[] = [
    async (window) => [await latency(window, client)],
    (window) => costsPerView(window, client),
    async (window) => [await manyPages(window)],
    async (window) => [await firstFrame(window, true)],
    async (window) => [await firstFrame(window, false)],
  ];
  for (const measure of measures) {
    await using ui = await UIProcess.start({ host: "x11", env });
    findings.push(...(await measure(await ui.createWindow({ width: WIDTH, height: HEIGHT }))));
  }
  return findings;
}
