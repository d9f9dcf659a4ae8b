import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../../src/budget.js";
import { decodeMessage, encodeMessage, MessageSplitter } from "../../../src/control-framing.js";
import { CloneReader } from "../../../src/ui-process/processes/clone/clone-reader.js";

function bytesOf(value) {
  const splitter = new MessageSplitter();
  splitter.push(encodeMessage(value));
  return splitter.next();
}

/** In as many slices as it can be cut into. */
function read(bytes, budget = new Budget()) {
  const reader = new CloneReader(bytes, budget);
  let slices = 1;
  try {
    while (!reader.advance(0)) slices++;
    return { value: reader.value, slices, cost: budget.used.heapBytes };
  } finally {
    reader.close();
  }
}

const anyValue = fc.anything({
  withTypedArray: true,
  withMap: true,
  withSet: true,
  withBigInt: true,
  withBoxedValues: true,
  withSparseArray: true,
  withUnicodeString: true,
  key: fc.oneof(fc.string(), fc.nat().map(String), fc.constantFrom("__proto__", "length", "toString", "01")),
});

test("any value is rebuilt as V8 would rebuild it", () => {
  fc.assert(
    fc.property(anyValue, (value) => {
      const bytes = bytesOf(value);
      expect(isDeepStrictEqual(read(bytes).value, decodeMessage(bytes))).toBe(true);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("so are the rarer kinds, shared parts and cycles", () => {
  const shared = { name: "shared" };
  const error = new RangeError("outer", { cause: new Error("inner", { cause: shared }) });
  const bytes = new Uint8Array(3 * 2 ** 20).fill(7);
  const value = {
    kinds: [
      new Date(5),
      /a\p{L}/giu,
      /b/dmsy,
      new ArrayBuffer(3),
      new DataView(new ArrayBuffer(2)),
      -(2n ** 70n),
    ],
    resizable: new ArrayBuffer(2, { maxByteLength: 64 }),
    withProperties: Object.assign([1, 2], { extra: -0 }),
    shared: [shared, bytes, error, shared, bytes],
  };
  value.self = value;
  const copy = read(bytesOf(value)).value;
  expect(isDeepStrictEqual(copy, value)).toBe(true);
  const [first, firstBytes, copiedError, second, secondBytes] = copy.shared;
  expect([copy.self === copy, first === second, firstBytes === secondBytes]).toEqual([true, true, true]);
  expect([copiedError.stack, copiedError.cause.cause === first]).toEqual([error.stack, true]);
  expect(copy.resizable.maxByteLength).toBe(64);
});

test("bytes that are damaged give a value or an error, and cost nothing afterwards", () => {
  const budget = new Budget();
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  let refused = 0;
  fc.assert(
    fc.property(anyValue, damage, (value, changes) => {
      const bytes = bytesOf([value]);
      for (const [at, byte] of changes) bytes.clone[at % bytes.clone.length] = byte;
      try {
        read(bytes, budget);
      } catch {
        refused++;
      }
      expect(budget.used.heapBytes).toBe(0);
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(refused).toBeGreaterThan(100);
});

test("many small values, and one large array, are read in slices", () => {
  expect(read(bytesOf(Array.from({ length: 10_000 }, () => ({})))).slices).toBeGreaterThan(100);
  expect(read(bytesOf(new Uint8Array(10 * 2 ** 20))).slices).toBeGreaterThanOrEqual(10);
});

test("a pattern that would take long to parse is refused", () => {
  expect(() => read(bytesOf(new RegExp("\\p{L}".repeat(300), "u")))).toThrow(/256 Unicode properties/);
});
