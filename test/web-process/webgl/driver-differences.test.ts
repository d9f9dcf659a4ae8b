// What the driver does in another way than a browser, unless Mullion steps in.
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  bindNewTexture,
  COVER,
  compile,
  errors,
  fragment,
  openCanvas,
  read,
  useShaders,
} from "../../support/webgl.js";

function beginProgram(gl, source) {
  const program = gl.createProgram();
  const shader = compile(gl, gl.FRAGMENT_SHADER, source);
  gl.attachShader(program, compile(gl, gl.VERTEX_SHADER, COVER));
  gl.attachShader(program, shader);
  gl.linkProgram(program);
  return { program, shader };
}

test("programs link beside the page, from the shaders as they were", async () => {
  const { gl } = openCanvas();
  const { COMPLETION_STATUS_KHR } = gl.getExtension("KHR_parallel_shader_compile");
  // It is new each time, so that the driver's cache cannot answer at once.
  const steps = `x = sin(x * ${Math.random()} + 1.0);`.repeat(1500);
  const slow = beginProgram(
    gl,
    fragment("vec4(0, f(gl_FragCoord.x) + 3.0, 0, 1)", `float f(float x) { ${steps} return x; }`),
  );
  const changed = beginProgram(gl, fragment("vec4(1, 0, 0, 1)"));
  const broken = beginProgram(gl, fragment("missing", "in vec4 missing;"));
  expect(gl.getProgramParameter(broken.program, COMPLETION_STATUS_KHR)).toBe(false);
  gl.shaderSource(changed.shader, "nonsense");
  gl.compileShader(changed.shader);
  await expect
    .poll(() => gl.getProgramParameter(broken.program, COMPLETION_STATUS_KHR), { timeout: 20_000 })
    .toBe(true);
  const linked = [slow, changed, broken].map(({ program }) =>
    gl.getProgramParameter(program, gl.LINK_STATUS),
  );
  expect(linked).toEqual([true, true, false]);
  gl.useProgram(changed.program);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  expect([errors(gl), read(gl)]).toEqual([[], [255, 0, 0, 255]]);
  // The context ends with this one on the thread.
  gl.getProgramParameter(beginProgram(gl, fragment("vec4(1)")).program, COMPLETION_STATUS_KHR);
});

test("a clip distance clips only while it is enabled", () => {
  const { gl } = openCanvas();
  const { CLIP_DISTANCE0_WEBGL, CLIP_DISTANCE1_WEBGL } = gl.getExtension("WEBGL_clip_cull_distance");
  const VERTEX = COVER.replace("\n", "\n#extension GL_ANGLE_clip_cull_distance : require\n").replace(
    "}",
    "gl_ClipDistance[0] = gl_Position.x; gl_ClipDistance[1] = gl_Position.y; return; }",
  );
  const program = useShaders(gl, { VERTEX, FRAGMENT: fragment("vec4(1)") });
  const corners = () => {
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    return [read(gl, 0, 3)[0], read(gl, 3, 0)[0]];
  };
  expect(corners()).toEqual([255, 255]);
  gl.enable(CLIP_DISTANCE1_WEBGL);
  expect(corners()).toEqual([255, 0]);
  gl.enable(CLIP_DISTANCE0_WEBGL);
  expect(corners()).toEqual([0, 0]);
  expect(gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS)).toBe(0);
});

function attachNewTexture(gl, target, ...image) {
  const texture = bindNewTexture(gl);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, ...image);
  gl.bindFramebuffer(target, gl.createFramebuffer());
  gl.framebufferTexture2D(target, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
}

test.each([
  ["RGB", [64, 128, 191, 255]],
  ["ALPHA", [0, 0, 0, 32]],
  ["LUMINANCE", [64, 64, 64, 255]],
  ["LUMINANCE_ALPHA", [64, 64, 64, 32]],
])("WebGL 1 copies a half-float framebuffer to %s, past 1", (format, expected) => {
  const { gl } = openCanvas({ kind: "webgl" });
  const { HALF_FLOAT_OES } = gl.getExtension("OES_texture_half_float");
  // 2, 4, 6 and 1.
  attachNewTexture(
    gl,
    gl.FRAMEBUFFER,
    1,
    1,
    0,
    gl.RGBA,
    HALF_FLOAT_OES,
    Uint16Array.of(0x4000, 0x4400, 0x4600, 0x3c00),
  );
  bindNewTexture(gl);
  gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl[format], 0, 0, 1, 1, 0);
  for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
    gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  useShaders(gl, {
    VERTEX: "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 4.0; }",
    FRAGMENT: `uniform highp sampler2D t;
      void main() { gl_FragColor = texture2D(t, vec2(0)) / vec4(8, 8, 8, ${format.endsWith("ALPHA") ? 8 : 1}); }`,
  });
  gl.drawArrays(gl.POINTS, 0, 1);
  expect([errors(gl), read(gl)]).toEqual([[], expected]);
});

test("a blit writes just the pixels whose centres come from inside its source", () => {
  const { gl } = openCanvas({ width: 12, height: 12 });
  attachNewTexture(
    gl,
    gl.READ_FRAMEBUFFER,
    5,
    5,
    0,
    gl.RGBA,
    gl.UNSIGNED_BYTE,
    new Uint8Array(100).fill(255),
  );
  const source = gl.getParameter(gl.READ_FRAMEBUFFER_BINDING);
  const edge = fc.integer({ min: -6, max: 16 });
  const axis = fc.tuple(edge, edge, edge, edge).filter(([a, b, c, d]) => a !== b && c !== d);
  const covers = ([from0, from1, to0, to1], pixel) => {
    const centre = from0 + ((pixel + 0.5 - to0) * (from1 - from0)) / (to1 - to0);
    return pixel >= Math.min(to0, to1) && pixel < Math.max(to0, to1) && centre >= 0 && centre < 5;
  };
  const blit = (x, y, scissored) => {
    gl.disable(gl.SCISSOR_TEST);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.scissor(2, 0, 7, 12);
    if (scissored) gl.enable(gl.SCISSOR_TEST);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, source);
    gl.blitFramebuffer(x[0], y[0], x[1], y[1], x[2], y[2], x[3], y[3], gl.COLOR_BUFFER_BIT, gl.NEAREST);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, null);
    const written = read(gl, 0, 0, 12, 12).filter((_, at) => at % 4 === 0);
    const inBox = (column) => !scissored || (column >= 2 && column < 9);
    expect(written).toEqual(
      written.map((_, at) =>
        inBox(at % 12) && covers(x, at % 12) && covers(y, Math.floor(at / 12)) ? 255 : 0,
      ),
    );
    expect([gl.isEnabled(gl.SCISSOR_TEST), ...gl.getParameter(gl.SCISSOR_BOX)]).toEqual([
      scissored,
      2,
      0,
      7,
      12,
    ]);
  };
  fc.assert(fc.property(axis, axis, fc.boolean(), blit), { seed: 1, numRuns: 500 });
});
