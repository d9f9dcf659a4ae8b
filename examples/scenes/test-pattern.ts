// What `mullion selftest` draws. Every pixel follows from its place, the canvas's size and a seed, in whole
// numbers, so that every driver must give the same bytes.
import type { PageContext } from "mullion/web";
import { createProgram } from "./graphics.js";

const VERTEX = `
void main() {
  gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0, 1);
}`;

const FRAGMENT = `
uniform highp ivec2 size;
uniform highp int seed;
uniform bool translucent;
out vec4 color;

void main() {
  highp int x = int(gl_FragCoord.x);
  highp int y = size.y - 1 - int(gl_FragCoord.y);
  highp int alpha = translucent ? (5 * x + 7 * y) & 255 : 255;
  highp ivec3 channels = ivec3(x + 37 * seed, 3 * y + (x >> 8), x * y + 7 * size.x + 13 * size.y) & 255;
  color = vec4(channels * alpha / 255, alpha) / 255.0;
}`;

export default function testPattern(page: PageContext<{ translucent?: boolean }>) {
  const { canvas, props } = page;
  const gl = canvas.getContext("webgl2", {
    alpha: props.translucent ?? false,
    antialias: false,
    depth: false,
  });
  const program = createProgram(gl, [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ]);
  let seed = 0;

  function draw(): void {
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.disable(gl.DITHER);
    program.use();
    gl.uniform2i(program.uniform("size"), canvas.width, canvas.height);
    gl.uniform1i(program.uniform("seed"), seed);
    gl.uniform1i(program.uniform("translucent"), Number(props.translucent ?? false));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  page.addEventListener("resize", draw);
  draw();
  return {
    setSeed(next: number): void {
      seed = next;
      draw();
    },
  };
}
