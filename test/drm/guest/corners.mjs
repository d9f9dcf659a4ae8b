// Fills the canvas with one colour, and marks its top left and bottom right corners with two others.
export default function corners(page) {
  const gl = page.canvas.getContext("webgl2", page.props.attributes);
  const fill = (x, y, width, height, color) => {
    gl.scissor(x, y, width, height);
    gl.clearColor(...color.map((value) => value / 255));
    gl.clear(gl.COLOR_BUFFER_BIT);
  };
  let green = 100;
  const draw = () => {
    const { width, height } = page.canvas;
    gl.enable(gl.SCISSOR_TEST);
    fill(0, 0, width, height, [20, green, 60, 153]);
    fill(0, height - 2, 3, 2, [255, 0, 0, 255]);
    fill(width - 3, 0, 3, 2, [0, 0, 255, 255]);
  };
  page.addEventListener("resize", draw);
  draw();
  return {
    /** Fetches vertices and a uniform array's elements from far outside their buffers. */
    reachOutside() {
      const program = gl.createProgram();
      for (const [type, source] of [
        [
          gl.VERTEX_SHADER,
          "in vec4 at; uniform Block { vec4 some[2]; }; void main() { gl_Position = at + some[gl_VertexID]; }",
        ],
        [gl.FRAGMENT_SHADER, "out lowp vec4 color; void main() { color = vec4(1); }"],
      ]) {
        const shader = gl.createShader(type);
        gl.shaderSource(shader, `#version 300 es\n${source}`);
        gl.compileShader(shader);
        gl.attachShader(program, shader);
      }
      gl.linkProgram(program);
      gl.useProgram(program);
      for (const [target, data] of [
        [gl.ARRAY_BUFFER, new Float32Array(4)],
        [gl.ELEMENT_ARRAY_BUFFER, Uint32Array.of(0, 1e7, 2e8)],
        [gl.UNIFORM_BUFFER, new Float32Array(8)],
      ]) {
        const buffer = gl.createBuffer();
        gl.bindBuffer(target, buffer);
        gl.bufferData(target, data, gl.STATIC_DRAW);
        if (target === gl.UNIFORM_BUFFER) gl.bindBufferBase(target, 0, buffer);
      }
      gl.enableVertexAttribArray(0);
      gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0);
      gl.drawElements(gl.TRIANGLES, 3, gl.UNSIGNED_INT, 0);
      gl.finish();
      return gl.getError();
    },
    setGreen(value) {
      green = value;
      draw();
    },
  };
}
