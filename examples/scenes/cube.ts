// A spinning lantern of stained glass: a mesh, a texture and lights in plain WebGL2.
import type { PageContext } from "mullion/web";
import { aspectFit, createProgram, multiply, perspective, rotation, translation } from "./graphics.js";
import { paintRoseWindow } from "./rose-window.js";

const TEXTURE_SIZE = 384;
const BEVEL = 0.1;

const LANTERN_VERTEX = `
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 place;
uniform mat4 model, projection;
out vec3 facing, toEye;
out vec2 onFace;

void main() {
  vec4 world = model * vec4(position, 1);
  facing = mat3(model) * normal;
  toEye = normalize(-world.xyz);
  onFace = place;
  gl_Position = projection * world;
}`;

const LANTERN_FRAGMENT = `
uniform sampler2D panes;
in vec3 facing, toEye;
in vec2 onFace;
out vec4 color;
const vec3 KEY_LIGHT = normalize(vec3(-0.5, 0.7, 0.55));

void main() {
  vec4 texel = texture(panes, onFace * 0.5 + 0.5);
  vec3 normal = normalize(facing);
  vec3 mirrored = reflect(-toEye, normal);
  float diffuse = max(dot(normal, KEY_LIGHT), 0.0);
  float highlight = smoothstep(0.55, 1.0, dot(mirrored, KEY_LIGHT));
  float grazing = 1.0 - max(dot(normal, toEye), 0.0);

  float flame = 1.0 - 0.3 * dot(onFace, onFace);
  vec3 glass = texel.rgb * (0.38 + 0.4 * diffuse + 0.72 * flame * (1.0 - grazing)) + 0.3 * highlight * highlight;
  float bevel = smoothstep(0.89, 0.92, max(abs(onFace.x), abs(onFace.y)));
  vec3 brass = vec3(0.14, 0.09, 0.1) + AMBER * (bevel * (0.22 + 0.5 * diffuse) + 0.15 * diffuse + 0.6 * highlight);
  vec3 rim = mix(ROSE, TEAL, 0.5 + 0.5 * normal.x) * grazing * grazing * grazing;
  color = vec4(mix(brass, glass, texel.a * (1.0 - bevel)) + 0.25 * rim, 1);
}`;

const BACKDROP_VERTEX = `
uniform vec2 fit;
out vec2 point;

void main() {
  vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
  point = corner / fit;
  gl_Position = vec4(corner, 1, 1);
}`;

const BACKDROP_FRAGMENT = `
in vec2 point;
out vec4 color;

float glow(vec2 offset) {
  float falloff = 1.0 / (1.0 + dot(offset, offset));
  return falloff * falloff;
}

void main() {
  vec3 wall = NIGHT + VIOLET * 0.6 * glow((point - vec2(0, 0.08)) * 1.15);
  vec3 pool = mix(ROSE, TEAL, smoothstep(-0.6, 0.6, point.x)) * glow((point + vec2(0, 0.84)) * vec2(1.7, 12));
  color = vec4(wall + 0.5 * pool, 1);
}`;

/** A cube with rounded edges. A vertex is a position, a normal and a place on its face. */
function roundedCube(): { vertices: Float32Array; indices: Uint16Array } {
  const stops = [-1, -1 + BEVEL / 2, -1 + BEVEL, 1 - BEVEL, 1 - BEVEL / 2, 1];
  const vertices: number[] = [];
  const indices: number[] = [];
  for (let face = 0; face < 6; face++) {
    const side = face < 3 ? 1 : -1;
    for (const [row, v] of stops.entries()) {
      for (const [column, u] of stops.entries()) {
        const flat = [u * side, v, side, u * side, v].slice(face % 3, (face % 3) + 3);
        const core = flat.map((value) => Math.min(Math.max(value, BEVEL - 1), 1 - BEVEL));
        const outward = flat.map((value, axis) => value - (core[axis] ?? 0));
        const normal = outward.map((value) => value / Math.hypot(...outward));
        const here = vertices.length / 8;
        const below = here - stops.length;
        if (row > 0 && column > 0) indices.push(below - 1, below, here, below - 1, here, here - 1);
        vertices.push(...core.map((value, axis) => value + BEVEL * (normal[axis] ?? 0)), ...normal, u, v);
      }
    }
  }
  return { vertices: Float32Array.from(vertices), indices: Uint16Array.from(indices) };
}

export default function cube(page: PageContext<{ speed?: number }>): { setSpeed(speed: number): void } {
  const { canvas } = page;
  // A convex shape needs no depth buffer: culling hides its far side.
  const gl = canvas.getContext("webgl2", { alpha: false, depth: false });
  if (!gl) throw new Error("WebGL2 is not available.");
  gl.enable(gl.CULL_FACE);
  const lantern = createProgram(gl, [
    [gl.VERTEX_SHADER, LANTERN_VERTEX],
    [gl.FRAGMENT_SHADER, LANTERN_FRAGMENT],
  ]);
  const backdrop = createProgram(gl, [
    [gl.VERTEX_SHADER, BACKDROP_VERTEX],
    [gl.FRAGMENT_SHADER, BACKDROP_FRAGMENT],
  ]);

  const { vertices, indices } = roundedCube();
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STATIC_DRAW);
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
  for (const [location, size] of [3, 3, 2].entries()) {
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, size, gl.FLOAT, false, 32, location * 12);
  }

  const texels = paintRoseWindow(TEXTURE_SIZE);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, TEXTURE_SIZE, TEXTURE_SIZE, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels);
  gl.generateMipmap(gl.TEXTURE_2D);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_NEAREST);

  let speed = page.props.speed ?? 1;
  let angle = 0.55;
  let lastTime: number | undefined;

  const draw = (time: number): void => {
    angle += ((time - (lastTime ?? time)) / 1000) * 0.6 * speed;
    lastTime = time;
    gl.viewport(0, 0, canvas.width, canvas.height);

    backdrop.use();
    gl.uniform2fv(backdrop.uniform("fit"), aspectFit(canvas));
    gl.drawArrays(gl.TRIANGLES, 0, 3);

    const model = multiply(
      translation(0, 0.22 + 0.06 * Math.sin(angle * 2), -7),
      rotation("x", 0.5 + 0.15 * Math.sin(angle * 0.7)),
      rotation("z", 0.2 * Math.sin(angle * 0.9)),
      rotation("y", angle),
    );
    lantern.use();
    gl.uniformMatrix4fv(lantern.uniform("model"), false, model);
    gl.uniformMatrix4fv(lantern.uniform("projection"), false, perspective(3.25, aspectFit(canvas)));
    gl.drawElements(gl.TRIANGLES, indices.length, gl.UNSIGNED_SHORT, 0);
    page.requestAnimationFrame(draw);
  };
  page.requestAnimationFrame(draw);

  return {
    setSpeed(value) {
      speed = value;
    },
  };
}
