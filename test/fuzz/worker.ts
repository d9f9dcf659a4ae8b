// Fuzzes one target. An input is on disk while it runs, so that one which kills the process is not lost.
import { createHash } from "node:crypto";
import {
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { BlockCoverage } from "./coverage.js";
import { mutate, randomFrom } from "./mutations.js";

const SLOW_MS = 2000;
/** Reading the counters costs more than most inputs do, so they are read singly only when a batch has news. */
const BATCH = 64;

const [name, seconds, folder] = process.argv.slice(2);
const coverage = new BlockCoverage();
const { TARGETS } = await import("./targets.js");
const { seeds, run } = TARGETS[name];
const saved = join(folder, "corpus");
mkdirSync(saved, { recursive: true });
const current = openSync(join(folder, "input"), "w");

const seen = new Set();
const corpus = seeds.map((seed) => Buffer.from(seed));

async function attempt(input) {
  writeSync(current, input, 0, input.length, 0);
  ftruncateSync(current, input.length);
  const start = process.cpuUsage();
  await run(Buffer.from(input));
  const spent = process.cpuUsage(start).user / 1000;
  if (spent > SLOW_MS) throw new Error(`It took ${Math.round(spent)} ms.`);
}

/** Returns those of the inputs that are the first to reach some place. */
async function findNew(inputs) {
  for (const input of inputs) await attempt(input);
  const unseen = coverage.take().filter((place) => !seen.has(place));
  if (unseen.length === 0) return [];
  const half = inputs.length >> 1;
  const found = half
    ? [...(await findNew(inputs.slice(0, half))), ...(await findNew(inputs.slice(half)))]
    : inputs;
  for (const place of unseen) seen.add(place);
  return found;
}

coverage.take();
await findNew(corpus);
const fromSeeds = seen.size;
corpus.push(...(await findNew(readdirSync(saved).map((file) => readFileSync(join(saved, file))))));
const random = randomFrom(Number(process.env.FUZZ_SEED ?? Date.now()));
let runs = 0;
for (const end = Date.now() + 1000 * Number(seconds); Date.now() < end; runs += BATCH) {
  for (const input of await findNew(Array.from({ length: BATCH }, () => mutate(corpus, random)))) {
    corpus.push(input);
    writeFileSync(join(saved, createHash("sha1").update(input).digest("hex")), input);
  }
}
console.log(`${runs} inputs, ${corpus.length} kept; ${seen.size} places reached, ${fromSeeds} by the seeds`);
process.exit();
