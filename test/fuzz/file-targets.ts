import assert from "node:assert/strict";
import { decodeCsv, encodeCsv } from "../../src/cli/compute/csv.js";
import { countOf } from "../../src/cli/compute/elements.js";
import { decodeJson, encodeJson } from "../../src/cli/compute/json.js";
import { decodeNpy, encodeNpy } from "../../src/cli/compute/npy.js";
import { parseColor } from "../../src/color.js";
import { decodeText } from "../../src/text-file.js";
import { ImportMap } from "../../src/web-process/scenes/import-map.js";
import { target } from "./target.js";

function floatsOf({ shape, at }) {
  return Float32Array.from({ length: countOf(shape) }, (_, index) => Number(at(index)));
}

/** What was read can be written, and is then read as the same. Infinity comes only from its name. */
function checkNumbers(numbers, text, writeAndRead) {
  const floats = floatsOf(numbers);
  if (!/inf|∞|[\uFF01-\uFF5E\u200B-\u200F\uFEFF]/i.test(text))
    for (const index of floats.keys()) assert.notEqual(Math.abs(Number(numbers.at(index))), Infinity);
  if (floats.length > 0) assert.deepEqual([...floatsOf(writeAndRead(floats, numbers.shape))], [...floats]);
}

const npy = (floats, shape) => Buffer.concat(encodeNpy(floats, "float32", shape));
const NPY = npy(Float32Array.of(1, 2, 3, 4), [2, 2]).toString("latin1");
const TABLES = [
  'Title\n\nname,x,y\n"a, ""b""",1.5,-2e3\nc,"1,200.5",25%\nTotal,1,2\n',
  "sep=;\nx;y;\n1,5;(2);\n1.200;3 €;\nnote",
  "# x y\n 1.0  nan\n -inf 2-\n",
  "x\ty\nTRUE\t1 200\n−1\t'2\n",
  "x\n1\n2\n",
];

export const FILE_TARGETS = {
  csv: target(TABLES, (bytes) => {
    const text = decodeText(bytes);
    const options = [{}, {}, { decimal: "," }, { columns: ["x", "2"] }, { skipRows: 1 }][bytes.length % 5];
    const numbers = decodeCsv(text, "t", options);
    assert.ok(numbers.shape.every((length) => Number.isInteger(length) && length > 0));
    checkNumbers(numbers, text, (floats, shape) =>
      decodeCsv([...encodeCsv(floats, shape, ",", ".")].join(""), "t", { decimal: "." }),
    );
  }),

  json: target(
    ['[[1, -2.5e3], [true, "NaN"]]', "[NaN,\n-Infinity, 1e300]", "[[[1, 2, 3]]]", '{"a": [null, "\\""]}'],
    (bytes) => {
      const text = decodeText(bytes);
      checkNumbers(decodeJson(text, "j"), text, (floats, shape) =>
        decodeJson([...encodeJson(floats, shape)].join(""), "j"),
      );
    },
  ),

  npy: target(
    [
      NPY,
      NPY.replace("False", "True "),
      NPY.replace("<f4", ">f2").replace("2, 2", "2, 4"),
      NPY.replace("<f4", "<i8").replace("2, 2", "2,  "),
    ].map((text) => Buffer.from(text, "latin1")),
    (bytes) =>
      checkNumbers(decodeNpy(bytes, "n"), "inf", (floats, shape) => decodeNpy(npy(floats, shape), "n")),
  ),

  text: target(
    [
      "\uFEFFa é\r\n\x1a",
      Buffer.from("\uFEFFa\r\n", "utf16le"),
      Buffer.from("ab", "utf16le").swap16(),
      Buffer.from(Uint32Array.of(0xfeff, 97).buffer),
    ],
    (bytes) => assert.doesNotMatch(decodeText(bytes), /\r|^\uFEFF/),
  ),

  color: target(["#123", " #11223380", "White"], (bytes) => {
    for (const level of parseColor("color", String(bytes))) assert.ok(level >= 0 && level <= 255);
  }),

  "import-map": target(
    ['{"imports": {"a": "./a.js", "b/": "/b/"}, "scopes": {"/c/": {"./a": "blob:a"}}}'],
    (bytes) => {
      const map = new ImportMap();
      map.add(String(bytes), "file:///c/index.html");
      for (const name of ["a", "b/c", "./a"])
        assert.ok(URL.canParse(map.resolve(name, "file:///c/d.js") ?? "file:"));
    },
  ),
};
