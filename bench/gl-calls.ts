// What a GL call and a frame of small draws cost in a page, beside the same work in plain C.
import { execa } from "execa";
import { UIProcess } from "mullion";
import type { CallCosts } from "./gl-calls.scene.js";
import { beside, type Comparison, compareRounds, compile } from "./measure.js";

const SIDE = 256;
const DRAWS = 5000;
const FRAMES = 20;
const CALLS = 1_000_000;
const ROUNDS = 31;

export type GlCallFigures = Record<keyof CallCosts, Comparison> & { readonly drawsPerFrame: number };

export async function measureGlCalls(work: string): Promise<GlCallFigures> {
  const twin = await compile(work, "gl-calls");
  await using ui = await UIProcess.start({ host: "headless" });
  const window = await ui.createWindow({ width: SIDE, height: SIDE });
  const page = await window.createView().load(beside("gl-calls.scene.ts"));
  const counts = [DRAWS, FRAMES, CALLS];
  const rounds: [inPage: CallCosts, inC: CallCosts][] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const inPage = await page.call<CallCosts>("measure", ...counts);
    rounds.push([inPage, JSON.parse((await execa(twin, counts.map(String))).stdout)]);
  }
  const of = (figure: keyof CallCosts): Comparison =>
    compareRounds(rounds.map(([inPage, inC]) => [inPage[figure], inC[figure]]));
  return { drawsPerFrame: DRAWS, frameMs: of("frameMs"), frameCpuMs: of("frameCpuMs"), callNs: of("callNs") };
}
