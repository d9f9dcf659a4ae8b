import { once } from "node:events";
import { expect, test } from "vitest";
import { installWebGLGlobals } from "../../../src/web-process/webgl/index.js";
import {
  bindNewBuffer,
  COVER,
  compile,
  errors,
  fill,
  fragment,
  openCanvas,
  read,
  useShaders,
} from "../../support/webgl.js";

test("the classes are a browser's", () => {
  const scope = {};
  installWebGLGlobals(scope);
  const { gl } = openCanvas();
  const old = openCanvas({ kind: "webgl" }).gl;
  expect(gl).toBeInstanceOf(scope.WebGL2RenderingContext);
  expect(gl).not.toBeInstanceOf(scope.WebGLRenderingContext);
  expect(old).toBeInstanceOf(scope.WebGLRenderingContext);
  expect(openCanvas({ kind: "webgl2-compute" }).gl).toBeInstanceOf(scope.WebGL2RenderingContext);
  expect(gl.createBuffer()).toBeInstanceOf(scope.WebGLBuffer);
  expect([scope.WebGL2RenderingContext.RGBA8, gl.TIMEOUT_IGNORED, `${gl}`]).toEqual([
    0x8058,
    -1,
    "[object WebGL2RenderingContext]",
  ]);
  expect([old.texStorage2D, old.RGBA32F, gl.dispatchCompute]).toEqual([undefined, undefined, undefined]);
});

test("queries answer in their proper types", () => {
  const { gl } = openCanvas({ width: 3, height: 2 });
  const buffer = bindNewBuffer(gl, gl.ARRAY_BUFFER, 4);
  expect(gl.getParameter(gl.ARRAY_BUFFER_BINDING)).toBe(buffer);
  expect(gl.getParameter(gl.VIEWPORT)).toStrictEqual(Int32Array.of(0, 0, 3, 2));
  expect(gl.getParameter(gl.DEPTH_RANGE)).toStrictEqual(Float32Array.of(0, 1));
  expect(gl.getParameter(gl.COLOR_WRITEMASK)).toStrictEqual([true, true, true, true]);
  expect(
    [gl.DITHER, gl.STENCIL_WRITEMASK, gl.FRAMEBUFFER_BINDING, gl.DRAW_BUFFER0].map((name) =>
      gl.getParameter(name),
    ),
  ).toEqual([true, 2 ** 32 - 1, null, gl.BACK]);

  const program = fill(
    gl,
    "vec4(flags, count, weights[1][1].y)",
    "uniform bvec2 flags; uniform uint count; uniform mat2 weights[2];",
  );
  const at = (name) => gl.getUniformLocation(program, name);
  gl.uniform2iv(at("flags"), [0, 7]);
  gl.uniform1ui(at("count"), -1);
  gl.uniformMatrix2fv(at("weights[1]"), true, [9, 1, 2, 3, 4, 9], 1, 4);
  expect(["flags", "count", "weights[1]"].map((name) => gl.getUniform(program, at(name)))).toStrictEqual([
    [false, true],
    2 ** 32 - 1,
    Float32Array.of(1, 3, 2, 4),
  ]);
  expect(at("weights[2]")).toBeNull();
});

test("a uniform block is read from its range", () => {
  const { gl } = openCanvas();
  const program = useShaders(gl, {
    VERTEX: COVER,
    FRAGMENT: fragment("tint", "uniform Block { vec4 tint; };"),
  });
  const offset = gl.getParameter(gl.UNIFORM_BUFFER_OFFSET_ALIGNMENT);
  const buffer = bindNewBuffer(gl, gl.UNIFORM_BUFFER, offset + 16);
  gl.bufferSubData(gl.UNIFORM_BUFFER, offset, Float32Array.of(0, 1, 0, 1));
  gl.uniformBlockBinding(program, gl.getUniformBlockIndex(program, "Block"), 3);
  gl.bindBufferRange(gl.UNIFORM_BUFFER, 3, buffer, offset, 16);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  expect(read(gl)).toEqual([0, 255, 0, 255]);
});

test("transform feedback captures, and its query and a fence answer only in a later task", async () => {
  const { gl } = openCanvas();
  const VERTEX = "#version 300 es\nflat out int square;\nvoid main() { square = gl_VertexID * gl_VertexID; }";
  useShaders(gl, { VERTEX, FRAGMENT: fragment("vec4(0)") }, (program) =>
    gl.transformFeedbackVaryings(program, ["square"], gl.SEPARATE_ATTRIBS),
  );
  gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, bindNewBuffer(gl, gl.TRANSFORM_FEEDBACK_BUFFER, 16));
  const query = gl.createQuery();
  gl.beginQuery(gl.TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query);
  gl.beginTransformFeedback(gl.POINTS);
  gl.drawArrays(gl.POINTS, 0, 4);
  expect(errors(gl)).toEqual([]);
  gl.drawArrays(gl.POINTS, 0, 1);
  expect(errors(gl)).toEqual(["INVALID_OPERATION"]);
  gl.endTransformFeedback();
  gl.endQuery(gl.TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
  const sync = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  gl.finish();
  const answers = () => [gl.getQueryParameter(query, gl.QUERY_RESULT), gl.clientWaitSync(sync, 0, 0)];
  expect(answers()).toEqual([0, gl.TIMEOUT_EXPIRED]);
  await expect.poll(answers).toEqual([4, gl.ALREADY_SIGNALED]);
  const squares = new Int32Array(4);
  gl.getBufferSubData(gl.TRANSFORM_FEEDBACK_BUFFER, 0, squares);
  expect([...squares]).toEqual([0, 1, 4, 9]);
});

