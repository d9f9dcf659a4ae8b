// What ten times as many of each thing costs the UI process, in processor time. It is headless.
import { once } from "node:events";
import { encodeJson } from "../src/cli/compute/json.js";
import { decodeNpy, encodeNpy } from "../src/cli/compute/npy.js";
import { Tabs, UIProcess, type View, type Window } from "../src/index.js";
import { beside, compareRounds, cpuMs } from "./measure.js";

const [FEW, MANY] = [100, 1000];
const ROUNDS = 5;
const MOST_GROWTH = 15;

type Job = (count: number) => Promise<unknown>;

async function inWindow(ui: UIProcess, use: (window: Window) => Promise<unknown>): Promise<void> {
  const window = await ui.createWindow();
  await use(window);
  await window.close();
}

async function showAndClose(window: Window, views: readonly View[]): Promise<void> {
  await window.screenshot();
  for (const view of views) await view.close();
  await window.screenshot();
}

async function programJobs(ui: UIProcess): Promise<Record<string, Job>> {
  const view = (await ui.createWindow()).createView();
  const args = ["--import", "tsx", beside("scaling-client.ts")];
  const { stdin, stdout } = await view.run(process.execPath, args, { stdio: "pipe", keepLastFrame: true });
  if (!stdin || !stdout) throw new Error("The client has no pipes.");
  const job = (name: string) => (count: number) => {
    stdin.write(`${name} ${count}\n`);
    return once(stdout, "data", { signal: AbortSignal.timeout(60_000) });
  };
  return { "Subsurfaces of a window": job("subsurfaces"), "Tiled windows of a program": job("windows") };
}

async function allJobs(ui: UIProcess): Promise<Record<string, Job>> {
  const source = (await ui.createWindow({ width: 32, height: 32 })).createView();
  await source.load(beside("plain.scene.mjs"), { props: { still: true } });
  const views = (create: (window: Window, index: number) => View) => (count: number) =>
    inWindow(ui, (window) =>
      showAndClose(
        window,
        Array.from({ length: count }, (_, index) => create(window, index)),
      ),
    );
  return {
    "Tiled views": views((window) => window.createView()),
    "Tiled views that each show a mirror": views((window) => {
      const view = window.createView();
      view.mirror(source);
      return view;
    }),
    "Views with bounds, each raised": views((window, index) => {
      const view = window.createView({ x: index % 700, y: index % 500, width: 50, height: 50 });
      view.raise();
      return view;
    }),
    Tabs: (count) =>
      inWindow(ui, (window) => {
        const tabs = new Tabs(window);
        return showAndClose(
          window,
          Array.from({ length: count }, (_, index) => tabs.add(`Tab ${index}`).view),
        );
      }),
    async "Windows, with a view each"(count) {
      const windows: Window[] = [];
      while (windows.length < count) windows.push(await ui.createWindow({ width: 32, height: 32 }));
      for (const window of windows) window.createView().mirror(source);
      for (const window of windows) await window.screenshot();
      for (const window of windows) await window.close();
    },
    ...(await programJobs(ui)),
    async "Rows of a window of 4,000 columns, in fours"(count) {
      const window = await ui.createWindow({ width: 4000, height: 4 * count });
      window.createView().mirror(source);
      await window.screenshot();
      await window.close();
    },
    async "Dimensions of an array, from .npy to JSON"(count) {
      const elements = new Float32Array(100_000);
      const shape = [elements.length, ...Array<number>(count - 1).fill(1)];
      const numbers = decodeNpy(Buffer.concat(encodeNpy(elements, "float32", shape)), "bench.npy");
      return [...encodeJson(elements.subarray(0, 1000), [1000, ...numbers.shape.slice(1)])];
    },
  };
}

async function costOf(job: Job, count: number, repeats: number): Promise<number> {
  const before = cpuMs([process.pid]);
  for (let repeat = 0; repeat < repeats; repeat++) await job(count);
  return (cpuMs([process.pid]) - before) / repeats;
}

/** The small job is repeated ten times, so that both sides meet as much garbage collection. */
export async function measureScaling(): Promise<[head: string[], rows: string[][]]> {
  const ui = await UIProcess.start({ host: "headless" });
  const rows: string[][] = [];
  try {
    for (const [name, job] of Object.entries(await allJobs(ui))) {
      console.error(name);
      await costOf(job, FEW, 10);
      const rounds: [number, number][] = [];
      while (rounds.length < ROUNDS) rounds.push([await costOf(job, MANY, 1), await costOf(job, FEW, 10)]);
      const { ours: many, theirs: few, ratio } = compareRounds(rounds);
      const verdict = ratio > MOST_GROWTH ? ` (over ${MOST_GROWTH})` : "";
      rows.push([name, few.toFixed(1), many.toFixed(1), ratio.toFixed(1) + verdict]);
    }
  } finally {
    await ui.close();
  }
  return [["Made, shown and closed", `ms for ${FEW}`, `ms for ${MANY}`, "Growth"], rows];
}
