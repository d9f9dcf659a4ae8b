import fc from "fast-check";
import { expect, test } from "vitest";
import { bindNewBuffer, bindNewTexture, openCanvas, useShaders } from "../../support/webgl.js";

const CALLS = 30_000;
const GUARD = 0xa5;
const SMALL = [0, 0, 0, 0, 1, 1, 2, 3, 4, 4, 16, 64, -1, 0.5, Number.NaN];
const HUGE = [2 ** 31 - 1, -(2 ** 31), 2 ** 32 + 4, 2 ** 53];

/** Calls that are good as they stand. One or two of their arguments are spoilt, so that they get far. */
function goodCalls(gl, view) {
  const { TEXTURE_2D, RGBA, UNSIGNED_BYTE, ARRAY_BUFFER } = gl;
  return [
    ["texImage2D", TEXTURE_2D, 0, RGBA, 4, 4, 0, RGBA, UNSIGNED_BYTE, view],
    ["texSubImage2D", TEXTURE_2D, 0, 0, 0, 4, 4, RGBA, UNSIGNED_BYTE, view],
    ["texImage2D", TEXTURE_2D, 0, RGBA, RGBA, UNSIGNED_BYTE, { width: 4, height: 4, data: view }],
    ["copyTexImage2D", TEXTURE_2D, 0, RGBA, 0, 0, 4, 4, 0],
    ["readPixels", 0, 0, 4, 4, RGBA, UNSIGNED_BYTE, view],
    ["pixelStorei", gl.PACK_ALIGNMENT, 4],
    ["pixelStorei", gl.PACK_SKIP_ROWS ?? 0, 0],
    ["pixelStorei", gl.UNPACK_ROW_LENGTH ?? 0, 0],
    ["pixelStorei", gl.UNPACK_FLIP_Y_WEBGL, 0],
    ["bufferSubData", ARRAY_BUFFER, 0, view],
    ["vertexAttribPointer", 0, 4, gl.FLOAT, false, 0, 0],
    ["drawElements", gl.POINTS, 4, UNSIGNED_BYTE, 0],
  ];
}

test.each(["webgl", "webgl2-compute"])(
  "random calls on %s neither crash nor write outside their arrays",
  (kind) => {
    const { gl } = openCanvas({ kind });
    for (const name of gl.getSupportedExtensions()) gl.getExtension(name);
    const memory = new Uint8Array(3 * 64).fill(GUARD);
    const views = [Uint8Array, Uint16Array, Int32Array, Uint32Array, Float32Array].map(
      (Type) => new Type(memory.buffer, 64, 64 / Type.BYTES_PER_ELEMENT),
    );
    const program = useShaders(gl, {
      VERTEX: "attribute vec4 at; uniform mat2 turn[2]; void main() { gl_Position = at * turn[1][0].x; }",
      FRAGMENT: "void main() { gl_FragColor = vec4(1); }",
    });
    const objects = [
      program,
      gl.getUniformLocation(program, "turn"),
      bindNewTexture(gl),
      gl.createFramebuffer(),
      gl.createRenderbuffer(),
    ];
    objects.push(bindNewBuffer(gl, gl.ARRAY_BUFFER, 64), bindNewBuffer(gl, gl.ELEMENT_ARRAY_BUFFER, 64));
    gl.enableVertexAttribArray(0);

    const members = [];
    for (const name in gl) members.push(name);
    const methods = members.filter((name) => typeof gl[name] === "function" && !name.startsWith("delete"));
    const constants = members.map((name) => gl[name]).filter((value) => value >= 0x800 && value < 0x10000);
    const pools = [SMALL, SMALL, SMALL, HUGE, constants, views, objects, [null, "turn", [], [1, 2, 3, 4]]];
    const good = goodCalls(gl, views[0]);
    const dice = fc.sample(fc.noBias(fc.nat()), { seed: 1, numRuns: 50_021 });
    let rolls = 0;
    const pick = (items) => items[dice[rolls++ % dice.length] % items.length];

    let accepted = 0;
    for (let count = 0; count < CALLS; count++) {
      const [name, ...given] = count % 2 ? pick(good) : [pick(methods)];
      // A huge draw or a large image is allowed, and merely slow.
      const allowed = /^(draw|dispatch|bufferData)/.test(name)
        ? pools.filter((pool) => pool !== HUGE)
        : pools;
      const values = Array.from({ length: given.length || gl[name].length }, (_, index) =>
        index < given.length && pick([true, true, true, true, false]) ? given[index] : pick(pick(allowed)),
      );
      try {
        gl[name](...values);
        if (gl.getError() === gl.NO_ERROR) accepted++;
      } catch (error) {
        if (!(error instanceof TypeError) || /GL command|undefined \(reading/.test(error.message)) {
          throw new Error(`${name}(${values.map(String)}) threw`, { cause: error });
        }
      }
    }
    expect(accepted).toBeGreaterThan(CALLS / 10);
    expect(new Set([...memory.subarray(0, 64), ...memory.subarray(128)])).toEqual(new Set([GUARD]));
  },
);
