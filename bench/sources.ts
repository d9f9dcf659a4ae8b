// How long a 1080p frame takes from the page that drew it into the texture of a page that reads it.
import { setTimeout as sleep } from "node:timers/promises";
import { UIProcess } from "mullion";
import { beside, cpuMs, median, monotonicMs } from "./measure.js";

const SCENE = beside("sources.scene.mjs");
const [WARM_UP_MS, RUN_MS] = [700, 3000];

const CASES = [
  ["Its own buffer", { flip: false, sandbox: false }],
  ["The same, flipped as three.js does", { flip: true, sandbox: false }],
  ["A copy, for a sandboxed page", { flip: false, sandbox: true }],
] as const;

export const SOURCES_HEAD = [
  "A 1920x1080 source",
  "Median",
  "95th percentile",
  "Frames that arrive",
  "UI process's CPU",
];

export async function measureSources(): Promise<string[][]> {
  await using ui = await UIProcess.start({ host: "headless" });
  const window = await ui.createWindow({ width: 64, height: 64 });
  const screen = window.createView({ width: 1920, height: 1080, visible: false });
  const source = await screen.load(SCENE);
  const view = window.createView();
  const rows: string[][] = [];
  for (const [name, { flip, sandbox }] of CASES) {
    const reader = await view.load(SCENE, { sources: { screen }, props: { flip }, sandbox });
    await sleep(WARM_UP_MS);
    const [start, cpuBefore] = [monotonicMs(), cpuMs([process.pid])];
    await sleep(RUN_MS);
    const [end, cpu] = [monotonicMs(), cpuMs([process.pid]) - cpuBefore];
    await sleep(100);
    const arrived = await reader.call<Map<number, number>>("times");
    const drawn = [...(await source.call<Map<number, number>>("times"))].filter(
      ([, at]) => at > start && at < end,
    );
    const delays = drawn.flatMap(([frame, at]) => (arrived.has(frame) ? (arrived.get(frame) ?? 0) - at : []));
    const late = delays.toSorted((a, b) => a - b)[Math.floor(0.95 * delays.length)] ?? Number.NaN;
    rows.push([
      name,
      `${median(delays).toFixed(1)} ms`,
      `${late.toFixed(1)} ms`,
      `${delays.length} of ${drawn.length}`,
      `${(cpu / drawn.length).toFixed(2)} ms a frame`,
    ]);
  }
  return rows;
}
