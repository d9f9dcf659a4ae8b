// A galaxy whose stars a compute shader moves. Stir it with the pointer, or press to pull the stars in.
import type { PageContext } from "mullion/web";
import { aspectFit, createProgram } from "./graphics.js";

const WORKGROUP_SIZE = 64;
const STARS = 112 * WORKGROUP_SIZE;
/** The first few are drawn as large, faint clouds. */
const CLOUDS = 240;

// Each star has an elliptical orbit, turned a little further the larger it is. Where the ellipses crowd
// together, spiral arms appear, and they last although the inner stars overtake the outer ones.
const ORBITS = `
vec4 randomFor(uint star) {
  uvec4 bits = (star * 4u + uvec4(1, 2, 3, 4)) * 2654435761u;
  bits = (bits ^ (bits >> 15)) * 2246822519u;
  bits = (bits ^ (bits >> 13)) * 3266489917u;
  return vec4(bits >> 8) / 16777216.0;
}

float orbitRadius(vec4 random) {
  return 0.02 + random.x * (0.6 + 0.5 * random.x);
}`;

const STEP = `
layout(local_size_x = ${WORKGROUP_SIZE}) in;
// A position and a velocity.
layout(std430, binding = 0) buffer Stars { vec4 stars[]; };
uniform float time, elapsed;
uniform bool first;
// Where the pointer is, how much it stirs, and how much it pulls.
uniform vec4 pointer;
${ORBITS}

vec2 turn(vec2 p, float angle) {
  return cos(angle) * p + sin(angle) * vec2(-p.y, p.x);
}

vec2 placeInOrbit(vec4 random) {
  float radius = orbitRadius(random);
  vec2 onEllipse = turn(vec2(radius, 0), random.y * 6.2832 + time * 0.16 / (radius + 0.25)) * vec2(1, 0.66);
  vec2 inDisc = turn(onEllipse, time * 0.07 - radius * 6.6 + (random.z - 0.5) * 0.35);
  return turn(inDisc * vec2(1.15, 0.78), 0.42);
}

void main() {
  uint index = gl_GlobalInvocationID.x;
  vec4 random = randomFor(index);
  vec2 home = placeInOrbit(random);
  vec4 star = first ? vec4(home, 0, 0) : stars[index];

  vec2 toPointer = pointer.xy - star.xy;
  float nearness = 1.0 / (0.02 + dot(toPointer, toPointer));
  vec2 stir = vec2(-toPointer.y, toPointer.x) - 0.6 * toPointer;
  vec2 force = (home - star.xy) * (5.0 + 2.0 * random.w) - star.zw * 2.6;
  force += (pointer.z * 0.035 * nearness * stir + pointer.w * 1.6 * toPointer) * nearness;

  star.zw += force * elapsed;
  star.xy += star.zw * elapsed;
  stars[index] = star;
}`;

const VERTEX = `
layout(location = 0) in vec4 star;
uniform vec2 fit;
// The shorter side of the canvas, in pixels.
uniform float pixels;
flat out vec3 light;
${ORBITS}

void main() {
  vec4 random = randomFor(uint(gl_VertexID));
  float radius = orbitRadius(random);
  vec3 tint = mix(AMBER, ROSE, smoothstep(0.05, 0.3, radius));
  tint = mix(tint, VIOLET, smoothstep(0.25, 0.6, radius));
  tint = mix(tint, TEAL, smoothstep(0.55, 1.0, radius + 0.3 * (random.w - 0.5)));

  if (gl_VertexID < ${CLOUDS}) {
    gl_PointSize = pixels * (0.08 + 0.03 * random.w + 0.14 * radius);
    light = tint * (0.18 - radius * 0.135);
  } else {
    float brilliance = pow(random.w, 40.0);
    gl_PointSize = max(pixels * (0.006 + 0.007 * brilliance), 2.0);
    light = mix(tint, vec3(1), 0.15 + 0.5 * brilliance) * (0.45 + 0.55 * random.z + 0.4 * length(star.zw));
  }
  gl_Position = vec4(star.xy * fit, 0, 1);
}`;

const FRAGMENT = `
flat in vec3 light;
out vec4 color;

void main() {
  vec2 offset = gl_PointCoord * 2.0 - 1.0;
  float falloff = max(1.0 - dot(offset, offset), 0.0);
  color = vec4(light * falloff * falloff, 1);
}`;

export default function particles(page: PageContext): void {
  const { canvas } = page;
  const gl = canvas.getContext("webgl2-compute", { alpha: false, depth: false, antialias: false });
  if (!gl) throw new Error("Compute shaders are not available.");
  const step = createProgram(gl, [[gl.COMPUTE_SHADER, STEP]], "310 es");
  const stars = createProgram(gl, [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ]);

  // One buffer is both the compute shader's storage and the vertex shader's input.
  const buffer = gl.createBuffer();
  gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
  gl.bufferData(gl.ARRAY_BUFFER, STARS * 16, gl.DYNAMIC_COPY);
  gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, buffer);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_COLOR);
  gl.clearColor(0.027, 0.035, 0.098, 1);

  let pointer = [0, 0, 0, 0];
  for (const type of ["pointermove", "pointerdown", "pointerup"] as const) {
    canvas.addEventListener(type, ({ offsetX, offsetY, buttons }) => {
      const { clientWidth: width, clientHeight: height } = canvas;
      const unit = Math.min(width, height) / 2;
      pointer = [(offsetX - width / 2) / unit, (height / 2 - offsetY) / unit, 1, buttons ? 1 : 0];
    });
  }
  canvas.addEventListener("pointerleave", () => pointer.fill(0));

  let lastTime: number | undefined;
  let simulated = 0;
  const draw = (time: number): void => {
    // A long pause, as when the view was hidden, must not fling the stars away.
    const elapsed = Math.min((time - (lastTime ?? time)) / 1000, 0.05);
    simulated += elapsed;
    step.use();
    gl.uniform1f(step.uniform("time"), simulated);
    gl.uniform1f(step.uniform("elapsed"), elapsed);
    gl.uniform1i(step.uniform("first"), Number(lastTime === undefined));
    gl.uniform4fv(step.uniform("pointer"), pointer);
    gl.dispatchCompute(STARS / WORKGROUP_SIZE, 1, 1);
    gl.memoryBarrier(gl.VERTEX_ATTRIB_ARRAY_BARRIER_BIT | gl.SHADER_STORAGE_BARRIER_BIT);
    lastTime = time;

    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clear(gl.COLOR_BUFFER_BIT);
    stars.use();
    gl.uniform2fv(stars.uniform("fit"), aspectFit(canvas));
    gl.uniform1f(stars.uniform("pixels"), Math.min(canvas.width, canvas.height));
    gl.drawArrays(gl.POINTS, 0, STARS);
    page.requestAnimationFrame(draw);
  };
  page.requestAnimationFrame(draw);
}
