// Every pixel tells its place: red is x and green is y, from the top left and modulo 256.
const VERTEX = `#version 300 es
void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0, 1); }`;
const FRAGMENT = `#version 300 es
precision highp float;
uniform float height;
out vec4 color;
void main() {
  vec2 place = mod(floor(vec2(gl_FragCoord.x, height - gl_FragCoord.y)), 256.0);
  color = vec4(place, 77, 255) / 255.0;
}`;

export default function gradient(page) {
  const { canvas, props } = page;
  const gl = canvas.getContext("webgl2", props.attributes);
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, props.fragment ?? FRAGMENT],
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
  return { size: () => [canvas.width, canvas.height, canvas.clientWidth, page.devicePixelRatio] };
}
