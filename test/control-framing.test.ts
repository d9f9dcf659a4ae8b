import fc from "fast-check";
import { expect, test } from "vitest";
import { isWebMessage } from "../src/control.js";
import { decodeMessage, encodeMessage, MessageSplitter } from "../src/control-framing.js";

function decode(bytes, chunkSize) {
  const splitter = new MessageSplitter();
  const messages = [];
  for (let at = 0; at < bytes.length; at += chunkSize) {
    splitter.push(bytes.subarray(at, at + chunkSize));
    for (let next = splitter.next(); next; next = splitter.next()) messages.push(decodeMessage(next));
  }
  return messages;
}

test("messages survive however the stream is cut", () => {
  const value = fc.anything({
    withTypedArray: true,
    withMap: true,
    withBigInt: true,
    key: fc.constantFrom("a", "b"),
  });
  fc.assert(
    fc.property(
      fc.array(value, { maxLength: 4 }),
      fc.integer({ min: 1, max: 300 }),
      (messages, chunkSize) => {
        expect(decode(Buffer.concat(messages.map(encodeMessage)), chunkSize)).toEqual(messages);
      },
    ),
    { seed: 1 },
  );
});

test("a typed array arrives in a buffer of its own, without its neighbours", () => {
  const [array] = decode(encodeMessage(Uint16Array.of(1, 2, 3, 4).subarray(1, 3)), 1000);
  expect([...new Uint16Array(array.buffer)]).toEqual([2, 3]);
});

test("a length past the limit is refused before its bytes arrive", () => {
  expect(() => decode(Buffer.from(Uint32Array.of(1, 2 ** 30).buffer), 8)).toThrow(/may hold 128 MiB/);
});

test("a list that claims billions of items is refused without walking it", () => {
  const limits = new Proxy({}, { get: (_, key) => (/Workgroup(Size|Count)/.test(key) ? list : 1) });
  const names = ["vendor", "renderer", "version", "shadingLanguageVersion", "eglVersion"];
  const driver = { ...Object.fromEntries(names.map((name) => [name, ""])), glesVersion: 32, limits };
  const ready = {
    type: "ready",
    transport: "direct",
    driver: { ...driver, software: true, robustAccess: true },
  };
  let list = [1, 1, 1];
  expect(isWebMessage(ready)).toBe(true);
  list = new Array(2 ** 32 - 1);
  expect(isWebMessage(ready)).toBe(false);
});
