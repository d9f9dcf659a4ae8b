// Eight triangles become a rolling globe: tessellation divides them, and a geometry shader outlines each facet.
import type { PageContext } from "mullion/web";
import { aspectFit, createProgram, multiply, perspective, rotation, translation } from "./graphics.js";

/** The corners of an octahedron. Each bit of a face's number says on which side of one axis it lies. */
const VERTEX = `
out vec3 corner;
void main() {
  int face = gl_VertexID / 3, axis = gl_VertexID % 3;
  corner = vec3(0);
  corner[axis] = (face >> axis & 1) == 0 ? 1.0 : -1.0;
}`;

const CONTROL = `
layout(vertices = 3) out;
uniform float time;
in vec3 corner[];
out vec3 patchCorner[];
void main() {
  patchCorner[gl_InvocationID] = corner[gl_InvocationID];
  float level = 9.0 + 5.0 * cos(time * 0.4);
  gl_TessLevelInner[0] = gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = level;
}`;

const EVALUATION = `
layout(triangles, fractional_odd_spacing) in;
uniform float time;
uniform mat4 model;
in vec3 patchCorner[];
out vec3 point;
out float height;
void main() {
  vec3 up = normalize(mat3(patchCorner[0], patchCorner[1], patchCorner[2]) * gl_TessCoord);
  vec3 waves = sin(up * vec3(5, 4, 6) + time * vec3(0.9, 0.7, 0.5));
  height = waves.x * waves.y * waves.z;
  point = (model * vec4(up * (1.0 + 0.16 * height), 1)).xyz;
}`;

const GEOMETRY = `
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;
uniform mat4 projection;
in vec3 point[];
in float height[];
out vec3 weights;
flat out vec3 tint;
void main() {
  vec3 normal = normalize(cross(point[1] - point[0], point[2] - point[0]));
  normal = faceforward(normal, point[0], normal);
  float light = 0.25 + 0.85 * max(dot(normal, normalize(vec3(-0.4, 0.6, 0.7))), 0.0);
  vec3 paint = mix(VIOLET, height[0] > 0.0 ? ROSE : TEAL, min(1.0, 2.0 * abs(height[0])));
  for (int index = 0; index < 3; index++) {
    weights = vec3(equal(ivec3(index), ivec3(0, 1, 2)));
    tint = paint * light;
    gl_Position = projection * vec4(point[index], 1);
    EmitVertex();
  }
}`;

const FRAGMENT = `
in vec3 weights;
flat in vec3 tint;
out vec4 color;
void main() {
  vec3 pixelsFromEdge = weights / fwidth(weights);
  float inside = smoothstep(0.0, 1.2, min(pixelsFromEdge.x, min(pixelsFromEdge.y, pixelsFromEdge.z)));
  color = vec4(mix(tint * 0.6 + AMBER * 0.35, tint, inside), 1);
}`;

export default function tessellation(page: PageContext): void {
  const { canvas } = page;
  const gl = canvas.getContext("webgl2-compute", { alpha: false, antialias: false });
  const stages = [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.TESS_CONTROL_SHADER, CONTROL],
    [gl.TESS_EVALUATION_SHADER, EVALUATION],
    [gl.GEOMETRY_SHADER, GEOMETRY],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ] as const;
  const program = createProgram(gl, stages, "320 es");
  program.use();

  gl.patchParameteri(gl.PATCH_VERTICES, 3);
  gl.enable(gl.DEPTH_TEST);
  gl.clearColor(0.027, 0.035, 0.098, 1);

  page.requestAnimationFrame(function draw(milliseconds) {
    const time = milliseconds / 1000;
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniform1f(program.uniform("time"), time);
    gl.uniformMatrix4fv(program.uniform("projection"), false, perspective(3, aspectFit(canvas)));
    gl.uniformMatrix4fv(
      program.uniform("model"),
      false,
      multiply(translation(0, 0, -4), rotation("x", 0.4), rotation("y", time * 0.3)),
    );
    gl.drawArrays(gl.PATCHES, 0, 24);
    page.requestAnimationFrame(draw);
  });
}
