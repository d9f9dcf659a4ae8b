// What a GL call and a frame of small draws cost in a page, beside the same work in plain C.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { UIProcess } from "mullion";
import type { CallCosts } from "./gl-calls.scene.js";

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

function medians(rounds: readonly CallCosts[]): CallCosts {
  const median = (figure: keyof CallCosts): number =>
    rounds.map((round) => round[figure]).sort((a, b) => a - b)[rounds.length >> 1] ?? Number.NaN;
  return { frameMs: median("frameMs"), frameCpuMs: median("frameCpuMs"), callNs: median("callNs") };
}

export async function measureGlCalls(): Promise<GlCallFigures> {
  const folder = await mkdtemp(join(tmpdir(), "mullion-bench-"));
  const ui = await UIProcess.start({ host: "headless" });
  try {
    const twin = join(folder, "gl-calls");
    const source = fileURLToPath(new URL("gl-calls.c", import.meta.url));
    await execa("cc", ["-O2", "-o", twin, source, "-lEGL", "-lGLESv2"]);
    const window = await ui.createWindow({ width: SIDE, height: SIDE });
    const page = await window.createView().load(new URL("gl-calls.scene.ts", import.meta.url));
    const work = [DRAWS, FRAMES, CALLS];
    const inPage: CallCosts[] = [];
    const inC: CallCosts[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      inPage.push(await page.call<CallCosts>("measure", ...work));
      inC.push(JSON.parse((await execa(twin, work.map(String))).stdout));
    }
    return { drawsPerFrame: DRAWS, page: medians(inPage), c: medians(inC) };
  } finally {
    await ui.close();
    await rm(folder, { recursive: true });
  }
}
