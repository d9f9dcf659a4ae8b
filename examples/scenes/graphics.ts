// The little that the scenes share: their colours, building a program, and 4x4 matrices.

/** GLSL constants, put before every shader. */
const PALETTE = `
const vec3 NIGHT = vec3(0.027, 0.035, 0.098);
const vec3 DUSK = vec3(0.118, 0.102, 0.290);
const vec3 VIOLET = vec3(0.486, 0.361, 1.0);
const vec3 TEAL = vec3(0.176, 0.886, 0.769);
const vec3 ROSE = vec3(1.0, 0.365, 0.561);
const vec3 AMBER = vec3(1.0, 0.761, 0.400);`;

export interface Program {
  /** Makes it the current program. */
  use(): void;
  uniform(name: string): WebGLUniformLocation | null;
}

/** Builds a program from its stages, each a shader type and a source with no #version line. */
export function createProgram(
  gl: WebGL2RenderingContext,
  stages: readonly (readonly [type: GLenum, source: string])[],
  version = "300 es",
): Program {
  const program = gl.createProgram();
  for (const [type, source] of stages) {
    const shader = gl.createShader(type);
    if (!shader) throw new Error("Cannot create a shader.");
    gl.shaderSource(shader, `#version ${version}\nprecision highp float;${PALETTE}\n#line 1\n${source}`);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(`${gl.getShaderInfoLog(shader)}`);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`${gl.getProgramInfoLog(program)}`);
  return { use: () => gl.useProgram(program), uniform: (name) => gl.getUniformLocation(program, name) };
}

/** Shrinks the longer axis, so that a circle in clip space is round and fits the canvas. */
export function aspectFit({ width, height }: { width: number; height: number }): [number, number] {
  const shorter = Math.min(width, height);
  return [shorter / width, shorter / height];
}

/** Sixteen numbers, column by column. */
export type Matrix = number[];

function matrix(entry: (row: number, column: number) => number): Matrix {
  return Array.from({ length: 16 }, (_, index) => entry(index % 4, index >> 2));
}

export function multiply(...matrices: Matrix[]): Matrix {
  return matrices.reduce((a, b) =>
    matrix((row, column) =>
      [0, 1, 2, 3].reduce((sum, k) => sum + (a[k * 4 + row] ?? 0) * (b[column * 4 + k] ?? 0), 0),
    ),
  );
}

export function translation(x: number, y: number, z: number): Matrix {
  return [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
}

export function rotation(axis: "x" | "y" | "z", angle: number): Matrix {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  if (axis === "x") return [1, 0, 0, 0, 0, c, s, 0, 0, -s, c, 0, 0, 0, 0, 1];
  if (axis === "y") return [c, 0, -s, 0, 0, 1, 0, 0, s, 0, c, 0, 0, 0, 0, 1];
  return [c, s, 0, 0, -s, c, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
}

/** A camera that looks down -z, with no far plane. `zoom` is the focal length along the shorter axis. */
export function perspective(zoom: number, [x, y]: readonly [number, number], near = 0.1): Matrix {
  return [zoom * x, 0, 0, 0, 0, zoom * y, 0, 0, 0, 0, -1, -1, 0, 0, -2 * near, 0];
}
