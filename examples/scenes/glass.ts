// Glass bubbles on a transparent canvas. Put its view over others, and they show through.
import type { PageContext } from "mullion/web";
import { aspectFit, createProgram } from "./graphics.js";

const BUBBLES = 7;

const VERTEX = `
uniform vec2 fit;
uniform float time;
out vec2 point;
flat out float phase;

void main() {
  float index = float(gl_InstanceID);
  float radius = 0.46 / (1.0 + 0.62 * index);
  float angle = index * 2.4 + time * (0.1 + 0.025 * index);
  float reach = index == 0.0 ? 0.25 : 0.82 + 0.14 * sin(time * 0.4 + index * 1.7);
  // The room that is left keeps a bubble inside the canvas, whatever its shape.
  vec2 room = 1.0 - radius * fit * 1.05;
  vec2 wobble = 1.0 + 0.018 * sin(time * 1.9 + index + vec2(0, 2.6));

  point = (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0) * 1.03;
  phase = index * 0.37 + time * 0.08;
  gl_Position = vec4(vec2(cos(angle), sin(angle)) * reach * room + point * wobble * radius * fit, 0, 1);
}`;

const FRAGMENT = `
in vec2 point;
flat in float phase;
out vec4 color;

// The colours of a thin film, repeating with period 1.
vec3 film(float thickness) {
  vec3 share = max(1.0 - abs(fract(thickness + vec3(0, 0.333, 0.667)) - 0.5) * 3.0, 0.0);
  return TEAL * share.x + VIOLET * share.y + ROSE * share.z;
}

// The reflection of a window with four panes.
float window(vec2 place, float blur) {
  vec2 fromBars = abs(place);
  vec2 inside = smoothstep(0.07 - blur, 0.07 + blur, fromBars) * (1.0 - smoothstep(1.0 - blur, 1.0 + blur, fromBars));
  return inside.x * inside.y;
}

void main() {
  float radius = length(point);
  float pixel = fwidth(point.x);
  float depth = sqrt(max(1.0 - radius * radius, 0.0));
  float rim = (1.0 - depth) * (1.0 - depth);

  vec2 mirrored = point / (depth + 0.35);
  float shine = window((mirrored - vec2(-0.45, 0.52)) * vec2(4.6, 3.9), pixel * 5.0) * (0.2 + 0.9 * point.y);
  float bounce = smoothstep(0.62, 0.95, dot(point, vec2(0.55, -0.83))) * depth;
  vec3 tint = film(phase + depth * 0.9 + point.y * 0.35 + point.x * point.y * 0.4);

  // Colours are premultiplied by alpha.
  vec4 glass = vec4(tint, 1) * (0.14 + 0.7 * rim);
  glass = mix(glass, vec4(mix(tint, AMBER, 0.6), 1), bounce * 0.8);
  glass = mix(glass, vec4(1), clamp(shine, 0.0, 1.0) + 0.45 * rim * rim);
  color = glass * (1.0 - smoothstep(1.0 - pixel, 1.0 + pixel, radius));
}`;

export default function glass(page: PageContext): void {
  const { canvas } = page;
  const gl = canvas.getContext("webgl2", { depth: false, antialias: false });
  if (!gl) throw new Error("WebGL2 is not available.");
  const bubbles = createProgram(gl, [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ]);
  bubbles.use();
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);

  const draw = (time: number): void => {
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.uniform2fv(bubbles.uniform("fit"), aspectFit(canvas));
    gl.uniform1f(bubbles.uniform("time"), time / 1000);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, BUBBLES);
    page.requestAnimationFrame(draw);
  };
  page.requestAnimationFrame(draw);
}
