// What a GL call and a frame of small draws cost in a page, beside the same work in plain C.
import { execa } from "execa";
import { UIProcess } from "mullion";
import type { CallCosts } from "./gl-calls.scene.js";
import { beside, compile, median } from "./measure.js";

const SIDE = 256;
const DRAWS = 5000;
const FRAMES = 20;
const CALLS = 1_000_000;
const ROUNDS = 7;

export interface GlCallFigures {
  readonly drawsPerFrame: number;
  /** Each figure is the median of several rounds, in which the two take turns. */
  readonly page: CallCosts;
  readonly c: CallCosts;
}

export async function measureGlCalls(work: string): Promise<GlCallFigures> {
  const twin = await compile(work, "gl-calls");
  await using ui = await UIProcess.start({ host: "headless" });
  const window = await ui.createWindow({ width: SIDE, height: SIDE });
  const page = await window.createView().load(beside("gl-calls.scene.ts"));
  const counts = [DRAWS, FRAMES, CALLS];
  const inPage: CallCosts[] = [];
  const inC: CallCosts[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    inPage.push(await page.call<CallCosts>("measure", ...counts));
    inC.push(JSON.parse((await execa(twin, counts.map(String))).stdout));
  }
  return { drawsPerFrame: DRAWS, page: medians(inPage), c: medians(inC) };
}

function medians(rounds: readonly CallCosts[]): CallCosts {
  const of = (figure: keyof CallCosts): number => median(rounds.map((round) => round[figure]));
  return { frameMs: of("frameMs"), frameCpuMs: of("frameCpuMs"), callNs: of("callNs") };
}