test("a lost context does nothing, and a restored one starts afresh", async () => {
  const { gl, canvas, context, present } = openCanvas();
  const control = gl.getExtension("WEBGL_lose_context");
  const buffer = bindNewBuffer(gl, gl.ARRAY_BUFFER, 4);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  control.loseContext();
  gl.clear(-1);
  expect([gl.isContextLost(), gl.getParameter(gl.VIEWPORT), context.present(), errors(gl)]).toEqual([
    true,
    null,
    undefined,
    ["CONTEXT_LOST_WEBGL"],
  ]);
  await once(canvas, "webglcontextlost");
  control.restoreContext();
  await once(canvas, "webglcontextrestored");
  gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
  expect(errors(gl)).toEqual(["INVALID_OPERATION"]);
  fill(gl, "vec4(0, 0, 1, 1)");
  expect(present()[0][0]).toEqual([0, 0, 255, 255]);
});

test("a shader's variables start at zero", () => {
  const { gl } = openCanvas();
  fill(
    gl,
    "vec4(total())",
    "float total() { float sum; for (int i = 0; i < 3; i++) sum += 0.2; return sum; }",
  );
  expect(read(gl)).toEqual([153, 153, 153, 153]);
});

test("parameters that the driver would clamp come back as they were set", () => {
  const { gl } = openCanvas();
  gl.viewport(-64000, 64000, 1, 2);
  gl.stencilFunc(gl.LESS, 300, 1);
  expect([...gl.getParameter(gl.VIEWPORT), gl.getParameter(gl.STENCIL_REF)]).toEqual([
    -64000, 64000, 1, 2, 300,
  ]);
});

function logOf(gl, source) {
  const shader = compile(gl, gl.FRAGMENT_SHADER, source);
  return gl.getShaderParameter(shader, gl.COMPILE_STATUS) ? "compiled" : gl.getShaderInfoLog(shader);
}

test.each([
  ["webgl2", "\uFEFF#version 300 es\r\n// héllo \0 '\r\nvoid main() {}", /^compiled/],
  ["webgl2", "#version 300 es\n/* é\n\n*/ void main() { oops; }", /^ERROR: 0:4: .*oops/],
  ["webgl2", "\n#version 300 es\nvoid main() {}", /first line/],
  ["webgl2", "#version 310 es\nvoid main() {}", /webgl2-compute/],
  ["webgl2-compute", "\n\n#version 310 es\nvoid main() {}", /^compiled/],
  [
    "webgl2",
    "#version 300 es\n#ifdef GL_EXT_shader_io_blocks\n#error leaked\n#endif\nvoid main() {}",
    /^compiled/,
  ],
  ["webgl2", "int webgl_count; void main() {}", /webgl_count is reserved/],
  ["webgl2", "#version 300 es\nlayout(packed) uniform Block { int a; };", /std140/],
  ["webgl", "#version 300 es\nvoid main() {}", /needs a "webgl2" context/],
  ["webgl", "void main() { while (false) {} }", /no while loops/],
  ["webgl", "void main() {\n#if 0\nwhile (false) {}\n#endif\n}", /^compiled/],
])("%s treats %j as WebGL says", (kind, source, outcome) => {
  expect(logOf(openCanvas({ kind }).gl, source)).toMatch(outcome);
});

test("WebGL 1's extensions exist only once asked for", () => {
  const { gl } = openCanvas({ kind: "webgl", width: 2, height: 1 });
  const source =
    "#extension GL_OES_standard_derivatives : require\nvoid main() { gl_FragColor = vec4(dFdx(gl_FragCoord.x)); }";
  expect(logOf(gl, source)).toMatch(/needs getExtension\("OES_standard_derivatives"\)/);
  gl.getExtension("oes_standard_DERIVATIVES");
  expect(logOf(gl, `precision highp float;\n${source}\nint a = oops;`)).toMatch(/^ERROR: 0:4: .*oops/);
  const arrays = gl.getExtension("OES_vertex_array_object");
  const instancing = gl.getExtension("ANGLE_instanced_arrays");
  useShaders(gl, {
    VERTEX:
      "attribute vec4 at; attribute float y; void main() { gl_Position = at + vec4(0, y - 0.5, 0, 0); gl_PointSize = 1.0; }",
    FRAGMENT: source,
  });
  arrays.bindVertexArrayOES(arrays.createVertexArrayOES());
  bindNewBuffer(gl, gl.ARRAY_BUFFER, Float32Array.of(-0.5, 0.5));
  gl.vertexAttribPointer(0, 1, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(1, 1, gl.FLOAT, false, 0, 4);
  gl.enableVertexAttribArray(1);
  instancing.vertexAttribDivisorANGLE(0, 1);
  instancing.drawArraysInstancedANGLE(gl.POINTS, 0, 1, 2);
  expect(read(gl, 0, 0, 2, 1)).toEqual(Array(8).fill(255));
});
