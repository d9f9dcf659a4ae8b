import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { IMPORT_HEADER_BYTES } from "../../../src/web-process/gl/imported-memory.js";
import { wrapSharedBuffer } from "../../../src/web-process/webgl/index.js";
import {
  bindNewBuffer,
  bindNewTexture,
  COVER,
  errors,
  fragment,
  openCanvas,
  read,
  readTexture,
  useShaders,
} from "../../support/webgl.js";

const SQUARES = `#version 310 es
layout(local_size_x = 2) in;
layout(std430, binding = 1) buffer Numbers { uint numbers[]; };
void main() { numbers[gl_GlobalInvocationID.x] *= numbers[gl_GlobalInvocationID.x]; }`;

const open = () => openCanvas({ kind: "webgl2-compute" });

test("a kernel runs over a storage buffer, directly and indirectly", () => {
  const { gl } = open();
  useShaders(gl, { COMPUTE: SQUARES });
  const numbers = Uint32Array.of(2, 3, 4, 5);
  gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 1, bindNewBuffer(gl, gl.SHADER_STORAGE_BUFFER, numbers));
  gl.dispatchCompute(2, 1, 1);
  gl.memoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT);
  bindNewBuffer(gl, gl.DISPATCH_INDIRECT_BUFFER, Uint32Array.of(0, 1, 1, 1));
  gl.dispatchComputeIndirect(4);
  gl.memoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT);
  gl.getBufferSubData(gl.SHADER_STORAGE_BUFFER, 0, numbers);
  expect([...numbers]).toEqual([16, 81, 16, 25]);
});

test("an unbound buffer or too many workgroups are errors that say so", () => {
  const { gl, log } = open();
  useShaders(gl, { COMPUTE: SQUARES });
  gl.dispatchCompute(1, 1, 1);
  gl.dispatchCompute(1, 2 ** 32 - 1, 1);
  gl.dispatchComputeIndirect(4096);
  expect(log.warnings).toEqual([
    expect.stringContaining("Numbers has no buffer at binding 1"),
    expect.stringContaining("past the limit of"),
    expect.stringContaining("no buffer is bound"),
  ]);
});

test("a program's interface can be queried", () => {
  const { gl } = open();
  const program = useShaders(gl, { COMPUTE: SQUARES });
  const blocks = gl.SHADER_STORAGE_BLOCK;
  expect(gl.getProgramInterfaceParameter(program, blocks, gl.ACTIVE_RESOURCES)).toBe(1);
  expect(gl.getProgramResourceIndex(program, blocks, "Missing")).toBe(gl.INVALID_INDEX);
  expect(gl.getProgramResourceName(program, blocks, 0)).toBe("Numbers");
  expect(
    gl.getProgramResource(program, blocks, 0, [
      gl.BUFFER_BINDING,
      gl.REFERENCED_BY_VERTEX_SHADER,
      gl.ACTIVE_VARIABLES,
    ]),
  ).toEqual([1, false, Uint32Array.of(0)]);
  expect(gl.getProgramParameter(program, gl.COMPUTE_WORK_GROUP_SIZE)).toEqual(Int32Array.of(2, 1, 1));
  expect([gl.getProgramResourceName(program, blocks, 1), errors(gl)]).toEqual([null, ["INVALID_VALUE"]]);
});

test("a kernel stores to an image", () => {
  const { gl } = open();
  useShaders(gl, {
    COMPUTE: `#version 310 es
      layout(local_size_x = 1) in;
      layout(rgba8, binding = 2) writeonly uniform highp image2D picture;
      void main() { imageStore(picture, ivec2(gl_WorkGroupID), vec4(gl_WorkGroupID, 1)); }`,
  });
  const texture = bindNewTexture(gl);
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, 2, 1);
  gl.bindImageTexture(2, texture, 0, false, 0, gl.WRITE_ONLY, gl.RGBA8);
  gl.dispatchCompute(2, 1, 1);
  gl.memoryBarrier(gl.ALL_BARRIER_BITS);
  expect(gl.getIndexedParameter(gl.IMAGE_BINDING_NAME, 2)).toBe(texture);
  expect(readTexture(gl, 2, 1)).toEqual([0, 0, 0, 255, 255, 0, 0, 255]);
});

