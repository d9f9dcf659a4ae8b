import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../src/system/addons.js";
import { readDeclarations } from "../../src/web-process/compute/declarations.js";
import { readKernel } from "../../src/web-process/compute/program.js";
import { openDevice } from "../../src/web-process/gl/device.js";
import { COMPUTE_SHADER } from "../../src/web-process/gl/generated/constants.js";
import { queryInteger, queryString } from "../../src/web-process/gl/queries.js";
import { preprocess } from "../../src/web-process/glsl/preprocessor.js";
import { GlslError } from "../../src/web-process/glsl/problems.js";
import { Rewrite } from "../../src/web-process/glsl/rewrite.js";
import { readExport } from "../../src/web-process/scenes/shadertoy/from-export.js";
import { readLoneShader } from "../../src/web-process/scenes/shadertoy/from-files.js";
import * as GL from "../../src/web-process/webgl/constants.js";
import { translateShader } from "../../src/web-process/webgl/shaders/translate.js";
import { ACCEPTED, REFUSED } from "../web-process/glsl/browser-rules.js";
import { target } from "./target.js";

const examples = join(packageRoot, "examples/compute");
const KERNELS = readdirSync(examples)
  .filter((name) => name.endsWith(".comp"))
  .map((name) =>
    readFileSync(join(examples, name), "utf8")
      .replace(/\/\/.*/g, "")
      .replaceAll("uniform image", "uniform highp image"),
  );
const SRGB = readFileSync(join(examples, "srgb.glsl"), "utf8");
const DIRECTIVES = `#extension GL_EXT_frag_depth : enable
precision highp float;
#pragma STDGL invariant(all)
#define SUB(a, b) a-b /* c */ \\
  + __LINE__
#if defined(SUB) && (1 << 2 | ~3) % 5 >= 0x1 || !GL_ES
#line 7 2
#elif 1
#undef SUB
#else
#error no
#endif
#ifndef A
const int n = SUB(2, -1) * ivec2(3, 4).y;
#endif
struct S { highp vec4 v[n]; }; void f(out S s) {} void main() { S s; f(s); }`;
const VERTEX = `#version 300 es
#extension GL_ANGLE_multi_draw : require
#extension GL_ANGLE_clip_cull_distance : enable
layout(std140) uniform B { mat3 m[2]; } b; flat out int i[2]; in vec4 p;
void main() { int[2] a = int[](1, gl_DrawID); gl_ClipDistance[0] = p.x;
  do switch (a.length()) { case 1: break; default: i = a; } while (p.y > 0.0 ? false : true); }`;
const FEATURES = new Set([
  "webgl",
  "webgl2",
  "EXT_frag_depth",
  "WEBGL_multi_draw",
  "WEBGL_clip_cull_distance",
]);

let context;

/** The driver's objection to a shader, if it has one. */
function objection(stage, { text }) {
  context ??= openDevice().createContext();
  const gl = context.use();
  const shader = gl.createShader(stage);
  gl.shaderSource(shader, 1, [text], null);
  gl.compileShader(shader);
  const compiled = queryInteger((into) => gl.getShaderiv(shader, GL.COMPILE_STATUS, into));
  const log = queryString(500, (...into) => gl.getShaderInfoLog(shader, ...into));
  gl.deleteShader(shader);
  return compiled ? undefined : log;
}

const unchanged = (preprocessed) => new Rewrite(preprocessed.tokens).finish(preprocessed, undefined);

/** What is added to a shader must not make the driver refuse it. */
function checkTranslation(bytes) {
  const source = String(bytes);
  const stage = /gl_Position|gl_ClipDistance/.test(source) ? GL.VERTEX_SHADER : GL.FRAGMENT_SHADER;
  const { code } = translateShader(source, {
    stage,
    features: FEATURES,
    driverExtensions: [],
    limit: () => 16,
  });
  const log = objection(stage, code);
  if (log === undefined) return true;
  const plain = preprocess(source, { defaultVersion: "100", maxNameLength: 1024, extensions: [] });
  const written = unchanged({ ...plain, extensions: [] });
  assert.notEqual(objection(stage, written), undefined, `${log} in\n${code.text}`);
  return false;
}

const PASS = { type: "buffer", name: "Buffer A", code: "a", outputs: [{ id: "4dXGR8" }] };
const INPUTS = [
  { channel: 0, type: "buffer", id: "4dXGR8", sampler: { filter: "linear", wrap: "clamp", vflip: "true" } },
  { channel: 1, ctype: "texture", src: "/media/a/b.png" },
  { channel: 2, type: "cubemap", filepath: "/media/a/c.jpg" },
  { channel: 3, type: "keyboard" },
];
const SHADER = {
  info: { id: "a", name: "b" },
  renderpass: [PASS, { type: "image", code: "", inputs: INPUTS }],
};

export const SHADER_TARGETS = {
  glsl: target(
    [DIRECTIVES, VERTEX, ...ACCEPTED, ...REFUSED.map(([, source]) => source)],
    checkTranslation,
    (error) => error instanceof GlslError,
  ),

  kernel: target([...KERNELS, `#pragma once\n#include "a/../self"\n${DIRECTIVES}`], (bytes) => {
    const source = String(bytes);
    const { syntax, preprocessed } = readKernel(
      { file: "k", source, includes: { self: source, "srgb.glsl": SRGB } },
      [],
    );
    if (objection(COMPUTE_SHADER, unchanged(preprocessed)) !== undefined) return false;
    assert.ok(
      !(syntax instanceof GlslError),
      `The driver accepts it, and the parser says: ${syntax.message}`,
    );
    for (const { name } of readDeclarations(syntax).uniforms) assert.equal(typeof name, "string");
  }),

  "shadertoy-export": target(
    [{ Shader: SHADER }, [SHADER, SHADER]].map((value) => JSON.stringify(value)),
    (bytes) => {
      const { passes } = readExport("e.json", String(bytes), "a");
      assert.ok(passes.length <= 5 && passes.at(-1).buffer === undefined);
      for (const path of passes.flatMap(({ channels }) => channels.flatMap((each) => each?.paths ?? [])))
        assert.doesNotMatch(path, /^\/|\.\.|:/);
    },
  ),

  "shadertoy-pragmas": target(
    [
      '#pragma iChannel0 "a.png" linear, clamp noflip // a\n # pragma iChannel3 "keyboard"',
      '#pragma iChannel1 "b" nearest\n"Buffer A"',
    ],
    async (bytes) => {
      const { passes } = await readLoneShader("a.frag", async () => String(bytes));
      assert.ok(passes[0].channels.length <= 4);
    },
  ),
};
