import { expect, test } from "vitest";
import { COVER, openCanvas, read, useShaders } from "../../support/webgl.js";

test.each([
  "void main() { float red; if (gl_FragCoord.x > 2.0) red = 1.0; color = vec4(red, 0, 0, 1); }",
  "void main() { highp vec2 a = vec2(0, 1), red, b[2]; if (gl_FragCoord.x > 2.0) red = vec2(1); color = vec4(red.x, 0, a); }",
  "bool red; void main() { if (gl_FragCoord.x > 2.0) red = true; color = vec4(red, 0, 0, 1); }",
  "void main() { for (int i, red; i < 1; i++) { if (gl_FragCoord.x > 2.0) red = 1; color = vec4(red, 0, 0, 1); } }",
  "void pick(float x, out float red) { if (x > 2.0) red = 1.0; } void main() { color = vec4(1, 0, 0, 1); pick(gl_FragCoord.x, color.r); }",
  "void add(out vec4 sum) { for (float x = 2.0; x < min(gl_FragCoord.x, 3.0); x++) sum.r += 1.0; sum.a++; } void main() { add(color); }",
  "struct Ray { vec3 from; float far; }; float half_(float x); void main() { float red; if (gl_FragCoord.x > 2.0) red = 1.0; color = vec4(red, 0, 0, 1); }",
  "struct S { float red[2]; }; void main() { for (S s; color.a < 1.0; color.a++) { if (gl_FragCoord.x > 2.0) s.red[1] = 1.0; color.r = s.red[1]; } }",
  "void main() { if (true) float[2] a, b = a; float[2] c, d = c; if (gl_FragCoord.x > 2.0) d[1] = 1.0; color = vec4(d[1], 0, 0, 1); }",
])("a variable is zero where it is not set: %s", (code) => {
  const { gl } = openCanvas();
  useShaders(gl, {
    VERTEX: COVER,
    FRAGMENT: `#version 300 es\nprecision highp float; out vec4 color;\n${code}`,
  });
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  expect(read(gl, 1, 0, 2, 1)).toEqual([0, 0, 0, 255, 255, 0, 0, 255]);
});