test("draws take their arguments from a buffer", () => {
  const { gl, present } = open();
  useShaders(gl, { VERTEX: COVER, FRAGMENT: fragment("vec4(1)") });
  bindNewBuffer(gl, gl.DRAW_INDIRECT_BUFFER, Uint32Array.of(3, 1, 0, 0, 0));
  bindNewBuffer(gl, gl.ELEMENT_ARRAY_BUFFER, Uint8Array.of(0, 1, 2));
  gl.drawArraysIndirect(gl.TRIANGLES, 0);
  expect(present()[0][0]).toEqual([255, 255, 255, 255]);
  gl.drawElementsIndirect(gl.TRIANGLES, gl.UNSIGNED_BYTE, 0);
  expect(present()[0][0]).toEqual([255, 255, 255, 255]);
});

test("one vertex becomes a quad through tessellation, and a geometry shader colours it", () => {
  const { gl } = open();
  useShaders(gl, {
    VERTEX: "#version 320 es\nvoid main() {}",
    TESS_CONTROL: `#version 320 es
      layout(vertices = 1) out;
      void main() { gl_TessLevelOuter = float[](1., 1., 1., 1.); gl_TessLevelInner = float[](1., 1.); }`,
    TESS_EVALUATION: `#version 320 es
      layout(quads) in;
      void main() { gl_Position = vec4(gl_TessCoord.xy, 0, 1); }`,
    GEOMETRY: `#version 320 es
      layout(triangles) in;
      layout(triangle_strip, max_vertices = 3) out;
      out vec4 tint;
      void main() { for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; tint = vec4(0, 1, 0, 1); EmitVertex(); } }`,
    FRAGMENT: fragment("tint", "in vec4 tint;").replace("300", "320"),
  });
  gl.patchParameteri(gl.PATCH_VERTICES, 1);
  gl.drawArrays(gl.PATCHES, 0, 1);
  expect([read(gl, 3, 3), read(gl, 1, 1)]).toEqual([
    [0, 255, 0, 255],
    [0, 0, 0, 0],
  ]);
});

test("a shared buffer is written in place, and stays mapped while a vertex array holds it", () => {
  const { gl } = open();
  const memory = new SharedMemory("wrapped-by-webgl", IMPORT_HEADER_BYTES + 16);
  const numbers = new Uint32Array(memory.mapping.bytes(), IMPORT_HEADER_BYTES);
  numbers.set([2, 3, 4, 5]);
  const buffer = wrapSharedBuffer(gl, memory, 16);
  useShaders(gl, { COMPUTE: SQUARES });
  gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 1, buffer);
  gl.bufferSubData(gl.SHADER_STORAGE_BUFFER, 4, Uint32Array.of(9));
  gl.dispatchCompute(2, 1, 1);
  gl.finish();
  expect([...numbers]).toEqual([4, 81, 16, 25]);
  const copy = new Uint32Array(4);
  gl.getBufferSubData(gl.SHADER_STORAGE_BUFFER, 0, copy);
  expect([copy, errors(gl)]).toEqual([numbers, []]);
  memory.close();
  // Newer releases of Mesa hold a dispatch's buffers until the next one.
  gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 1, gl.createBuffer());
  gl.bufferData(gl.SHADER_STORAGE_BUFFER, 16, gl.DYNAMIC_COPY);
  gl.dispatchCompute(2, 1, 1);

  const mapped = () => readFileSync("/proc/self/maps", "utf8").includes("wrapped-by-webgl");
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
  gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0);
  gl.bindVertexArray(null);
  gl.deleteBuffer(buffer);
  expect(mapped()).toBe(true);
  gl.deleteVertexArray(array);
  expect(mapped()).toBe(false);
});
