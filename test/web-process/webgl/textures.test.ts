import { expect, test } from "vitest";
import {
  bindNewBuffer,
  bindNewTexture,
  errors,
  fill,
  openCanvas,
  read,
  readTexture,
  useShaders,
} from "../../support/webgl.js";

/** One column: red over half-transparent green. */
const COLUMN = [255, 0, 0, 255, 0, 255, 0, 51];
const imageData = { width: 1, height: 2, data: Uint8ClampedArray.from(COLUMN) };
const SAMPLE = ["texture(source, vec2(0.5))", "uniform sampler2D source;"];

function openTexture(options) {
  const opened = openCanvas(options);
  bindNewTexture(opened.gl);
  return opened;
}

const fromImage = (gl, source) => gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, source);
const fromArray = (gl, ...source) =>
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 2, 0, gl.RGBA, gl.UNSIGNED_BYTE, ...source);

test.each([
  ["an array", (gl) => fromArray(gl, Uint8Array.from(COLUMN))],
  ["an array with an offset", (gl) => fromArray(gl, Uint8Array.of(9, 9, ...COLUMN), 2)],
  ["an image", (gl) => fromImage(gl, imageData)],
])("%s is flipped and premultiplied on request", (_, upload) => {
  const { gl } = openTexture();
  upload(gl);
  expect(readTexture(gl, 1, 2)).toEqual(COLUMN);
  gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
  gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
  upload(gl);
  expect(readTexture(gl, 1, 2)).toEqual([0, 51, 0, 51, 255, 0, 0, 255]);
});

test("a bitmap ignores both settings", () => {
  const { gl } = openTexture();
  gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
  gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
  fromImage(gl, { ...imageData, bitmap: true });
  expect(readTexture(gl, 1, 2)).toEqual(COLUMN);
});

test.each([
  ["RGB565", "RGB", "UNSIGNED_SHORT_5_6_5", [0, 255, 0, 255]],
  ["RGBA4", "RGBA", "UNSIGNED_SHORT_4_4_4_4", [0, 255, 0, 51]],
  ["RG8", "RG", "UNSIGNED_BYTE", [0, 255, 0, 255]],
  ["RGBA16F", "RGBA", "HALF_FLOAT", [0, 255, 0, 51]],
  ["R11F_G11F_B10F", "RGB", "UNSIGNED_INT_10F_11F_11F_REV", [0, 255, 0, 255]],
  ["ALPHA", "ALPHA", "UNSIGNED_BYTE", [0, 0, 0, 51]],
])("a part of an image is converted to %s", (internalFormat, format, type, color) => {
  const { gl } = openTexture();
  gl.pixelStorei(gl.UNPACK_SKIP_ROWS, 1);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl[internalFormat], 1, 1, 0, gl[format], gl[type], imageData);
  fill(gl, ...SAMPLE);
  expect(read(gl)).toEqual(color);
});

test("another canvas is a source, top row first and with straight alpha", () => {
  const source = openCanvas({ width: 1, height: 2 });
  fill(source.gl, "gl_FragCoord.y > 1.0 ? vec4(1, 0, 0, 1) : vec4(0, 0.2, 0, 0.2)");
  const { gl } = openTexture();
  fromImage(gl, source.canvas);
  expect(readTexture(gl, 1, 2)).toEqual(COLUMN);
});

test("pixels go through pixel buffers at an offset", () => {
  const { gl } = openTexture({ width: 1, height: 2 });
  fill(gl, "gl_FragCoord.y < 1.0 ? vec4(1, 0, 0, 1) : vec4(0, 1, 0, 0.2)");
  const buffer = bindNewBuffer(gl, gl.PIXEL_PACK_BUFFER, 12);
  gl.readPixels(0, 0, 1, 2, gl.RGBA, gl.UNSIGNED_BYTE, 4);
  gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
  gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, buffer);
  fromArray(gl, 4);
  expect(readTexture(gl, 1, 2)).toEqual(COLUMN);
});

test("compressed blocks come from an array or a pixel buffer", () => {
  const { gl } = openTexture();
  const format = gl.getExtension("WEBGL_compressed_texture_s3tc").COMPRESSED_RGB_S3TC_DXT1_EXT;
  const redThenBlue = Uint16Array.of(0xf800, 0, 0, 0, 0x001f, 0, 0, 0);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  gl.compressedTexImage2D(gl.TEXTURE_2D, 0, format, 4, 4, 0, redThenBlue, 0, 4);
  fill(gl, ...SAMPLE);
  expect(read(gl)).toEqual([255, 0, 0, 255]);
  bindNewBuffer(gl, gl.PIXEL_UNPACK_BUFFER, redThenBlue);
  gl.compressedTexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 4, 4, format, 8, 8);
  fill(gl, ...SAMPLE);
  expect(read(gl)).toEqual([0, 0, 255, 255]);
});

