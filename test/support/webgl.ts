// WebGL contexts in the test's own process, presenting to real shared buffers.
import { afterAll, onTestFinished } from "vitest";
import { openDevice } from "../../src/web-process/gl/device.js";
import { openDirectTargets } from "../../src/web-process/gl/direct-target.js";
import { openReadbackTargets } from "../../src/web-process/gl/readback-target.js";
import { PIXEL_SOURCE } from "../../src/web-process/webgl/canvas-context.js";
import { createCanvasContext } from "../../src/web-process/webgl/index.js";

export const device = openDevice();
afterAll(() => device.close());

const factories = { direct: openDirectTargets(device), readback: openReadbackTargets(device) };

/** A context that ends with the test. */
export function openCanvas({
  kind = "webgl2",
  transport = "direct",
  width = 4,
  height = 4,
  strict = false,
  ...attributes
} = {}) {
  const canvas = Object.assign(new EventTarget(), {
    width,
    height,
    [PIXEL_SOURCE]: () => context.snapshot(),
  });
  const log = { draws: 0, acquired: 0, released: 0, warnings: [], shaderErrors: [] };
  const context = createCanvasContext(kind, {
    device,
    canvas,
    strict,
    attributes: { antialias: false, ...attributes },
    swapchain: {
      acquire(glContext, request) {
        log.acquired++;
        const target = factories[transport](glContext, request);
        // A buffer that comes round again holds an old frame.
        new Uint8Array(target.memory.mapping.bytes(), target.offset).fill(77);
        return target;
      },
      release(target) {
        log.released++;
        target.close();
      },
    },
    onDraw: () => log.draws++,
    onWarning: (message) => log.warnings.push(message),
    onShaderError: (message) => log.shaderErrors.push(message),
  });
  onTestFinished(() => context.destroy());

  /** Presents, and returns what the shared buffer holds as rows of RGBA, top first. */
  function present() {
    const target = context.present();
    const bytes = new Uint8Array(target.memory.mapping.bytes(), target.offset);
    const rows = Array.from({ length: target.height }, (_, y) =>
      Array.from({ length: target.width }, (_, x) => {
        const [red, green, blue, alpha] = bytes.subarray(y * target.stride + x * 4);
        return [red, green, blue, target.alpha ? alpha : 255];
      }),
    );
    target.close();
    return rows;
  }
  return { gl: context.gl, canvas, context, log, present };
}

export function compile(gl, type, source) {
  const shader = gl.createShader(type);
  gl.shaderSource(shader, source);
  gl.compileShader(shader);
  return shader;
}

/** Links and uses a program, given its sources by the names of their stages. */
export function useShaders(gl, sources, beforeLink = (_program) => {}) {
  const program = gl.createProgram();
  for (const [stage, source] of Object.entries(sources)) {
    const shader = compile(gl, gl[`${stage}_SHADER`], source);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
    gl.attachShader(program, shader);
  }
  beforeLink(program);
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
  gl.useProgram(program);
  return program;
}

/** One counter-clockwise triangle over the whole viewport. */
export const COVER = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }`;

export const fragment = (color, declarations = "") => `#version 300 es
precision highp float;
${declarations}
out vec4 color;
void main() { color = ${color}; }`;

export function fill(gl, color, declarations = "") {
  const program = useShaders(gl, { VERTEX: COVER, FRAGMENT: fragment(color, declarations) });
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  return program;
}

export function read(gl, x = 0, y = 0, width = 1, height = 1) {
  const pixels = new Uint8Array(width * height * 4);
  gl.readPixels(x, y, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return [...pixels];
}

/** Reads the texture bound to TEXTURE_2D, first row first. */
export function readTexture(gl, width = 1, height = 1) {
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  const texture = gl.getParameter(gl.TEXTURE_BINDING_2D);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  const pixels = read(gl, 0, 0, width, height);
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  return pixels;
}

export function bindNewBuffer(gl, target, data) {
  const buffer = gl.createBuffer();
  gl.bindBuffer(target, buffer);
  gl.bufferData(target, data, gl.STATIC_DRAW);
  return buffer;
}

export function bindNewTexture(gl) {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  return texture;
}

const ERRORS = [
  "INVALID_ENUM",
  "INVALID_VALUE",
  "INVALID_OPERATION",
  "INVALID_FRAMEBUFFER_OPERATION",
  "OUT_OF_MEMORY",
  "CONTEXT_LOST_WEBGL",
];

/** The names of the pending errors, which it clears. */
export function errors(gl) {
  const names = [];
  for (let code = gl.getError(); code; code = gl.getError())
    names.push(ERRORS.find((name) => gl[name] === code));
  return names;
}
