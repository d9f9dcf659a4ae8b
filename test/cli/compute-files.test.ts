import { expect, test } from "vitest";
import { countOf, ELEMENT_TYPES, storeNumbers } from "../../src/cli/compute/elements.js";
import { decodeJson, encodeJson } from "../../src/cli/compute/json.js";
import { decodeNpy, encodeNpy } from "../../src/cli/compute/npy.js";

function npy(descr, shape, data, { version = 1, fortran = "False" } = {}) {
  const header = `{'descr': ${descr}, 'fortran_order': ${fortran}, 'shape': ${shape}, }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(header.length);
  const magic = Buffer.from([0x93, ...Buffer.from("NUMPY"), version, 0]);
  return Buffer.concat([magic, length, Buffer.from(header), Buffer.from(data.buffer)]);
}

function store(numbers, type = "float32") {
  const values = new ELEMENT_TYPES[type](countOf(numbers.shape));
  const rounded = storeNumbers(numbers, values, type, "file");
  return { values: [...values], rounded };
}

const bigEndian = (array) => Uint8Array.from(Buffer.from(array.buffer).swap32());

test.each([
  ["float32", npy("'<f4'", "(3,)", Float32Array.of(1, -2, 3))],
  ["big-endian", npy("'>i4'", "(3,)", bigEndian(Int32Array.of(1, -2, 3)))],
  ["version 2, float64", npy("'<f8'", "(3,)", Float64Array.of(1, -2, 3), { version: 2 })],
  ["version 3, int64", npy("'<i8'", "(1, 3)", BigInt64Array.of(1n, -2n, 3n), { version: 3 })],
  ["float16", npy("'<f2'", "(3L,)", Uint16Array.of(0x3c00, 0xc000, 0x4200))],
  ["int8", npy("'|i1'", "(3,)", Int8Array.of(1, -2, 3))],
])("reads .npy: %s", (_, bytes) => {
  expect(store(decodeNpy(bytes, "file"))).toEqual({ values: [1, -2, 3], rounded: 0 });
});

test("reads Fortran order row by row", () => {
  const columns = Uint8Array.of(0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11);
  const numbers = decodeNpy(npy("'|u1'", "(2, 3, 2)", columns, { fortran: "True" }), "file");
  expect(store(numbers, "uint32").values).toEqual([...Array(12).keys()]);
});

test("counts what it rounds, and refuses what does not fit", () => {
  const doubles = (...values) =>
    decodeNpy(npy("'<f8'", `(${values.length},)`, Float64Array.from(values)), "file");
  expect(store(doubles(0.1, 0.5, Number.NaN)).rounded).toBe(1);
  expect(store(decodeJson("[0.1, 16777217]", "file")).rounded).toBe(1);
  expect(() => store(doubles(1, 1e300))).toThrow("element 1 is 1e+300, which float32 cannot hold");
  expect(() => store(doubles(1.5), "int32")).toThrow("1.5, which int32");
  expect(() => store(doubles(-1), "uint32")).toThrow("-1, which uint32");
  expect(() => store(doubles(Number.NaN), "int32")).toThrow("NaN, which int32");
});

test.each([
  [npy("'<f4'", "(4,)", new Float32Array(3)), "has 12 bytes of data, but its shape (4) needs 16"],
  [npy("'<c8'", "(1,)", new Float32Array(2)), "type <c8"],
  [npy("'|O'", "(1,)", new Float32Array(2)), "type |O"],
  [npy("[('x', '<f4')]", "(1,)", new Float32Array(1)), "holds records"],
  [npy("'<f4'", "(-1,)", new Float32Array(1)), "damaged"],
  [Buffer.from("PK\x03\x04 and so on"), "not a NumPy"],
])("refuses a bad .npy file: %#", (bytes, message) => {
  expect(() => decodeNpy(bytes, "file")).toThrow(message);
});

test("writes .npy as NumPy does", () => {
  const bytes = Buffer.concat(encodeNpy(Int32Array.of(1, 2), "int32", [2]));
  const header = "{'descr': '<i4', 'fortran_order': False, 'shape': (2,), }".padEnd(117);
  expect(bytes.toString("latin1")).toBe(`\x93NUMPY\x01\0\x76\0${header}\n\x01\0\0\0\x02\0\0\0`);
});

test("JSON keeps every float and the shape", () => {
  const values = Float32Array.of(0.1, -0, 1 / 3, Number.NaN, -Infinity, 3e38);
  const text = [...encodeJson(values, [2, 1, 3])].join("");
  expect(text).toBe('[[[0.1,-0.0,0.33333334]],[["NaN","-Infinity",3e+38]]]');
  expect(decodeJson(text, "file").shape).toEqual([2, 1, 3]);
  expect(store(decodeJson(text, "file")).values).toEqual([...values]);
  expect(store(decodeJson("[NaN, -Infinity, true]", "file")).values).toEqual([Number.NaN, -Infinity, 1]);
});

test("JSON that would take far more memory than its numbers is refused before it is parsed", () => {
  expect(() => decodeJson("[".repeat(257), "file")).toThrow("file is nested more than 256 deep");
  expect(() => decodeJson(`[${"{},[],".repeat(2 ** 19)}{}`, "file")).toThrow("objects or empty lists");
});

test.each([
  ["[[1, 2], [3]]", "element [1] must be a list of 2"],
  ["[1, null]", "element [1] must be a number; got null"],
  ['["1,5"]', "element [0] must be a number"],
  ['{"a": [1]}', "must hold a list of numbers"],
  ["[1,\n2 3]", "on line 2"],
])("refuses the JSON %j", (text, message) => {
  expect(() => decodeJson(text, "file")).toThrow(message);
});
