// `npm run bench`: prints the tables of docs/performance.md. Progress goes to stderr.
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Argument, Command, Option } from "commander";
import { execa } from "execa";
import { measureBehaviour } from "./behaviour.js";
import { drawChart } from "./chart.js";
import { compareCompositors, figuresTable, ratiosTable } from "./comparison.js";
import { measureComposition } from "./composition.js";
import { measureDecoding } from "./decoding.js";
import { measureDispatch } from "./dispatch.js";
import { measureGlCalls } from "./gl-calls.js";
import { LOADS } from "./loads.js";
import { type Comparison, compile, compileFrameClient } from "./measure.js";
import { measureScaling } from "./scaling.js";
import { measureSources, SOURCES_HEAD } from "./sources.js";
import { measureKit } from "./testing/kit.js";
import { compareTesting } from "./testing/peers.js";
import { compareX11 } from "./x11.js";

function printTable(head: readonly string[], rows: readonly (readonly string[])[]): void {
  console.log(
    `${[head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")}\n`,
  );
}

interface BenchOptions {
  readonly runs: string;
  readonly loads?: string[];
  readonly chart?: string;
}

const PARTS: Record<string, (work: string, options: BenchOptions) => Promise<void>> = {
  async compare(work, { runs, loads, chart }) {
    const panels = await compareCompositors(work, Number(runs), loads);
    printTable(...ratiosTable(panels));
    printTable(...figuresTable(panels));
    if (chart) writeFileSync(chart, drawChart(panels));
  },
  async scaling() {
    printTable(...(await measureScaling()));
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
  async video(work) {
    printTable(
      ["A 1920x1080 frame", "Back to back", "Ratio", "At 60 fps", "Ratio"],
      await measureDecoding(work),
    );
  },
  async composition(work) {
    printTable(["Measure", "Figure"], await measureComposition(work, await compileFrameClient(work)));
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
  async sources() {
    printTable(SOURCES_HEAD, await measureSources());
  },
  async x11(work, { runs }) {
    const rows = await compareX11(work, Number(runs));
    printTable(
      ["Measure", "Mullion", "Peer", "Ratio"],
      rows.map(([what, { ours, theirs, ratio }]) => [
        what,
        ours.toPrecision(3),
        theirs.toPrecision(3),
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
  .addOption(
    new Option("--loads <names...>", "the loads to compare on").choices(LOADS.map(({ name }) => name)),
  )
  .option("--chart <file>", "draw the comparison as an SVG")
  .action(async (parts: string[], options: BenchOptions) => {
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
