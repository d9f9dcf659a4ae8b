import { expect, test } from "vitest";
import { mutate, randomFrom } from "./mutations.js";
import { TARGETS } from "./targets.js";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 300);

test.each(Object.keys(TARGETS))("%s: a damaged input is read soundly, or refused by name", async (name) => {
  const { seeds, run } = TARGETS[name];
  const corpus = seeds.map((seed) => Buffer.from(seed));
  const random = randomFrom(SEED);
  let accepted = 0;
  for (let count = 0; count < RUNS; count++) {
    const input = mutate(corpus, random);
    accepted += await run(Buffer.from(input)).catch((cause) => {
      throw new Error(`It fails on ${JSON.stringify(input.toString("latin1"))}`, { cause });
    });
  }
  // Otherwise the seeds have gone stale, and nothing past the first check is tried.
  expect(accepted).toBeGreaterThan(0);
});
