import { setImmediate as endOfTask } from "node:timers/promises";
import { expect, test } from "vitest";
import { recordOf } from "../../../src/web-process/webgl/handles.js";
import { lifecycleOf } from "../../../src/web-process/webgl/lifecycle.js";
import { compile, openCanvas } from "../../support/webgl.js";

const VERTEX = "void main() { gl_Position = vec4(0); }";

/** Drops 16 MiB of texture in each task. */
async function dropTextures(gl, count, afterEach = () => {}) {
  for (let round = 0; round < count; round++) {
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 2048, 2048, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
    await endOfTask();
    afterEach();
  }
}

/** Makes an object of each kind, and returns their names, by the driver's function that knows them. */
function dropOneOfEach(gl) {
  const names = {};
  const note = (kind, handle) => {
    names[`is${kind}`] = recordOf(handle).name;
    return handle;
  };
  for (const [kind, target] of [
    ["Buffer", [gl.ARRAY_BUFFER]],
    ["Texture", [gl.TEXTURE_3D]],
    ["Renderbuffer", [gl.RENDERBUFFER]],
    ["Framebuffer", [gl.FRAMEBUFFER]],
    ["Sampler", [0]],
    ["VertexArray", []],
    ["TransformFeedback", [gl.TRANSFORM_FEEDBACK]],
  ]) {
    gl[`bind${kind}`](...target, note(kind, gl[`create${kind}`]()));
    gl[`bind${kind}`](...target, null);
  }
  gl.beginQuery(gl.ANY_SAMPLES_PASSED, note("Query", gl.createQuery()));
  gl.endQuery(gl.ANY_SAMPLES_PASSED);
  gl.attachShader(note("Program", gl.createProgram()), note("Shader", compile(gl, gl.VERTEX_SHADER, VERTEX)));
  return names;
}

test("dropped objects of every kind are deleted, and 1 GiB of them do not pile up", async () => {
  const { gl } = openCanvas();
  const names = Object.entries(dropOneOfEach(gl));
  const alive = () => names.filter(([knows, name]) => lifecycleOf(gl).enter().gl[knows](name));
  expect(alive()).toEqual(names);
  const before = process.memoryUsage.rss();
  // A driver may give a freed name to the next texture.
  let kept = names;
  await dropTextures(gl, 64, () => {
    kept = alive().filter((entry) => kept.includes(entry));
  });
  expect(process.memoryUsage.rss() - before).toBeLessThan(400 * 2 ** 20);
  expect(kept).toEqual([]);
  expect(gl.getError()).toBe(0);
});

test("what is bound or attached stays, though the page holds none of it", async () => {
  const { gl } = openCanvas();
  const array = gl.createVertexArray();
  (() => {
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, Uint8Array.of(1, 2, 3, 4));
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    gl.bindVertexArray(array);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, Uint8Array.of(5, 6, 7, 8), gl.STATIC_DRAW);
    gl.bindVertexArray(null);
  })();
  await dropTextures(gl, 16);
  const bytes = new Uint8Array(8);
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  gl.bindVertexArray(array);
  gl.getBufferSubData(gl.ELEMENT_ARRAY_BUFFER, 0, bytes, 4);
  expect([...bytes]).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});
