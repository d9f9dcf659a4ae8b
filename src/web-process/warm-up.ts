import { join } from "node:path";
import { packageRoot } from "../system/addons.js";
import type { Device } from "./gl/device.js";
import * as GL from "./gl/generated/constants.js";
import { ModuleGraph } from "./scenes/module-graph.js";
import type { SharedTarget, Transport } from "./transports/transport.js";
import { createCanvasContext } from "./webgl/index.js";

const EMPTY_MODULE = join(packageRoot, "dist/web.js");
const VERTEX =
  "#version 300 es\nvoid main() { gl_Position = vec4(gl_VertexID & 1, gl_VertexID >> 1, 0, 1); }";
const FRAGMENT = "#version 300 es\nout lowp vec4 color;\nvoid main() { color = vec4(sin(gl_FragCoord.x)); }";

/** Does once, for nobody, what is slow the first time that a page does it. */
export async function warmUp(transport: Transport): Promise<void> {
  keepShaderCompiler(transport.device);
  drawTriangle(transport);
  await new ModuleGraph(() => {}).importFrom("./web.js", EMPTY_MODULE);
}

/** Mesa builds GLSL's functions for the first shader, and frees them with the last context that compiled one. */
function keepShaderCompiler({ context }: Device): void {
  const gl = context.use();
  const shader = gl.createShader(GL.VERTEX_SHADER);
  gl.shaderSource(shader, 1, [VERTEX], null);
  gl.compileShader(shader);
  gl.deleteShader(shader);
}

function drawTriangle(transport: Transport): void {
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
  for (const [index, source] of [VERTEX, FRAGMENT].entries()) {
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
