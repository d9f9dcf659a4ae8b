import { describe, expect, onTestFinished, test } from "vitest";
import { bindNewTexture, device, errors, fill, openCanvas, read, readTexture } from "../../support/webgl.js";

const COORDINATES =
  "vec4(floor(gl_FragCoord.xy), gl_FrontFacing, dFdy(gl_FragCoord.y) > 0.0 ? 255 : 0) / 255.0";
const BLANK = [0, 0, 0, 0];

const coordinates = (width, height) =>
  Array.from({ length: height }, (_, row) =>
    Array.from({ length: width }, (_, x) => [x, height - 1 - row, 1, 255]),
  );

function clear(gl, ...color) {
  gl.clearColor(...color);
  gl.clear(gl.COLOR_BUFFER_BIT);
}

describe.each(["direct", "readback"])("%s", (transport) => {
  const open = (options = {}) => openCanvas({ transport, ...options });

  test.each([
    { width: 1, height: 1 },
    { width: 67, height: 3, alpha: false },
    { width: 5, height: 66, antialias: true },
    { width: 17, height: 9, antialias: true, alpha: false, stencil: true },
    { width: 16, height: 4, preserveDrawingBuffer: true },
    { width: 3, height: 7, premultipliedAlpha: false },
  ])("has a browser's orientation, winding and derivatives with %o", (options) => {
    const { gl, present } = open(options);
    const { width, height } = options;
    fill(gl, COORDINATES);
    expect(read(gl, 0, 0, width, height)).toEqual(coordinates(width, height).reverse().flat(2));
    expect(present()).toEqual(coordinates(width, height));
    expect(errors(gl)).toEqual([]);
  });

  test.each([false, true])("is the same on a driver that cannot flip (antialias %s)", (antialias) => {
    device.extensions.delete("GL_MESA_framebuffer_flip_y");
    onTestFinished(() => device.extensions.add("GL_MESA_framebuffer_flip_y"));
    const { gl, present } = open({ width: 5, height: 3, antialias });
    fill(gl, COORDINATES);
    expect(present()).toEqual(coordinates(5, 3));
  });

  test("a clear that starts a frame gives the driver's own values, and is drawn over", () => {
    const { gl, present } = open({ width: 67, height: 2 });
    const halves = Array.from({ length: 256 }, (_, level) => (level + 0.5) / 255);
    for (const value of [...halves, -1, 1e-9, 0.1, 0.5, 2, Number.NaN]) {
      const color = [value, 1 - value, value / 3, 0.7];
      clear(gl, ...color);
      const first = read(gl, 66, 1);
      clear(gl, ...color);
      expect(first, `${value}`).toEqual(read(gl, 66, 1));
      present();
    }
    clear(gl, 0, 0, 1, 1);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE);
    fill(gl, "vec4(1, 0, 0, 0)");
    expect(present().flat()).toEqual(Array(134).fill([255, 0, 255, 255]));
  });

  test("is cleared after presenting, whatever the page's masks, and those stay", () => {
    const { gl, present } = open({ stencil: true });
    gl.clearDepth(0);
    gl.clearStencil(5);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.colorMask(true, false, true, true);
    gl.depthMask(false);
    gl.stencilMask(0);
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(0, 0, 1, 1);
    present();
    expect(read(gl, 2, 2)).toEqual(BLANK);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.STENCIL_TEST);
    gl.stencilFunc(gl.EQUAL, 0, 255);
    fill(gl, "vec4(1)");
    expect(present()[3].slice(0, 2)).toEqual([[255, 0, 255, 255], BLANK]);
  });

  test("keeps its pixels with preserveDrawingBuffer", () => {
    const { gl, present } = open({ preserveDrawingBuffer: true });
    clear(gl, 0, 1, 0, 1);
    present();
    gl.colorMask(true, false, false, false);
    clear(gl, 1, 0, 0, 0);
    expect(present()[0][0]).toEqual([255, 255, 0, 255]);
  });

  test("premultiplies straight alpha for the view, but not for the page", () => {
    const { gl, present } = open({ premultipliedAlpha: false, preserveDrawingBuffer: true });
    clear(gl, 1, 0, 1, 0.2);
    expect(present()[1][1]).toEqual([51, 0, 51, 51]);
    expect(read(gl)).toEqual([255, 0, 255, 51]);
  });

  test("has no alpha at all without it", () => {
    const { gl } = open({ alpha: false, depth: false });
    clear(gl, 0, 0, 0, 0);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.DST_ALPHA, gl.ZERO);
    fill(gl, "vec4(1, 0, 0, 0)");
    expect(read(gl)).toEqual([255, 0, 0, 255]);
    expect([gl.ALPHA_BITS, gl.DEPTH_BITS, gl.STENCIL_BITS].map((name) => gl.getParameter(name))).toEqual([
      0, 0, 0,
    ]);
  });

  test("presents whatever the page has bound or set", () => {
    const { gl, present } = open({ antialias: true });
    fill(gl, COORDINATES);
    const framebuffer = gl.createFramebuffer();
    gl.readBuffer(gl.NONE);
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, gl.createBuffer());
    gl.pixelStorei(gl.PACK_ROW_LENGTH, 99);
    gl.enable(gl.RASTERIZER_DISCARD);
    expect(present()).toEqual(coordinates(4, 4));
    expect(gl.getParameter(gl.PACK_ROW_LENGTH)).toBe(99);
    expect(gl.isEnabled(gl.RASTERIZER_DISCARD)).toBe(true);
    expect(errors(gl)).toEqual([]);
  });

  test("copies and blits bottom row first", () => {
    const { gl, present } = open({ width: 2, height: 2 });
    const bottomFirst = coordinates(2, 2).reverse().flat(2);
    fill(gl, COORDINATES);
    const texture = bindNewTexture(gl);
    gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 0, 0, 2, 2, 0);
    expect(readTexture(gl, 2, 2)).toEqual(bottomFirst);
    present();
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, gl.createFramebuffer());
    gl.framebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    gl.blitFramebuffer(0, 0, 2, 1, 0, 0, 2, 1, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    expect(present()).toEqual([[BLANK, BLANK], coordinates(2, 2)[1]]);
  });

  test("takes a buffer at the first draw, and gives it back on a resize", () => {
    const { gl, context, log, present } = open();
    gl.viewport(0, 0, 3, 2);
    expect(log).toMatchObject({ draws: 0, acquired: 0 });
    clear(gl, 1, 1, 1, 1);
    clear(gl, 1, 1, 1, 1);
    context.resize({ width: 3, height: 2 });
    expect(log).toMatchObject({ draws: 1, acquired: 1, released: 1 });
    expect([gl.drawingBufferWidth, gl.drawingBufferHeight, ...read(gl)]).toEqual([3, 2, ...BLANK]);
    fill(gl, COORDINATES);
    expect(present()).toEqual(coordinates(3, 2));
    expect(log).toMatchObject({ draws: 2, acquired: 2 });
  });
});

