import { describe, expect, test } from "vitest";
import {
  bindNewBuffer,
  bindNewTexture,
  COVER,
  errors,
  fill,
  fragment,
  openCanvas,
  read,
  useShaders,
} from "../../support/webgl.js";

const POINT = `#version 300 es
layout(location = 0) in vec4 position;
void main() { gl_Position = position; gl_PointSize = 1.0; }`;

function detached(array) {
  structuredClone(array.buffer, { transfer: [array.buffer] });
  return array;
}

const image = (gl, size, ...source) =>
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, size, size, 0, gl.RGBA, gl.UNSIGNED_BYTE, ...source);
const readAll = (gl, ...into) => gl.readPixels(0, 0, 4, 4, gl.RGBA, gl.UNSIGNED_BYTE, ...into);

const REFUSED = {
  INVALID_OPERATION: {
    "an enabled attribute with no buffer, though the shader does not read it": (gl) => {
      gl.enableVertexAttribArray(gl.getParameter(gl.MAX_VERTEX_ATTRIBS) - 1);
      gl.enableVertexAttribArray(0);
      gl.drawArrays(gl.POINTS, 0, 1);
    },
    "a short texture": (gl) => image(gl, 4, new Uint8Array(63)),
    "a detached texture": (gl) => image(gl, 4, detached(new Uint8Array(64))),
    "a texture cut short by its offset": (gl) => image(gl, 4, new Uint8Array(64), 1),
    "a texture of the wrong kind of array": (gl) => image(gl, 1, new Float32Array(4)),
    "a texture cut short by skipped rows": (gl) => {
      gl.pixelStorei(gl.UNPACK_SKIP_ROWS, 2 ** 30);
      image(gl, 4, new Uint8Array(64));
    },
    "an offset with no unpack buffer": (gl) => image(gl, 4, 4096),
    "an offset into a deleted unpack buffer": (gl) => {
      gl.deleteBuffer(bindNewBuffer(gl, gl.PIXEL_UNPACK_BUFFER, 8192));
      image(gl, 4, 4096);
    },
    "an offset past the unpack buffer": (gl) => {
      bindNewBuffer(gl, gl.PIXEL_UNPACK_BUFFER, 64);
      image(gl, 4, 4);
    },
    "a short destination": (gl) => readAll(gl, new Uint8Array(63)),
    "a destination cut short by its row length": (gl) => {
      gl.pixelStorei(gl.PACK_ROW_LENGTH, 5);
      readAll(gl, new Uint8Array(64));
    },
    "an offset with no pack buffer": (gl) => readAll(gl, 4096),
    "an attribute in client memory": (gl) => {
      gl.bindBuffer(gl.ARRAY_BUFFER, null);
      gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 4096);
    },
    "indices in client memory": (gl) => gl.drawElements(gl.POINTS, 1, gl.UNSIGNED_SHORT, 4096),
    "more indices than there are": (gl) => {
      bindNewBuffer(gl, gl.ELEMENT_ARRAY_BUFFER, 4);
      gl.drawElements(gl.POINTS, 3, gl.UNSIGNED_SHORT, 0);
    },
    "more vertices than there are": (gl) => gl.drawArrays(gl.POINTS, 1, 1),
    "an attribute whose buffer was deleted": (gl) => {
      gl.deleteBuffer(gl.getParameter(gl.ARRAY_BUFFER_BINDING));
      gl.drawArrays(gl.POINTS, 0, 1);
    },
    "a uniform block with no buffer": (gl) => fill(gl, "tint", "uniform Block { vec4 tint; };"),
    "a deleted texture": (gl) => {
      const texture = gl.createTexture();
      gl.deleteTexture(texture);
      gl.bindTexture(gl.TEXTURE_2D, texture);
    },
    "another context's buffer": (gl) => gl.bindBuffer(gl.ARRAY_BUFFER, openCanvas().gl.createBuffer()),
    "a location from before the last link": (gl) => {
      const program = gl.getParameter(gl.CURRENT_PROGRAM);
      const location = gl.getUniformLocation(program, "tint");
      gl.linkProgram(program);
      gl.uniform4f(location, 0, 0, 0, 0);
    },
    "sampling the texture that is drawn to": (gl) => {
      image(gl, 1, null);
      gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
      gl.framebufferTexture2D(
        gl.FRAMEBUFFER,
        gl.COLOR_ATTACHMENT0,
        gl.TEXTURE_2D,
        gl.getParameter(gl.TEXTURE_BINDING_2D),
        0,
      );
      fill(gl, "texture(source, vec2(0))", "uniform sampler2D source;");
    },
  },
  INVALID_VALUE: {
    "a short uniform": (gl) =>
      gl.uniform4fv(gl.getUniformLocation(gl.getParameter(gl.CURRENT_PROGRAM), "tint"), [1, 2, 3]),
    "a short clear colour": (gl) => gl.clearBufferfv(gl.COLOR, 0, new Float32Array(4), 1),
    "a short attribute": (gl) => gl.vertexAttribI4iv(0, detached(new Int32Array(4))),
    "data past the end of its array": (gl) =>
      gl.bufferData(gl.ARRAY_BUFFER, new Uint16Array(4), gl.STATIC_DRAW, 2, 3),
    "data past the end of the buffer": (gl) => gl.bufferSubData(gl.ARRAY_BUFFER, 1, new Uint8Array(16)),
    "a read past the end of the buffer": (gl) => gl.getBufferSubData(gl.ARRAY_BUFFER, 0, new Uint8Array(17)),
    "an image with too little data": (gl) =>
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, {
        width: 9,
        height: 9,
        data: new Uint8Array(4),
      }),
    "short compressed data": (gl) => {
      const { COMPRESSED_RGB8_ETC2 } = gl.getExtension("WEBGL_compressed_texture_etc");
      gl.compressedTexImage2D(gl.TEXTURE_2D, 0, COMPRESSED_RGB8_ETC2, 8, 8, 0, new Uint8Array(31));
    },
  },
  INVALID_ENUM: {
    "a target that only webgl2-compute has": (gl) => gl.bindBuffer(0x90d2, null),
    "a parameter of an extension that is not enabled": (gl) => gl.getParameter(0x84ff),
  },
  OUT_OF_MEMORY: { "an enormous buffer": (gl) => gl.bufferData(gl.ARRAY_BUFFER, 2 ** 40, gl.STATIC_DRAW) },
};

