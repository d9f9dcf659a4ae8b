import { describe, expect, test } from "vitest";
import {
  bindNewBuffer,
  COVER,
  compile,
  errors,
  fragment,
  openCanvas,
  read,
  useShaders,
} from "../../support/webgl.js";

const reds = (gl) => read(gl, 0, 0, 4, 1).filter((_, index) => index % 4 === 0);

describe("WEBGL_multi_draw", () => {
  /** Vertex n is a point on pixel n, whose red is 10 plus the number of its draw. */
  function openPoints(kind = "webgl2") {
    const { gl } = openCanvas({ kind, height: 1 });
    const extension = gl.getExtension("WEBGL_multi_draw");
    const program = useShaders(gl, {
      VERTEX: `#ifdef GL_ANGLE_multi_draw
        #extension GL_ANGLE_multi_draw : require
        #endif
        attribute float pixel; uniform float base; varying float red;
        void main() {
          gl_Position = vec4(pixel * 0.5 - 0.75, 0, 0, 1);
          gl_PointSize = 1.0;
          red = (base + float(gl_DrawID)) / 255.0;
        }`,
      FRAGMENT: "varying highp float red; void main() { gl_FragColor = vec4(red, 0, 0, 1); }",
    });
    gl.uniform1f(gl.getUniformLocation(program, "base"), 10);
    bindNewBuffer(gl, gl.ARRAY_BUFFER, Float32Array.of(0, 1, 2, 3));
    bindNewBuffer(gl, gl.ELEMENT_ARRAY_BUFFER, Uint8Array.of(3, 2, 1, 0));
    gl.vertexAttribPointer(0, 1, gl.FLOAT, false, 0, 0);
    gl.enableVertexAttribArray(0);
    return { gl, extension, program };
  }

  test.each(["webgl", "webgl2"])("numbers its draws on %s, and any other draw is number 0", (kind) => {
    const { gl, extension } = openPoints(kind);
    extension.multiDrawArraysWEBGL(gl.POINTS, [9, 3, 0, 0], 1, [9, 1, 0, 2], 1, 3);
    expect(reds(gl)).toEqual([12, 12, 0, 10]);
    gl.drawArrays(gl.POINTS, 1, 1);
    expect(reds(gl)).toEqual([12, 10, 0, 10]);
    extension.multiDrawElementsWEBGL(gl.POINTS, [1, 2], 0, gl.UNSIGNED_BYTE, Int32Array.of(3, 0), 0, 2);
    expect(reds(gl)).toEqual([10, 10, 11, 11]);
    expect(errors(gl)).toEqual([]);
  });

  test("draws each number of instances", () => {
    const { gl, extension } = openPoints();
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE);
    extension.multiDrawArraysInstancedWEBGL(gl.POINTS, [0, 1], 0, [1, 1], 0, [2, 3], 0, 2);
    extension.multiDrawElementsInstancedWEBGL(
      gl.POINTS,
      [1, 1],
      0,
      gl.UNSIGNED_BYTE,
      [0, 1],
      0,
      [0, 4],
      0,
      2,
    );
    expect(reds(gl)).toEqual([20, 33, 44, 0]);
  });

  test.each([
    ["a draw past the buffer", [[0, 3], 0, [1, 2], 0, 2], "INVALID_OPERATION"],
    ["a short list", [[0, 1], 1, [1, 1], 0, 2], "INVALID_OPERATION"],
    ["a negative count", [[0, 1], 0, [1, -1], 0, 2], "INVALID_VALUE"],
    ["a negative number of draws", [[0], 0, [1], 0, -1], "INVALID_VALUE"],
  ])("draws nothing, given %s", (_, rest, error) => {
    const { gl, extension } = openPoints();
    extension.multiDrawArraysWEBGL(gl.POINTS, ...rest);
    expect([errors(gl), reds(gl)]).toEqual([[error], [0, 0, 0, 0]]);
  });

  test("adds no uniform that the page can see", () => {
    const { gl } = openCanvas();
    gl.getExtension("WEBGL_multi_draw");
    const program = useShaders(gl, {
      VERTEX: `#version 300 es
        #extension GL_ANGLE_multi_draw : require
        uniform float loose; uniform Block { vec2 member; };
        void main() { gl_Position = vec4(gl_DrawID, loose, member); }`,
      FRAGMENT: fragment("vec4(1)"),
    });
    const [loose, member] = gl.getUniformIndices(program, ["loose", "member"]);
    expect([gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS), loose + member]).toEqual([2, 1]);
    expect(gl.getActiveUniforms(program, [loose, member], gl.UNIFORM_TYPE)).toEqual([
      gl.FLOAT,
      gl.FLOAT_VEC2,
    ]);
    expect(gl.getActiveUniformBlockParameter(program, 0, gl.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES)).toEqual(
      Uint32Array.of(member),
    );
  });

  test("leaves errors on their lines, and gives gl_DrawID only to a shader that asks", () => {
    const { gl } = openCanvas();
    const log = (head, body) =>
      gl.getShaderInfoLog(compile(gl, gl.VERTEX_SHADER, `#version 300 es\n${head}\nvoid main() {\n${body}}`));
    const asks = "#extension GL_ANGLE_multi_draw : require";
    expect(log(asks, "int id = gl_DrawID;")).toMatch(/^ERROR: 0:2:/);
    gl.getExtension("WEBGL_multi_draw");
    expect(log("", "int id = gl_DrawID;")).toMatch(/^ERROR: 0:4: .*gl_DrawID/);
    expect(log(asks, "int id = gl_DrawID + oops;")).toMatch(/^ERROR: 0:4: .*oops/);
  });
});

test("EXT_clip_control makes depth run from zero, and turns the picture over", () => {
  const { gl, present } = openCanvas({ width: 1, height: 2 });
  const control = gl.getExtension("EXT_clip_control");
  control.clipControlEXT(control.UPPER_LEFT_EXT, control.ZERO_TO_ONE_EXT);
  useShaders(gl, {
    VERTEX: `#version 300 es
      void main() { gl_Position = vec4(0, 0.5, 0.2, 1); gl_PointSize = 1.0; }`,
    FRAGMENT: fragment("vec4(gl_FragCoord.z, 0, 0, 1)"),
  });
  gl.drawArrays(gl.POINTS, 0, 1);
  expect(gl.getParameter(control.CLIP_DEPTH_MODE_EXT)).toBe(control.ZERO_TO_ONE_EXT);
  expect(present()).toEqual([[[0, 0, 0, 0]], [[51, 0, 0, 255]]]);
});

test("WEBGL_clip_cull_distance cuts a triangle", () => {
  const { gl } = openCanvas();
  const extension = gl.getExtension("WEBGL_clip_cull_distance");
  const VERTEX = COVER.replace("\n", "\n#extension GL_ANGLE_clip_cull_distance : require\n").replace(
    "}",
    "gl_ClipDistance[0] = gl_Position.x; }",
  );
  useShaders(gl, { VERTEX, FRAGMENT: fragment("vec4(1)") });
  gl.enable(extension.CLIP_DISTANCE0_WEBGL);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  expect(reds(gl)).toEqual([0, 0, 255, 255]);
  expect([gl.getParameter(extension.MAX_CULL_DISTANCES_WEBGL), errors(gl)]).toEqual([8, []]);
});
