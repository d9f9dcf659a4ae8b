// The page that gl-calls.ts measures. gl-calls.c does the same in plain C.
import type { PageContext } from "mullion/web";
import { createProgram } from "../examples/scenes/graphics.js";

const WARM_UP_FRAMES = 5;

export interface CallCosts {
  /** One frame of small draws, each with a uniform of its own, until its pixels are done. */
  readonly frameMs: number;
  /** The same in CPU time, over all threads. */
  readonly frameCpuMs: number;
  /** One call of uniform4f, in CPU time. */
  readonly callNs: number;
}

function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export default function glCalls(page: PageContext): object {
  const gl = page.canvas.getContext("webgl2", { alpha: false, depth: false, antialias: false });
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, Float32Array.of(0, 0, 0.02, 0, 0, 0.02), gl.STATIC_DRAW);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  const program = createProgram(gl, [
    [gl.VERTEX_SHADER, "in vec4 corner; uniform vec4 place; void main() { gl_Position = corner + place; }"],
    [gl.FRAGMENT_SHADER, "out lowp vec4 color; void main() { color = vec4(1); }"],
  ]);
  program.use();
  const place = program.uniform("place");
  gl.clear(gl.COLOR_BUFFER_BIT);

  function drawFrames(draws: number, frames: number): void {
    for (let frame = 0; frame < frames; frame++) {
      gl.clear(gl.COLOR_BUFFER_BIT);
      for (let index = 0; index < draws; index++) {
        gl.uniform4f(place, (index % 100) / 50 - 1, (Math.floor(index / 100) % 100) / 50 - 1, 0, 0);
        gl.drawArrays(gl.TRIANGLES, 0, 3);
      }
      gl.finish();
    }
  }

  return {
    measure(draws: number, frames: number, calls: number): CallCosts {
      drawFrames(draws, WARM_UP_FRAMES);
      const [start, cpuStart] = [performance.now(), cpuMilliseconds()];
      drawFrames(draws, frames);
      const [drawn, cpuDrawn] = [performance.now(), cpuMilliseconds()];
      for (let index = 0; index < calls; index++) gl.uniform4f(place, index, 0, 0, 0);
      const cpuCalled = cpuMilliseconds();
      if (gl.getError()) throw new Error("GL refused a call, so the figures would mean nothing.");
      return {
        frameMs: (drawn - start) / frames,
        frameCpuMs: (cpuDrawn - cpuStart) / frames,
        callNs: ((cpuCalled - cpuDrawn) * 1e6) / calls,
      };
    },
  };
}
