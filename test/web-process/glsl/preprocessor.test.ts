import { expect, test } from "vitest";
import { preprocess } from "../../../src/web-process/glsl/preprocessor.js";
import { relocateLog } from "../../../src/web-process/glsl/rewrite.js";
import { asTyped, formatShaderLog } from "../../../src/web-process/glsl/shader-files.js";

const run = (text) =>
  preprocess(text, { defaultVersion: "100", maxNameLength: 256, extensions: ["GL_known"] });

test.each([
  ["#define SUB(a,b) a-b\nSUB(x,-x)", "x - - x"],
  ["#define A A B\n#define B A\nA", "A A"],
  ["#define F(x) x G\n#define G(x) F(x)\nF(1)(2)", "1 2 G"],
  ["#define F(x) [x]\nF(F((1, 2))) F\n(3) F", "[ [ ( 1 , 2 ) ] ] [ 3 ] F"],
  ["#define F (x)\n#define G() 1\nF G()", "( x ) 1"],
  ["#define A 1 /*\n*/ + \\\n 2\nA __LINE__", "1 + 2 4"],
  ["fl\\\noat a; // b \\\n c\n__LINE__", "float a ; 4"],
  ["#line 20 3\n__LINE__ __FILE__ __VERSION__", "20 3 100"],
  ["#if defined A && A || 2 * 3 == 0x6\na\n#elif 1 / 0\nb\n#else\nc\n#endif", "a"],
  ["#if 0\n#if é\n#else\n#nonsense\n#endif\n#elif GL_known\nb\n#endif", "b"],
  ["a<<=1e-3+0xe+1.f++", "a <<= 1e-3 + 0xe + 1.f ++"],
])("%j gives %s", (text, expected) => {
  expect(
    run(text)
      .tokens.map((token) => token.text)
      .join(" "),
  ).toBe(expected);
});

test.each([
  ["\n#if A\n#endif", 2, "A is not defined"],
  ["\n#ifdef A\n", 2, "has no #endif"],
  ["#define F(a) a\n\nF(1, 2)", 3, "takes 1 arguments"],
  ["#define A 1\n#define A 2", 2, "defined again"],
  ["#define F(a, a) a", 1, "different names"],
  ["#undef GL_ES", 1, "reserved"],
  ["a\n/* b", 2, "not closed"],
  ["a\n#version 100", 2, "before anything"],
  ["\n\nint é;", 3, "U+00E9"],
  ['#include "a.glsl"', 1, "not a directive"],
  ["#error it's wrong", 1, "it's wrong"],
])("%j is refused on line %i", (text, line, message) => {
  expect(() => run(text)).toThrow(
    expect.objectContaining({
      at: expect.objectContaining({ line }),
      message: expect.stringContaining(message),
    }),
  );
});

test.each(["0:1(5): error: bad", "0(1) : error: bad", "ERROR: 0:1: bad"])(
  "the log %s is given the author's line",
  (log) => {
    const relocated = relocateLog(log, { text: "", origins: [{ source: 1, line: 2 }] });
    const files = [
      { file: "a.comp", text: "" },
      { file: "b.glsl", text: asTyped("int a;\r\nb\u00A0= 1; // é") },
    ];
    expect(formatShaderLog(relocated, files)).toBe("b.glsl:2: error: bad\n    2 | b = 1; // é");
  },
);
