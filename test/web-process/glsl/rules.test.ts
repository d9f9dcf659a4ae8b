import { describe, expect, test } from "vitest";
import {
  bindNewBuffer,
  COVER,
  compile,
  errors,
  fill,
  openCanvas,
  read,
  useShaders,
} from "../../support/webgl.js";
import { ACCEPTED, REFUSED } from "./browser-rules.js";

function compiled(source, strict, prepare = (_gl) => {}) {
  const { gl, log } = openCanvas({ kind: source.startsWith("#version") ? "webgl2" : "webgl", strict });
  prepare(gl);
  const shader = compile(gl, gl.FRAGMENT_SHADER, source);
  return {
    ok: gl.getShaderParameter(shader, gl.COMPILE_STATUS),
    log: gl.getShaderInfoLog(shader),
    warnings: log.warnings,
  };
}

function expectRule(rule, source, prepare) {
  expect(compiled(source, false, prepare)).toMatchObject({
    ok: true,
    warnings: [expect.stringContaining(rule)],
  });
  const strict = compiled(source, true, prepare);
  expect(strict).toMatchObject({ ok: false, log: expect.stringContaining(rule) });
  expect(strict.log).toMatch(/^ERROR: 0:[1-4]: /);
}

describe("what only the driver accepts gets a warning, and is refused if strict", () => {
  test.each(REFUSED)("%s (%#)", (rule, source) => expectRule(rule, source));

  test("an extension that is disabled after its use", () => {
    const source =
      "#extension GL_EXT_frag_depth : enable\nvoid main() { gl_FragDepthEXT = 1.0; }\n#extension all : disable";
    expectRule("must not be disabled", source, (gl) => gl.getExtension("EXT_frag_depth"));
  });

  test("uniforms that fit only if they are packed tightly", () => {
    const { gl } = openCanvas();
    const count = gl.getParameter(gl.MAX_FRAGMENT_UNIFORM_VECTORS);
    const source = (length) =>
      `precision highp float; uniform float a[${length}]; void main() { gl_FragColor.x = a[0]; }`;
    expect(compiled(source(count), true).ok).toBe(true);
    expectRule("packing rules", source(count + 1));
  });

  const vertex = (head, body) => `#version 300 es\n${head} void main() { ${body} }`;
  const fragment = (head, value) =>
    `#version 300 es\nprecision highp float; ${head} out float c; void main() { c = ${value}; }`;
  test.each([
    [
      "same precision in both",
      vertex("uniform B { highp float a; };", "gl_Position.x = a;"),
      fragment("uniform B { mediump float a; };", "a"),
    ],
    ["varyings must fit", vertex("out float a[40];", "a[0] = 1.0;"), fragment("in float a[40];", "a[0]")],
  ])("a program: %s", (rule, VERTEX, FRAGMENT) => {
    const { gl, log } = openCanvas();
    useShaders(gl, { VERTEX, FRAGMENT });
    expect(log.warnings).toEqual([expect.stringContaining(rule)]);
    expect(() => useShaders(openCanvas({ strict: true }).gl, { VERTEX, FRAGMENT })).toThrow(rule);
  });
});

test.each(ACCEPTED)("what a browser accepts compiles, even if strict (%#)", (source) => {
  expect(compiled(source, true)).toMatchObject({ ok: true, warnings: [] });
});

test("a precision with no type, on which Mesa crashes, is an error", () => {
  expect(compiled("precision highp\nstruct A { int a; };\nvoid main() {}")).toMatchObject({
    ok: false,
    log: "ERROR: 0:2: precision highp needs a type such as float\n",
  });
});

test("a macro's expansion does not run into its neighbours", () => {
  const { gl } = openCanvas();
  fill(gl, "vec4(SUB(x,-x), 0, 0, 1)", "#define SUB(a,b) a-b\nfloat x = 0.2;");
  expect(read(gl)).toEqual([102, 0, 0, 255]);
});

test("a name that the driver would refuse is the page's own everywhere", () => {
  const { gl } = openCanvas();
  const program = useShaders(
    gl,
    {
      VERTEX:
        "#version 300 es\nin vec4 in__put; out vec4 dmat3; void main() { dmat3 = gl_Position = in__put; }",
      FRAGMENT: `#version 300 es
        precision highp float;
        struct S { float dmat2; }; uniform S a__u[2]; uniform __Block { float member; }; out vec4 out__put;
        void main() { out__put = vec4(a__u[1].dmat2, member, 0, 1); }`,
    },
    (unlinked) => {
      gl.bindAttribLocation(unlinked, 3, "in__put");
      gl.transformFeedbackVaryings(unlinked, ["dmat3"], gl.SEPARATE_ATTRIBS);
    },
  );
  const [index] = gl.getUniformIndices(program, ["a__u[1].dmat2"]);
  expect([
    gl.getAttribLocation(program, "in__put"),
    gl.getActiveAttrib(program, 0).name,
    gl.getActiveUniform(program, index).name,
    gl.getTransformFeedbackVarying(program, 0).name,
    gl.getActiveUniformBlockName(program, gl.getUniformBlockIndex(program, "__Block")),
    gl.getFragDataLocation(program, "out__put"),
  ]).toEqual([3, "in__put", "a__u[1].dmat2", "dmat3", "__Block", 0]);
  expect(gl.getUniformLocation(program, "a__u[1].dmat2")).not.toBeNull();
  expect(compiled("void main() { a__b; }").log).toMatch(/`a__b' undeclared/);
});

test.each([
  "struct S { vec4 v; }; void main() { S u; gl_FragColor = u.v; }",
  "struct S { vec4 v[2]; }; S u[2]; void main() { gl_FragColor = u[1].v[1]; }",
  "#define DECLARE(name) vec4 name[300]\nvoid main() { DECLARE(a); gl_FragColor = a[299]; }",
  "void main() { struct { vec4 v; } a, b = a; gl_FragColor = b.v; }",
  "struct S { vec4 v; }; void f(out S s) {} void main() { S s = S(vec4(1)); f(s); gl_FragColor = s.v; }",
  "void main() { if (false) gl_FragColor = vec4(1); }",
])("WebGL 1 draws zeroes with %s", (code) => {
  const { gl } = openCanvas({ kind: "webgl", strict: true });
  gl.clearColor(1, 1, 1, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
  useShaders(gl, {
    VERTEX: "attribute vec4 at; void main() { gl_Position = at; }",
    FRAGMENT: `precision highp float;\n${code}`,
  });
  bindNewBuffer(gl, gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 3, -1, -1, 3));
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  expect([errors(gl), read(gl)]).toEqual([[], [0, 0, 0, 0]]);
});

test("a shader that was refused does not link with its earlier code", () => {
  const { gl } = openCanvas({ strict: true });
  const program = useShaders(gl, { VERTEX: COVER, FRAGMENT: "#version 300 es\nvoid main() {}" });
  const [, shader] = gl.getAttachedShaders(program);
  gl.shaderSource(shader, "#version 300 es\nvoid main() { int webgl_a; }");
  gl.compileShader(shader);
  gl.linkProgram(program);
  expect(gl.getProgramParameter(program, gl.LINK_STATUS)).toBe(false);
});
