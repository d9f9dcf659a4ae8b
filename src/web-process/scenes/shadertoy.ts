// Makes a scene of a fragment shader that is written as for Shadertoy.
import { ShaderError } from "../../errors.js";
import { formatShaderLog, prepareShader, stripComments } from "../../shader-source.js";
import { isObject } from "../../shape.js";
import type { ScenePage } from "../page/page-context.js";
import type { Scene } from "./import-scene.js";

const CHANNELS = 4;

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
uniform highp sampler2D iChannel0, iChannel1, iChannel2, iChannel3;
uniform vec3 iChannelResolution[${CHANNELS}];
uniform float iChannelTime[${CHANNELS}];
const float iSampleRate = 44100.0;
out vec4 mullion_color;`;

/** It follows the author's macros, so it has no name that they might have taken. */
const MAIN = `void main() {
  mainImage(mullion_color, gl_FragCoord.xy);
  mullion_color[3] = 1.0;
}`;

export function shadertoy(file: string, text: string): Scene {
  if (!/\bmainImage\b/.test(stripComments(text))) {
    throw new ShaderError(
      `${file} needs a function \`void mainImage(out vec4 fragColor, in vec2 fragCoord)\`.`,
    );
  }
  return async (page) => {
    const gl = page.canvas.getContext("webgl2", { alpha: false, depth: false, antialias: false });
    if (!(gl instanceof WebGL2RenderingContext)) return;
    const program = link(gl, file, text);
    gl.useProgram(program);
    await bindChannels(gl, program, page);
    animate(gl, program, page);
  };
}

function link(gl: WebGL2RenderingContext, file: string, text: string): WebGLProgram {
  const program = gl.createProgram();
  const fail = (log: string | null): Error => new ShaderError(formatShaderLog(log ?? "", { file, text }));
  const attach = (type: number, source: string): void => {
    const shader = gl.createShader(type);
    if (!shader) throw fail("the context is lost");
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw fail(gl.getShaderInfoLog(shader));
    gl.attachShader(program, shader);
  };
  attach(gl.VERTEX_SHADER, VERTEX);
  attach(gl.FRAGMENT_SHADER, prepareShader(text, { defaultVersion: "300 es", preamble: PREAMBLE }) + MAIN);
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw fail(gl.getProgramInfoLog(program));
  return program;
}

/** The props iChannel0 to iChannel3 name images. */
async function bindChannels(
  gl: WebGL2RenderingContext,
  program: WebGLProgram,
  page: ScenePage,
): Promise<void> {
  gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
  for (let channel = 0; channel < CHANNELS; channel++) {
    const source = isObject(page.props) ? page.props[`iChannel${channel}`] : undefined;
    gl.uniform1i(gl.getUniformLocation(program, `iChannel${channel}`), channel);
    if (typeof source !== "string") continue;
    const image = await page.loadImage(source);
    gl.activeTexture(gl.TEXTURE0 + channel);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
    gl.generateMipmap(gl.TEXTURE_2D);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    gl.uniform3f(
      gl.getUniformLocation(program, `iChannelResolution[${channel}]`),
      image.width,
      image.height,
      1,
    );
  }
}

function animate(gl: WebGL2RenderingContext, program: WebGLProgram, page: ScenePage): void {
  const [resolution, time, delta, rate, frame, date, mouse] = [
    "iResolution",
    "iTime",
    "iTimeDelta",
    "iFrameRate",
    "iFrame",
    "iDate",
    "iMouse",
  ].map((name) => gl.getUniformLocation(program, name));
  const moves = Boolean(time ?? delta ?? rate ?? frame ?? date);
  const pointer = new Float32Array(4);
  let frames = 0;
  let first: number | undefined;
  let last = 0;
  let requested = false;

  const draw = (now: number): void => {
    requested = false;
    first ??= now;
    const seconds = (now - first) / 1000;
    const { drawingBufferWidth: width, drawingBufferHeight: height } = gl;
    gl.viewport(0, 0, width, height);
    gl.uniform3f(resolution ?? null, width, height, 1);
    gl.uniform1f(time ?? null, seconds);
    gl.uniform1f(delta ?? null, seconds - last);
    gl.uniform1f(rate ?? null, seconds > last ? 1 / (seconds - last) : 60);
    gl.uniform1i(frame ?? null, frames++);
    if (date) gl.uniform4fv(date, today());
    if (mouse) gl.uniform4fv(mouse, pointer);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    last = seconds;
    // The last component is positive only in the frame of the click.
    const clicked = (pointer[3] ?? 0) > 0;
    pointer[3] = -Math.abs(pointer[3] ?? 0);
    if (moves || clicked) redraw();
  };
  const redraw = (): void => {
    if (!requested) page.requestAnimationFrame(draw);
    requested = true;
  };
  page.addEventListener("resize", redraw);
  if (mouse) followPointer(page, pointer, redraw);
  redraw();
}

/** As Shadertoy has it: x and y follow a drag; z and w are where it began, and z is negative after it. */
function followPointer({ canvas }: ScenePage, pointer: Float32Array, onChange: () => void): void {
  const place = ({ offsetX, offsetY }: { offsetX: number; offsetY: number }): number[] => [
    (offsetX * canvas.width) / canvas.clientWidth,
    canvas.height - (offsetY * canvas.height) / canvas.clientHeight,
  ];
  let dragging = false;
  canvas.addEventListener("pointerdown", (event) => {
    dragging = true;
    pointer.set([...place(event), ...place(event)]);
    onChange();
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!dragging) return;
    pointer.set(place(event));
    onChange();
  });
  canvas.addEventListener("pointerup", () => {
    dragging = false;
    pointer[2] = -Math.abs(pointer[2] ?? 0);
    onChange();
  });
}

function today(): number[] {
  const now = new Date();
  const midnight = new Date(now.getFullYear(), now.getMonth(), now.getDate());
  return [now.getFullYear(), now.getMonth(), now.getDate(), (now.getTime() - midnight.getTime()) / 1000];
}
