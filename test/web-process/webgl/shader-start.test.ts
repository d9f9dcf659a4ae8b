import { expect, test } from "vitest";
import { bindNewBuffer, COVER, compile, errors, openCanvas, read, useShaders } from "../../support/webgl.js";

test.each([
  "out vec4 color; void main() {}",
  "out vec4 color; void main() { if (false) color = vec4(1); }",
  "layout(location = 0) out highp vec4 colors[2]; void main(void)\n{}",
  "void set(out vec4 to);\n#if 0\nout ivec4 other;\n#else\nout vec4 color;\n#endif\nvoid main() {}",
])("an output that is never written is zero: %j", (code) => {
  const { gl } = openCanvas();
  gl.clearColor(1, 1, 1, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
  useShaders(gl, { VERTEX: COVER, FRAGMENT: `#version 300 es\nprecision highp float;\n${code}` });
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  expect([errors(gl), read(gl)]).toEqual([[], [0, 0, 0, 0]]);
});

test("a shader with no output still cannot draw colours", () => {
  const { gl } = openCanvas();
  useShaders(gl, { VERTEX: COVER, FRAGMENT: "#version 300 es\nvoid main() {}" });
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  expect(errors(gl)).toEqual(["INVALID_OPERATION"]);
});

test("a WebGL 1 global can start from uniforms and other globals", () => {
  const { gl } = openCanvas({ kind: "webgl" });
  const program = useShaders(gl, {
    VERTEX: "attribute vec4 at; void main() { gl_Position = at; }",
    FRAGMENT: `precision highp float;
      uniform float time;
      const float SCALE = 255.0;
      float twice = time * 2.0, unset, most = max(twice, 1.0) + 1.0;
      #ifdef MISSING
      float blue = 0.0;
      #else
      highp float blue =
        most + time;
      #endif
      void main() { float local = blue; gl_FragColor = vec4(vec3(twice, most, local) / SCALE, 1); }`,
  });
  gl.uniform1f(gl.getUniformLocation(program, "time"), 10);
  bindNewBuffer(gl, gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 3, -1, -1, 3));
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  expect(read(gl)).toEqual([20, 21, 31, 255]);
});

test.each([
  "attribute float given; float value = given;",
  "float make() { return 1.0; } float value = make();",
  "uniform float given; const float value = given;",
])("but not from anything else: %s", (code) => {
  const { gl } = openCanvas({ kind: "webgl" });
  const shader = compile(gl, gl.VERTEX_SHADER, `\n${code} void main() { gl_Position = vec4(value); }`);
  expect(gl.getShaderInfoLog(shader)).toMatch(/^ERROR: 0:2: .*value/);
});