test.each([false, true])(
  "both transports give the same slanted, shaded pixels (antialias %s)",
  (antialias) => {
    const [direct, readback] = ["direct", "readback"].map((transport) => {
      const { gl, present } = openCanvas({ transport, antialias, width: 37, height: 23 });
      gl.viewport(-9, -5, 25, 19);
      fill(gl, "vec4(sin(gl_FragCoord.xy) * 0.4 + 0.5, 0, 1)");
      return present();
    });
    expect(new Set(direct.flat().map(String)).size).toBeGreaterThan(100);
    expect(readback).toEqual(direct);
  },
);

test("contexts used in turn keep their own state", () => {
  const [first, second] = [openCanvas(), openCanvas()];
  first.gl.clearColor(1, 0, 0, 1);
  second.gl.clearColor(0, 0, 1, 1);
  first.gl.clear(first.gl.COLOR_BUFFER_BIT);
  second.gl.clear(second.gl.COLOR_BUFFER_BIT);
  first.gl.enable(0);
  expect([first.present()[0][0], second.present()[0][0]]).toEqual([
    [255, 0, 0, 255],
    [0, 0, 255, 255],
  ]);
  expect([errors(first.gl), errors(second.gl)]).toEqual([["INVALID_ENUM"], []]);
});

test.each([true, false])("samples resolve as the driver's own blit resolves them (alpha %s)", (alpha) => {
  const draw = (transport) => {
    const { gl, present } = openCanvas({ transport, width: 67, height: 61, antialias: true, alpha });
    gl.enable(gl.SAMPLE_COVERAGE);
    // Each pass reaches fewer of a pixel's samples, so that all four end up different.
    for (const [pass, coverage] of [1, 0.75, 0.5, 0.25].entries()) {
      gl.sampleCoverage(coverage, false);
      const noise = `fract(sin(vec4(1, 2, 3, 4) * dot(gl_FragCoord.xy, vec2(12.9, 7.3 + ${pass}.0))) * 437.5)`;
      fill(gl, `gl_FragCoord.x < 20.0 ? vec4(0.2) : ${noise}`);
    }
    return present();
  };
  const direct = draw("direct");
  expect(new Set(direct.flat(2)).size).toBeGreaterThan(150);
  expect(direct).toEqual(draw("readback"));
});
