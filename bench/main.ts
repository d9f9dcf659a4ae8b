// `npm run bench`: prints the tables of docs/performance.md. Progress goes to stderr.
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Argument, Command } from "commander";
import { execa } from "execa";
import { measureBehaviour } from "./behaviour.js";
import { drawChart, type Panel } from "./chart.js";
import { type Contender, type Figures, measureContender, peersFor, type Workload } from "./compare.js";
import { measureDispatch } from "./dispatch.js";
import { measureGlCalls } from "./gl-calls.js";
import { type Comparison, compile, compileFrameClient, median } from "./measure.js";
import { measureKit } from "./testing/kit.js";
import { compareTesting } from "./testing/peers.js";

const LOADS = [
  ["full", 1],
  ["gl", 1],
  ["full", 16],
  ["small", 1],
] as const;
const WORKLOADS: Workload[] = LOADS.flatMap(([load, clients]) =>
  (["x11", "wayland"] as const).map((host) => ({ host, load, clients })),
);

function printTable(head: readonly string[], rows: readonly (readonly string[])[]): void {
  console.log(
    `${[head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")}\n`,
  );
}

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
  const title = `${workload.load}${workload.clients > 1 ? ` x${workload.clients}` : ""} on ${workload.host}`;
  const results = new Map<Contender, Figures[]>(
    [...peersFor(workload), "mullion" as const].map((name) => [name, []]),
  );
  for (let run = 1; run <= runs; run++) {
    console.error(`${title}: run ${run} of ${runs}`);
    for (const [name, figures] of results) figures.push(await measureContender(name, workload, work, client));
  }
  return { title, bars: [...results].map(([name, figures]) => [name, medians(figures)]) };
}

const PARTS: Record<string, (work: string, options: { runs: string; chart?: string }) => Promise<void>> = {
  async compare(work, { runs, chart }) {
    const client = await compileFrameClient(work);
    const panels: Panel[] = [];
    for (const workload of WORKLOADS) panels.push(await comparePanel(workload, Number(runs), work, client));
    printTable(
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
    );
    if (chart) writeFileSync(chart, drawChart(panels));
  },
  async floor(work) {
    const { copyMs, drawMs } = JSON.parse((await execa(await compile(work, "floor"))).stdout);
    printTable(
      ["Floor", "CPU ms a frame"],
      [
        ["One `memcpy` of a frame", copyMs.toFixed(2)],
        ["The `gl` scene, shared with nobody", drawMs.toFixed(2)],
      ],
    );
  },
  async behaviour(work) {
    printTable(["Measure", "Figure"], await measureBehaviour(work, await compileFrameClient(work)));
  },
  async testing(work, { runs }) {
    const rows = await compareTesting(work, Math.max(5, Number(runs)));
    printTable(
      ["Work", "Mullion", "Peer", "Ratio"],
      rows.map(([what, { ours, theirs, ratio }]) => [
        what,
        `${ours.toFixed(1)} ms`,
        `${theirs.toFixed(1)} ms`,
        ratio.toFixed(2),
      ]),
    );
  },
  async kit() {
    printTable(["Measure", "Figure"], await measureKit());
  },
  async calls(work) {
    const { callNs, frameMs, frameCpuMs, drawsPerFrame } = await measureGlCalls(work);
    const row = (what: string, { ours, theirs, ratio }: Comparison, unit: string): string[] => [
      what,
      `${ours.toPrecision(3)} ${unit}`,
      `${theirs.toPrecision(3)} ${unit}`,
      ratio.toFixed(2),
    ];
    printTable(
      ["Work", "Mullion", "Plain C", "Ratio"],
      [
        row("One GL call", callNs, "ns"),
        row(`A frame of ${drawsPerFrame} small draws`, frameMs, "ms"),
        row("The same, in CPU time of all threads", frameCpuMs, "ms"),
        ...(await measureDispatch(work)).map((times) => row(`A dispatch over ${times.size}`, times, "ms")),
      ],
    );
  },
};

await new Command("npm run bench --")
  .addArgument(
    new Argument("[parts...]", "what to measure").choices(Object.keys(PARTS)).default(Object.keys(PARTS)),
  )
  .option("--runs <count>", "runs of the comparison to take the median of", "3")
  .option("--chart <file>", "draw the comparison as an SVG")
  .action(async (parts: string[], options: { runs: string; chart?: string }) => {
    console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.version}\n`);
    const work = mkdtempSync(join(tmpdir(), "mullion-bench-"));
    try {
      // Other compositors run as another user.
      chmodSync(work, 0o755);
      for (const part of parts) await PARTS[part]?.(work, options);
    } finally {
      rmSync(work, { recursive: true, force: true });
    }
  })
  .parseAsync();
