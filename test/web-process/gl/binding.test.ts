import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { glAddon, KEEP_ALPHA } from "../../../src/web-process/gl/addon.js";
import { openDevice } from "../../../src/web-process/gl/device.js";
import * as GL from "../../../src/web-process/gl/generated/constants.js";
import { openReadbackTargets } from "../../../src/web-process/gl/readback-target.js";
import { checkTargets } from "../../../src/web-process/gl/target-check.js";
import { device, fill, openCanvas, read } from "../../support/webgl.js";

test("the device reports its driver and limits", () => {
  expect(device.info.glesVersion).toBeGreaterThanOrEqual(31);
  expect(device.info.limits.maxComputeWorkgroupCount.every((count) => count >= 65535)).toBe(true);
  expect(device.extensions).toContain("EGL_KHR_surfaceless_context");
});

test("a node that cannot be opened is named", () => {
  expect(() => openDevice({ node: "/nonexistent/renderD128" })).toThrow(
    /\/nonexistent\/renderD128.*No such file/,
  );
});

test("a raw command refuses an array that is too short, or an argument of the wrong type", () => {
  const gl = device.context.use();
  expect(() => gl.uniform4fv(0, 2, new Float32Array(7))).toThrow(/argument 3 .* too short/);
  expect(() => gl.genBuffers(2, new Uint32Array(1))).toThrow(/too short/);
  expect(() => gl.bufferData(GL.ARRAY_BUFFER, 9, new Uint8Array(8), GL.STATIC_DRAW)).toThrow(/too short/);
  expect(() => gl.shaderSource(1, 2, ["one"], null)).toThrow(/not a string/);
  expect(() => gl.clear("all")).toThrow(/wrong type/);
});

test("queued commands keep their order, past the end of the queue and across contexts", () => {
  const { gl } = openCanvas({ width: 1, height: 1 });
  const program = fill(gl, "tint", "uniform vec4 tint;");
  const tint = gl.getUniformLocation(program, "tint");
  for (let count = 1; count <= 5000; count++) gl.uniform4fv(tint, [0, count / 5000, 0, 1]);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  gl.uniform4f(tint, 1, 0, 0, 1);
  device.context.use().finish();
  expect([read(gl), [...gl.getUniform(program, tint)]]).toEqual([
    [0, 255, 0, 255],
    [1, 0, 0, 1],
  ]);
});

test("converting pixels stays inside both arrays", () => {
  const rows = (length) => ({
    data: new Uint8Array(length),
    stride: 8,
    format: GL.RGBA,
    type: GL.UNSIGNED_BYTE,
  });
  const conversion = { width: 2, height: 2, texelSize: 4, flip: true, alpha: KEEP_ALPHA };
  expect(() => glAddon().convertPixels(rows(15), rows(16), conversion)).toThrow(RangeError);
  expect(() => glAddon().convertPixels(rows(16), rows(15), conversion)).toThrow(RangeError);
});

test("the start-up check fails for a target with the wrong stride or byte order", () => {
  const create = openReadbackTargets(device);
  for (const fault of [{ stride: 80 }, { format: "argb8888" }]) {
    const faulty = (context, request) => ({ ...create(context, request), ...fault });
    expect(() => checkTargets(device.context, faulty)).toThrow(/drew .* but the buffer holds/);
  }
});

test("presenting and destroying leave no mapping or descriptor behind", () => {
  const held = () => [
    readFileSync("/proc/self/maps", "utf8").match(/mullion-direct/g),
    readdirSync("/proc/self/fd").length,
  ];
  const cycle = () => {
    const { gl, context, present } = openCanvas();
    fill(gl, "vec4(1)");
    present();
    fill(gl, "vec4(1)");
    context.destroy();
  };
  cycle();
  const [, descriptors] = held();
  cycle();
  expect(held()).toEqual([null, descriptors]);
});
