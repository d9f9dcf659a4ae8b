// Colours each device pixel by its position from the top left, and logs its input.
const VERTEX = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform float height;
out vec4 color;
void main() { color = vec4(floor(gl_FragCoord.x), floor(height - gl_FragCoord.y), 77, 255) / 255.0; }`;

export default function positionScene(page) {
  const { canvas } = page;
  const gl = canvas.getContext("webgl2");
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  const draw = () => {
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.uniform1f(gl.getUniformLocation(program, "height"), canvas.height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  };
  page.addEventListener("resize", draw);
  draw();

  const log = [];
  canvas.addEventListener("pointerdown", (event) => log.push(`down ${event.offsetX},${event.offsetY}`));
  canvas.addEventListener("keydown", (event) => log.push(`+${event.key}`));
  canvas.addEventListener("keyup", (event) => log.push(`-${event.key}`));
  return { log: () => log };
}
