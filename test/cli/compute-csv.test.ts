import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeCsv, encodeCsv } from "../../src/cli/compute/csv.js";
import { countOf } from "../../src/cli/compute/elements.js";

function read(text, options = {}) {
  const notes = [];
  const { shape, at } = decodeCsv(text, "t.csv", { ...options, note: (note) => notes.push(note) });
  return { shape, values: Array.from({ length: countOf(shape) }, (_, index) => at(index)), notes };
}

test.each([
  "1.5,-2\n1200,0.25",
  'x,y\n"1.5", "-2"\n\n"1,200",25%\n,\n',
  "sep=;\nx;y;\n1,5;-2;\n1.200;0,25;",
  "x;y\n1,5;−2\n1\u00A0200;2,5E-1",
  "x\ty\n$1.50\t(2)\n$1'200\t.25",
  'x,y\n"1,5",2-\n1200,"0,25"',
  ",x,y\n,１．５,-2\n,1200,0.25",
  "# x y\n  1.5e+00   -2.0e+00\n  1.2e+03 2.5e-01 \n",
  "sep=|\n1,5|-2\n1200,0|0,25",
])("reads the table %j", (text) => {
  expect(read(text)).toEqual({ shape: [2, 2], values: [1.5, -2, 1200, 0.25], notes: [] });
});

test.each([
  ['Report, first half\n\nx,y\nm,-\n1,2\n3,4\n"Source: us"', ["begin on line 5", '"Source: us" on line 7']],
  ['name,x,y\n"Lee,\nA",1,2\nKim,3,4\nTotal,4,6', ["words in column 1", '"Total" on line 5']],
  ["1,2\n3,4", ['"1,2" is read as 2 numbers']],
  [",x\n1,2\n3,4", ["column 1 has no heading"]],
])("says what it leaves out of %j, or assumes", (text, notes) => {
  expect(read(text)).toEqual({
    shape: [2, 2],
    values: [1, 2, 3, 4],
    notes: notes.map((note) => expect.stringContaining(note)),
  });
});

test.each([
  ["x\n1,5\n2", { decimal: "," }, [1.5, 2]],
  ["x\n1,5\n2,5", { decimal: "." }, [1, 5, 2, 5]],
  ["1.200;3", { decimal: "," }, [1200, 3]],
  ["1.200\t3", {}, [1.2, 3]],
  ["x\nTRUE\nfalse\nnan\n-inf", {}, [1, 0, Number.NaN, -Infinity]],
  ["Year,2024\nday,X,y\n2024-01-31,1,2", { columns: ["y", "x"] }, [2, 1]],
  ["day,x\n2024-01-31,1", { columns: ["2"] }, [1]],
  ["x,2023,2024\n1,2,3", { skipRows: 1 }, [1, 2, 3]],
])("reads %j with %j", (text, options, values) => {
  expect(read(text, options).values).toEqual(values);
});

test.each([
  ["x\n1,5\n2,5", '"1,5" could be one number or several'],
  ["1,5\n2\n3,5", '"1,5" could be one number or several'],
  ["1.200;3", 't.csv:1: "1.200" could have three decimals'],
  ["1.5;1\n2,5;1", 't.csv:2: "2,5" in column 1 is not a number with the decimal mark ".", which line 1 has'],
  ["x,y\n1,\n3,4", 't.csv:2: the cell in column 2 ("y") is empty'],
  ["#N/A\n1", 't.csv:1: "#N/A" in column 1 is not a number'],
  ["1.2.3\n1", 't.csv:1: "1.2.3" in column 1 is not a number'],
  ["1\ntwo\n3", 't.csv:2: "two" is not a number'],
  ["one,2.5\n3,4.5", 't.csv:1: "one" in column 1 is not a number'],
  ["1.5,2\n3,4,5", "t.csv:2: the row has 3 cells, and line 1 has 2"],
  ['1\n"2\n3', "t.csv:2: a quote is not closed"],
  ["1\n1e999", 't.csv:2: "1e999" is too large'],
  ["x,y\n", "t.csv holds no numbers"],
])("refuses %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("names the headings that there are", () => {
  expect(() => read("x,y\n1,2", { columns: ["z"] })).toThrow('no row with the headings "z". It has "x", "y"');
});

test("what it writes reads back as the same floats", () => {
  const dialect = fc.constantFrom([",", "."], [";", ","], ["\t", "."], ["\t", ","]);
  const table = fc
    .integer({ min: 1, max: 4 })
    .chain((width) => fc.array(fc.float32Array({ minLength: width, maxLength: width }), { minLength: 1 }));
  fc.assert(
    fc.property(table, dialect, (rows, [delimiter, decimal]) => {
      const floats = Float32Array.from(rows.flatMap((row) => [...row]));
      const text = [...encodeCsv(floats, [rows.length, rows[0].length], delimiter, decimal)].join("");
      expect(Float32Array.from(read(text, { decimal }).values)).toEqual(floats);
    }),
    { seed: 1, numRuns: 500 },
  );
});
