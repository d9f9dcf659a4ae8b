// How one input is made from others. The fuzzer and the seeded tests share it.

export const MAX_INPUT_BYTES = 8192;

const NUMBERS = [
  "0",
  "-1",
  "255",
  "65536",
  "2147483648",
  "4294967295",
  "1e999",
  "1e-999",
  "0x7fffffff",
  "1.5",
];
const BYTES = [0, 1, 0x7f, 0x80, 0xfe, 0xff];
const WORD = /[\w.]+|\s+|./gs;

/** Mulberry32. `below(n)` is a whole number from 0 to n - 1, or 0. */
export function randomFrom(seed) {
  let state = seed;
  const below = (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  };
  return { below, pick: (list) => list[below(list.length)] };
}

/** Each changes a list of pieces, which are words or single bytes. */
const CHANGES = [
  ({ pieces, at, count }) => pieces.splice(at, count),
  ({ pieces, at, count, borrow }) => pieces.splice(at, 0, ...borrow(count)),
  ({ pieces, at, count, borrow }) => pieces.splice(at, count, ...borrow(count)),
  ({ pieces, at, borrow }) => pieces.splice(at, 1, ...borrow(1)),
  ({ pieces, at, random }) => pieces.splice(at, 1, random.pick(pieces) ?? ""),
  ({ pieces, at, random }) => pieces.splice(at, 1, random.pick(NUMBERS)),
  ({ pieces, at, random }) => pieces.splice(at, random.below(2), String.fromCharCode(random.below(256))),
  ({ pieces, at, random }) => pieces.splice(at, 1, String.fromCharCode(random.pick(BYTES))),
  // Long repetitions find what recurses, and what takes more than linear time.
  ({ pieces, at, count, random }) =>
    pieces.splice(
      at,
      0,
      pieces
        .slice(at, at + count)
        .join("")
        .repeat(2 ** random.below(random.below(13))),
    ),
];

export function mutate(corpus, random) {
  const split = random.below(4) ? (text) => text.match(WORD) ?? [] : (text) => [...text];
  const piecesOf = () => split(random.pick(corpus).toString("latin1"));
  const pieces = piecesOf();
  const borrow = (count) => {
    const other = piecesOf();
    return other.splice(random.below(other.length), count);
  };
  for (let left = 2 ** random.below(3); left > 0; left--) {
    const [at, count] = [random.below(pieces.length + 1), 1 + random.below(2 ** random.below(5))];
    random.pick(CHANGES)({ pieces, at, count, borrow, random });
  }
  return Buffer.from(pieces.join("").slice(0, MAX_INPUT_BYTES), "latin1");
}
