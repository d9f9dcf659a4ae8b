import type { SharedTarget, Transport } from "./transports/transport.js";
import { createCanvasContext } from "./webgl/index.js";

const SHADERS = [
  "#version 300 es\nvoid main() { gl_Position = vec4(gl_VertexID & 1, gl_VertexID >> 1, 0, 1); }",
  "#version 300 es\nout lowp vec4 color;\nvoid main() { color = vec4(sin(gl_FragCoord.x)); }",
];

/** Draws a triangle that nobody sees, since a driver sets up its shader compiler for the first one. */
export function warmUpDriver(transport: Transport): void {
  const targets: SharedTarget[] = [];
  const context = createCanvasContext<SharedTarget>("webgl2", {
    device: transport.device,
    canvas: Object.assign(new EventTarget(), { width: 8, height: 8 }),
    swapchain: {
      acquire(glContext, request) {
        const target = transport.createTarget(glContext, request);
        targets.push(target);
        return target;
      },
      release() {},
    },
    onDraw() {},
  });
  const { gl } = context;
  const program = gl.createProgram();
  for (const [index, source] of SHADERS.entries()) {
    const shader = gl.createShader(index === 0 ? gl.VERTEX_SHADER : gl.FRAGMENT_SHADER);
    if (!shader) break;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  context.present();
  context.destroy();
  for (const target of targets) target.close();
}
