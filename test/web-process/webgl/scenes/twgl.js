// Draws a 2x2 texture into a framebuffer, and that, tinted, on the canvas.
import * as twgl from "twgl.js";

const VERTEX = `attribute vec4 position;
varying vec2 place;
void main() { gl_Position = position; place = position.xy * 0.5 + 0.5; }`;

const FRAGMENT = `precision mediump float;
uniform sampler2D source;
uniform vec4 tint;
varying vec2 place;
void main() { gl_FragColor = texture2D(source, place) * tint; }`;

export default function tinted(page) {
  const gl = page.canvas.getContext(page.props.kind);
  twgl.addExtensionsToContext(gl);
  twgl.resizeCanvasToDisplaySize(gl.canvas);
  const program = twgl.createProgramInfo(gl, [VERTEX, FRAGMENT]);
  const quad = twgl.createVertexArrayInfo(gl, program, twgl.primitives.createXYQuadBufferInfo(gl));
  const src = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255];
  const texture = twgl.createTexture(gl, { src, minMag: gl.NEAREST, flipY: true });
  const offscreen = twgl.createFramebufferInfo(gl);

  gl.useProgram(program.program);
  twgl.setBuffersAndAttributes(gl, program, quad);
  for (const [target, source, tint] of [
    [offscreen, texture, [1, 1, 1, 1]],
    [null, offscreen.attachments[0], [1, 1, 0.2, 1]],
  ]) {
    twgl.bindFramebufferInfo(gl, target);
    twgl.setUniforms(program, { source, tint });
    twgl.drawBufferInfo(gl, quad);
  }
  return { facts: () => ({ isWebGL2: twgl.isWebGL2(gl), error: gl.getError() }) };
}