test("a volume is filled from an image, layer below layer, or from a pixel buffer", () => {
  const { gl } = openCanvas();
  const secondLayer = ["texelFetch(source, ivec3(0, 0, 1), 0)", "uniform highp sampler3D source;"];
  gl.bindTexture(gl.TEXTURE_3D, gl.createTexture());
  gl.texStorage3D(gl.TEXTURE_3D, 1, gl.RGBA8, 1, 1, 2);
  gl.texSubImage3D(gl.TEXTURE_3D, 0, 0, 0, 0, 1, 1, 2, gl.RGBA, gl.UNSIGNED_BYTE, imageData);
  fill(gl, ...secondLayer);
  expect(read(gl)).toEqual(COLUMN.slice(4));
  bindNewBuffer(gl, gl.PIXEL_UNPACK_BUFFER, Uint8Array.from(COLUMN));
  gl.texSubImage3D(gl.TEXTURE_3D, 0, 0, 0, 1, 1, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, 0);
  fill(gl, ...secondLayer);
  expect(read(gl)).toEqual(COLUMN.slice(0, 4));
});

test("storage that is defined again holds nothing of the old", () => {
  const { gl } = openTexture();
  fromArray(gl, Uint8Array.from(COLUMN));
  fromArray(gl, null);
  expect(readTexture(gl, 1, 2)).toEqual(Array(8).fill(0));

  const bytes = new Uint8Array(8).fill(1);
  bindNewBuffer(gl, gl.ARRAY_BUFFER, bytes);
  gl.bufferData(gl.ARRAY_BUFFER, 8, gl.STATIC_DRAW);
  gl.getBufferSubData(gl.ARRAY_BUFFER, 0, bytes);
  expect([...bytes]).toEqual(Array(8).fill(0));
});

test("a new depth buffer is as far away as can be", () => {
  const { gl } = openTexture();
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, 4, 4);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(
    gl.FRAMEBUFFER,
    gl.COLOR_ATTACHMENT0,
    gl.TEXTURE_2D,
    gl.getParameter(gl.TEXTURE_BINDING_2D),
    0,
  );
  const depth = gl.createRenderbuffer();
  gl.bindRenderbuffer(gl.RENDERBUFFER, depth);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_COMPONENT16, 4, 4);
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.RENDERBUFFER, depth);
  gl.enable(gl.DEPTH_TEST);
  fill(gl, "vec4(1)");
  expect(read(gl)).toEqual([255, 255, 255, 255]);
});

test("floats are filtered and drawn to only with their extensions", () => {
  const { gl } = openTexture();
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, 1, 1, 0, gl.RGBA, gl.FLOAT, Float32Array.of(1, 0, 1, 1));
  fill(gl, ...SAMPLE);
  expect(read(gl)).toEqual([0, 0, 0, 255]);
  gl.getExtension("OES_texture_float_linear");
  fill(gl, ...SAMPLE);
  expect(read(gl)).toEqual([255, 0, 255, 255]);

  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(
    gl.FRAMEBUFFER,
    gl.COLOR_ATTACHMENT0,
    gl.TEXTURE_2D,
    gl.getParameter(gl.TEXTURE_BINDING_2D),
    0,
  );
  expect(gl.checkFramebufferStatus(gl.FRAMEBUFFER)).toBe(gl.FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
  gl.getExtension("EXT_color_buffer_float");
  expect(gl.checkFramebufferStatus(gl.FRAMEBUFFER)).toBe(gl.FRAMEBUFFER_COMPLETE);
});

test("WebGL 1 samples a size that is no power of two only when clamped", () => {
  const { gl } = openTexture({ kind: "webgl", width: 1, height: 1 });
  useShaders(gl, {
    VERTEX: "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1.0; }",
    FRAGMENT: "uniform sampler2D source; void main() { gl_FragColor = texture2D(source, vec2(0.5)); }",
  });
  gl.texImage2D(
    gl.TEXTURE_2D,
    0,
    gl.LUMINANCE,
    3,
    1,
    0,
    gl.LUMINANCE,
    gl.UNSIGNED_BYTE,
    Uint8Array.of(9, 9, 9),
  );
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  gl.drawArrays(gl.POINTS, 0, 1);
  expect(read(gl)).toEqual([0, 0, 0, 255]);
  for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T])
    gl.texParameteri(gl.TEXTURE_2D, wrap, gl.CLAMP_TO_EDGE);
  gl.drawArrays(gl.POINTS, 0, 1);
  expect(read(gl)).toEqual([9, 9, 9, 255]);
  expect(errors(gl)).toEqual([]);
});
