// Beads that run along a Lissajous curve. It shades few pixels, so many can run at once with no GPU.
import type { PageContext } from "mullion/web";
import { aspectFit, createProgram } from "./graphics.js";

const BEADS = 90;
/** How often a curve swings across, and how often up and down. */
const BEATS = [
  [1, 2],
  [3, 1],
  [2, 3],
  [1, 3],
  [2, 1],
] as const;

const VERTEX = `
uniform vec2 fit, beat;
uniform float time;
out vec2 point;
flat out vec3 tint;

void main() {
  float along = float(gl_InstanceID) / ${BEADS}.0;
  float angle = 6.2832 * along + time * 0.12;
  point = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
  tint = mix(mix(TEAL, AMBER, along), vec3(1), 0.3);
  vec2 centre = sin(beat * angle + vec2(time * 0.6, 0)) * vec2(0.85, 0.78);
  gl_Position = vec4(centre + point * fit * (0.015 + 0.055 * along), 0, 1);
}`;

const FRAGMENT = `
in vec2 point;
flat in vec3 tint;
out vec4 color;

void main() {
  float radius = length(point);
  color = vec4(tint, 1) * clamp((1.0 - radius) / fwidth(radius), 0.0, 1.0);
}`;

/** Each `seed` has a curve and a colour of its own. */
export default function curves(page: PageContext<{ seed?: number }>): void {
  const { seed = 0 } = page.props;
  const gl = page.canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false });
  const program = createProgram(gl, [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ]);
  program.use();
  const [across, down] = BEATS[seed % BEATS.length] ?? BEATS[0];
  gl.uniform2f(program.uniform("beat"), across, down);
  const channel = (phase: number): number => 0.3 + 0.22 * Math.cos(seed * 2.4 + phase);
  gl.clearColor(channel(0), 0.8 * channel(2.1), 0.12 + channel(4.2), 1);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);

  page.requestAnimationFrame(function draw(time) {
    gl.viewport(0, 0, page.canvas.width, page.canvas.height);
    gl.uniform2f(program.uniform("fit"), ...aspectFit(page.canvas));
    gl.uniform1f(program.uniform("time"), time / 1000);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, BEADS);
    page.requestAnimationFrame(draw);
  });
}