function readyToDraw() {
  const opened = openCanvas();
  const { gl } = opened;
  bindNewTexture(gl);
  bindNewBuffer(gl, gl.ARRAY_BUFFER, Float32Array.of(0, 0, 0, 1));
  gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  useShaders(gl, { VERTEX: POINT, FRAGMENT: fragment("tint", "uniform vec4 tint;") });
  gl.drawArrays(gl.POINTS, 0, 1);
  expect(errors(gl)).toEqual([]);
  return opened;
}

describe.each(Object.entries(REFUSED))("%s", (error, cases) => {
  test.each(Object.entries(cases))("for %s", (_, call) => {
    const { gl, log } = readyToDraw();
    call(gl);
    expect(errors(gl)).toEqual([error]);
    expect(log.warnings).toEqual([expect.stringContaining(error)]);
  });
});

test("arguments of the wrong type or number throw a TypeError", () => {
  const { gl } = openCanvas();
  expect(() => gl.bindBuffer(gl.ARRAY_BUFFER, gl.createTexture())).toThrow(
    "Expected a WebGLBuffer, but got WebGLTexture",
  );
  for (const call of [
    () => gl.bindBuffer(gl.ARRAY_BUFFER, 1),
    () => gl.compileShader(null),
    () => gl.drawArrays(gl.POINTS, 0),
    () => gl.uniform4fv(null, 4),
    () => gl.bufferSubData(gl.ARRAY_BUFFER, 0, [1]),
    () => gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, {}),
    () => gl.clear.call({}, 0),
    () => new gl.constructor(),
  ]) {
    expect(call).toThrow(TypeError);
  }
});

test("an array that is detached while a later argument is converted is not read", () => {
  const { gl } = readyToDraw();
  const pixels = new Uint8Array(64);
  image(gl, 4, pixels, { valueOf: () => detached(pixels).length });
  expect(errors(gl)).toEqual(["INVALID_OPERATION"]);
});

test("an index past the vertices reads nothing outside the buffer", () => {
  const { gl } = readyToDraw();
  bindNewBuffer(gl, gl.ELEMENT_ARRAY_BUFFER, Uint32Array.of(2 ** 31));
  gl.drawElements(gl.POINTS, 1, gl.UNSIGNED_INT, 0);
  expect(errors(gl)).toEqual([]);
  expect(new Set(read(gl, 0, 0, 4, 4))).toEqual(new Set([0]));
});

test("a program that failed is reported only if the page never asked", () => {
  const { gl, log } = openCanvas();
  for (const asks of [true, false]) {
    const program = gl.createProgram();
    for (const [type, source] of [
      [gl.VERTEX_SHADER, COVER],
      [gl.FRAGMENT_SHADER, fragment("missing")],
    ]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (asks) gl.getProgramParameter(program, gl.LINK_STATUS);
    gl.useProgram(program);
    expect(log.shaderErrors).toEqual(asks ? [] : [expect.stringMatching(/ERROR: 0:5: .*missing/)]);
  }
});
