import { ShaderError } from "../../../errors.js";
import { formatShaderLog, type ShaderFile } from "../../glsl/shader-files.js";
import { CHANNEL_COUNT } from "./project.js";

const VERTEX = `#version 300 es
void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0, 1); }`;

/** HW_PERFORMANCE is 0 as on a phone, so that a shader takes its cheaper path. */
const PREAMBLE = `#define HW_PERFORMANCE 0
precision highp float;
precision highp int;
uniform vec3 iResolution;
uniform float iTime;
uniform float iTimeDelta;
uniform float iFrameRate;
uniform int iFrame;
uniform vec4 iMouse;
uniform vec4 iDate;
uniform vec3 iChannelResolution[${CHANNEL_COUNT}];
uniform float iChannelTime[${CHANNEL_COUNT}];
const float iSampleRate = 44100.0;
out vec4 mullion_color;`;

/** What becomes of the colour that mainImage gives. */
const FINISHES = {
  buffer: "",
  opaque: "mullion_color.a = 1.0;",
  translucent: "mullion_color = clamp(mullion_color, 0.0, 1.0); mullion_color.rgb *= mullion_color.a;",
};

/** It follows the author's macros, so it has no name that they might have taken. */
const MAIN = "void main() { mainImage(mullion_color, gl_FragCoord.xy); mullion_finish(); }";

/** These must come first, where the preamble is. No extension is enabled, so neither says anything. */
const HEADER_LINES = /^[ \t]*#[ \t]*(?:version[ \t]+300[ \t]+es\b|extension\b[ \t\w:]*)/gm;

export interface PassCode {
  readonly own: ShaderFile;
  readonly common: ShaderFile | undefined;
  /** "2D", "3D" or "Cube" for each channel. */
  readonly samplers: readonly string[];
  readonly finish: keyof typeof FINISHES;
}

export function linkPass(
  gl: WebGL2RenderingContext,
  { own, common, samplers, finish }: PassCode,
): WebGLProgram {
  const files = common ? [own, common] : [own];
  const numbered = files.map(({ text }, number) => `#line 1 ${number}\n${text.replace(HEADER_LINES, "")}\n`);
  const fragment = [
    "#version 300 es",
    PREAMBLE,
    ...samplers.map((sampler, channel) => `uniform highp sampler${sampler} iChannel${channel};`),
    `void mullion_finish() { ${FINISHES[finish]} }`,
    ...numbered.reverse(),
    MAIN,
  ].join("\n");
  const fail = (log: string | null): Error =>
    new ShaderError(
      files.some(({ text }) => /\bmainImage\b/.test(text))
        ? formatShaderLog(log ?? "", files)
        : `${own.file} needs a function \`void mainImage(out vec4 fragColor, in vec2 fragCoord)\`.`,
    );
  const program = gl.createProgram();
  const attach = (type: number, source: string): void => {
    const shader = gl.createShader(type);
    if (!shader) throw fail("the context is lost");
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw fail(gl.getShaderInfoLog(shader));
    gl.attachShader(program, shader);
  };
  attach(gl.VERTEX_SHADER, VERTEX);
  attach(gl.FRAGMENT_SHADER, fragment);
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw fail(gl.getProgramInfoLog(program));
  return program;
}
