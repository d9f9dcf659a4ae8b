// Shows page.sources.screen, with props.add added to its red. It draws only when the source has a frame.
export default function reader(page) {
  const { add = 0, busy = 0 } = page.props;
  const { screen } = page.sources;
  const gl = page.canvas.getContext("webgl2", { antialias: false, depth: false, premultipliedAlpha: false });
  const program = gl.createProgram();
  const shaders = [
    [
      gl.VERTEX_SHADER,
      "out vec2 uv; void main() { uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.; gl_Position = vec4(uv.x * 2. - 1., 1. - uv.y * 2., 0, 1); }",
    ],
    [
      gl.FRAGMENT_SHADER,
      `precision highp float; in vec2 uv; uniform sampler2D t; out vec4 c; void main() { c = texture(t, uv) + vec4(${add}. / 255., 0, 0, 0); }`,
    ],
  ];
  for (const [type, code] of shaders) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, `#version 300 es\n${code}`);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  let frames = 0;
  screen.addEventListener("frame", () => {
    frames++;
    const format = gl[page.props.format ?? "RGBA"];
    gl.texImage2D(gl.TEXTURE_2D, 0, format, format, gl.UNSIGNED_BYTE, screen);
    gl.viewport(0, 0, page.canvas.width, page.canvas.height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    if (busy) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, busy);
  });
  return {
    frames: () => frames,
    facts: () => ({
      names: Object.keys(page.sources),
      size: [screen.width, screen.height],
      ended: screen.ended,
    }),
  };
}
