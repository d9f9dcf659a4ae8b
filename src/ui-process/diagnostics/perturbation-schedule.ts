// What a perturbation does, and when. It depends on the seed alone. Time is counted in beats: one is a frame of
// the program's, or a moment in which it drew none.
import { createHash } from "node:crypto";

export type Disturbance =
  /** The held buffers go back together, every so many beats. */
  | { readonly kind: "late releases" | "releases out of order"; readonly every: number }
  | { readonly kind: "releases at once" | "paused callbacks" | "lost focus" }
  /** In hundredths of the present size. */
  | { readonly kind: "resize"; readonly across: number; readonly down: number }
  /** The second scale serves if the program already has the first. */
  | { readonly kind: "scale"; readonly scale: number; readonly otherwise: number };

export type Episode = Disturbance & {
  readonly start: number;
  /** The beat at which it is undone. */
  readonly end: number;
};

export const BEATS_PER_ROUND = 60;
/** The three ways of releasing take turns, so each has a third of the round at most. */
const BEATS_PER_TURN = 18;
/** The rest of a round is calm, so that a fault in recovering shows too. */
const BUSY_BEATS = 3 * BEATS_PER_TURN;
const SCALES = [1, 1.25, 1.5, 1.75, 2, 3];

/** Each round has every kind of disturbance once, and most of them overlap another. */
export function planRound(seed: number, round: number): Episode[] {
  const between = randomIntegers(`${seed} ${round}`);
  const origin = round * BEATS_PER_ROUND + 1;
  const span = (least: number, most: number, from = 0, room = BUSY_BEATS): Pick<Episode, "start" | "end"> => {
    const length = between(least, most);
    const start = origin + from + between(0, room - length);
    return { start, end: start + length };
  };
  const releases: Disturbance[] = [
    { kind: "late releases", every: between(4, 8) },
    { kind: "releases out of order", every: between(4, 8) },
    { kind: "releases at once" },
  ];
  const turns = [0, 1, 2].flatMap((turn) =>
    releases
      .splice(between(0, releases.length - 1), 1)
      .map((each) => ({ ...each, ...span(12, 17, turn * BEATS_PER_TURN, BEATS_PER_TURN) })),
  );
  const scale = SCALES[between(0, SCALES.length - 1)] ?? 1;
  const episodes: Episode[] = [
    ...turns,
    { kind: "paused callbacks", ...span(4, 12) },
    { kind: "lost focus", ...span(2, 10) },
    { kind: "resize", across: between(40, 130), down: between(40, 130), ...span(1, 16) },
    { kind: "scale", scale, otherwise: scale === 2 ? 3 : 2, ...span(4, 16) },
  ];
  return episodes.sort((a, b) => a.start - b.start);
}

/** Returns a function that gives the next whole number of a range, both ends included. */
function randomIntegers(key: string): (least: number, most: number) => number {
  let drawn = 0;
  return (least, most) =>
    least + (createHash("sha256").update(`${key} ${drawn++}`).digest().readUInt32BE() % (most - least + 1));
}
