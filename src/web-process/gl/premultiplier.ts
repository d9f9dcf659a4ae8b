import type { Size } from "../../geometry.js";
import { GlContext } from "./context.js";
import * as GL from "./generated/constants.js";
import { createName } from "./queries.js";

const SHADERS = [
  {
    type: GL.VERTEX_SHADER,
    source: `#version 300 es
      void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }`,
  },
  {
    type: GL.FRAGMENT_SHADER,
    source: `#version 300 es
      out lowp vec4 color;
      void main() { color = vec4(0); }`,
  },
];

/**
 * Multiplies a texture's colours by its alpha, for a page that draws with straight alpha. That takes a
 * draw call, which nearly all of a page's state would affect, so it has a context of its own.
 */
export class Premultiplier {
  readonly #owner: GlContext;
  readonly #context: GlContext;

  constructor(owner: GlContext) {
    this.#owner = owner;
    this.#context = new GlContext(owner.device, owner);
    const gl = this.#context.use();
    const program = gl.createProgram();
    for (const { type, source } of SHADERS) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, 1, [source], null);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    gl.bindFramebuffer(GL.FRAMEBUFFER, createName(gl.genFramebuffers));
    gl.enable(GL.BLEND);
    gl.blendFuncSeparate(GL.ZERO, GL.DST_ALPHA, GL.ZERO, GL.ONE);
    owner.use();
  }

  /** Leaves the owner current. */
  apply(texture: number, { width, height }: Size): void {
    this.#owner.use().finish();
    const gl = this.#context.use();
    gl.framebufferTexture2D(GL.FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.TEXTURE_2D, texture, 0);
    gl.viewport(0, 0, width, height);
    gl.drawArrays(GL.TRIANGLES, 0, 3);
    gl.framebufferTexture2D(GL.FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.TEXTURE_2D, 0, 0);
    gl.finish();
    this.#owner.use();
  }

  close(): void {
    this.#context.close();
  }
}
