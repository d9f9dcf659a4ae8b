// The cost of a dispatch, from the call until its results can be read, beside the same work in plain C.
import { readFile } from "node:fs/promises";
import { execa } from "execa";
import { UIProcess, type WebProcess } from "mullion";
import { beside, type Comparison, compareRounds, compile, median } from "./measure.js";

const WORKGROUP_SIZE = 256;
/** The two take turns, so that a change in the machine's load falls on both. */
const ROUNDS = 15;

interface Case {
  readonly size: string;
  readonly workgroups: readonly [number, number];
  readonly runs: number;
}

const CASES: readonly Case[] = [
  { size: "1 KB", workgroups: [1, 1], runs: 1000 },
  { size: "64 MB", workgroups: [256, 256], runs: 6 },
];

export interface DispatchFigures extends Comparison {
  readonly size: string;
}

async function timeMullion(web: WebProcess, source: string, { workgroups, runs }: Case): Promise<number[]> {
  using kernel = await web.createKernel(source);
  using data = await web.createBuffer(Float32Array, workgroups[0] * workgroups[1] * WORKGROUP_SIZE);
  const times: number[] = [];
  for (let run = 1; run <= runs; run++) {
    const start = performance.now();
    await kernel.dispatch({ workgroups, buffers: [data], uniforms: { increment: 1 } });
    times.push(performance.now() - start);
    if (data.array[0] !== run || data.array.at(-1) !== run) throw new Error("The results are wrong.");
  }
  return times;
}

async function timeC(program: string, source: string, { workgroups, runs }: Case): Promise<number[]> {
  const { stdout } = await execa(program, [source, ...[...workgroups, runs].map(String)], { lines: true });
  return stdout.map(Number);
}

export async function measureDispatch(work: string): Promise<DispatchFigures[]> {
  const source = await readFile(beside("dispatch.comp"), "utf8");
  const program = await compile(work, "dispatch");
  await using ui = await UIProcess.start({ host: "headless" });
  const web = await ui.spawnWebProcess();
  const figures: DispatchFigures[] = [];
  for (const one of CASES) {
    const rounds: [number, number][] = [];
    for (let round = 0; round < ROUNDS; round++) {
      // The first run compiles the shader.
      const ours = (await timeMullion(web, source, one)).slice(1);
      const theirs = (await timeC(program, source, one)).slice(1);
      rounds.push([median(ours), median(theirs)]);
    }
    figures.push({ size: one.size, ...compareRounds(rounds) });
  }
  return figures;
}
