// The comparison with other compositors: every load on every host, and the tables that come of it.
import type { Panel } from "./chart.js";
import { type Contender, type Figures, measureContender, peersFor, type Workload } from "./compare.js";
import { LOADS } from "./loads.js";
import { compileFrameClient, median } from "./measure.js";

export type Table = readonly [head: readonly string[], rows: readonly (readonly string[])[]];

function medians(runs: readonly Figures[]): Figures {
  const of = (key: keyof Figures): number => median(runs.map((run) => run[key]));
  return {
    fps: of("fps"),
    clientMs: of("clientMs"),
    ownMs: of("ownMs"),
    hostMs: of("hostMs"),
    totalMs: of("totalMs"),
    residentMb: of("residentMb"),
    startMs: of("startMs"),
  };
}

/** The contenders take turns, so that a change in the machine's load falls on all of them. */
async function comparePanel(workload: Workload, runs: number, work: string, client: string): Promise<Panel> {
  const title = `${workload.load.name} on ${workload.host}`;
  const results = new Map<Contender, Figures[]>(
    [...peersFor(workload), "mullion" as const].map((name) => [name, []]),
  );
  for (let run = 1; run <= runs; run++) {
    console.error(`${title}: run ${run} of ${runs}`);
    for (const [name, figures] of results) figures.push(await measureContender(name, workload, work, client));
  }
  return { title, bars: [...results].map(([name, figures]) => [name, medians(figures)]) };
}

/** Every load, unless some are named. */
export async function compareCompositors(work: string, runs: number, names?: string[]): Promise<Panel[]> {
  const client = await compileFrameClient(work);
  const panels: Panel[] = [];
  for (const load of LOADS.filter(({ name }) => names?.includes(name) ?? true)) {
    for (const host of ["x11", "wayland"] as const)
      panels.push(await comparePanel({ host, load }, runs, work, client));
  }
  return panels;
}

export function figuresTable(panels: readonly Panel[]): Table {
  return [
    ["Load", "Compositor", "fps", "Client ms", "Own ms", "Host ms", "Total ms", "Resident MB", "Start ms"],
    panels.flatMap(({ title, bars }) =>
      bars.map(([name, { fps, clientMs, ownMs, hostMs, totalMs, residentMb, startMs }], index) => [
        index === 0 ? title : "",
        name,
        fps.toFixed(1),
        ...[clientMs, ownMs, hostMs, totalMs].map((time) => time.toFixed(2)),
        residentMb.toFixed(0),
        startMs.toFixed(0),
      ]),
    ),
  ];
}

/** Mullion's figures, each divided by that of the peer which did best in it. */
export function ratiosTable(panels: readonly Panel[]): Table {
  const row = ({ title, bars }: Panel): string[] => {
    const ratio = (key: keyof Figures, best = Math.min): string => {
      const values = bars.map(([, figures]) => figures[key]);
      return (Number(values.at(-1)) / best(...values.slice(0, -1))).toFixed(2);
    };
    const costs = (["ownMs", "totalMs", "residentMb", "startMs"] as const).map((key) => ratio(key));
    return [title, ...costs, ratio("fps", Math.max)];
  };
  return [["Load", "Own time", "Total time", "Memory", "Start-up", "Frame rate"], panels.map(row)];
}
