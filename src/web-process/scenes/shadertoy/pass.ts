import { invalid } from "../../../check.js";
import type { Size } from "../../../geometry.js";
import type { BufferChannel } from "./buffer-channel.js";
import { createSampler } from "./channel.js";
import type { Channels, OpenChannel } from "./channels.js";
import { ownUniforms, setUniform, valueFor } from "./own-uniforms.js";
import { linkPass, type PassCode } from "./program.js";
import { CHANNEL_COUNT } from "./project.js";

/** What every pass of a frame is told. */
export interface FrameInputs {
  readonly size: Size;
  readonly seconds: number;
  readonly delta: number;
  readonly frame: number;
  readonly mouse: Float32Array;
}

const TIMED = ["iTime", "iTimeDelta", "iFrameRate", "iFrame", "iDate"];

/** One program, with the channels that it reads and the buffer that it draws to. */
export class Pass {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: WebGLProgram;
  readonly #target: BufferChannel | undefined;
  /** By texture unit. The shader's own samplers follow the channels. */
  readonly #units: (OpenChannel & { readonly sampler: WebGLSampler })[] = [];
  readonly #locations = new Map<string, WebGLUniformLocation | null>();

  constructor(
    gl: WebGL2RenderingContext,
    code: Omit<PassCode, "samplers">,
    channels: readonly OpenChannel[],
    target: BufferChannel | undefined,
  ) {
    this.#gl = gl;
    this.#target = target;
    this.#program = linkPass(gl, { ...code, samplers: channels.map(({ channel }) => channel.sampler) });
    for (const [unit, channel] of channels.entries()) this.#connect(`iChannel${unit}`, unit, channel);
  }

  get usesTime(): boolean {
    return TIMED.some((name) => this.#location(name));
  }

  get usesMouse(): boolean {
    return this.#location("iMouse") !== null;
  }

  /** Values for uniforms that it does not have are ignored. A sampler takes the path of an image, or is a source. */
  async setUniforms(values: Readonly<Record<string, unknown>>, channels: Channels): Promise<void> {
    const gl = this.#gl;
    let unit = CHANNEL_COUNT - 1;
    for (const uniform of ownUniforms(gl, this.#program)) {
      const value = valueFor(values, uniform);
      const isImage = uniform.type === gl.SAMPLER_2D;
      if (isImage) unit++;
      const live = isImage && !this.#units[unit] ? await channels.source(uniform.name) : undefined;
      if (live) this.#connect(uniform.name, unit, { channel: live, sampling: live.sampling });
      if (value === undefined) continue;
      if (!isImage) {
        gl.useProgram(this.#program);
        setUniform(gl, this.#program, uniform, value);
        continue;
      }
      if (typeof value !== "string")
        throw invalid(`The uniform ${uniform.name}`, "the path of an image", value);
      const channel = await channels.image(value);
      this.#connect(uniform.name, unit, { channel, sampling: channel.sampling });
    }
  }

  draw({ size, seconds, delta, frame, mouse }: FrameInputs): void {
    const gl = this.#gl;
    gl.useProgram(this.#program);
    this.#units.forEach(({ channel, sampling, sampler }, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindSampler(unit, sampler);
      channel.bind(sampling.filter === "mipmap");
      const { width, height } = channel.size;
      gl.uniform3f(this.#location(`iChannelResolution[${unit}]`), width, height, width && 1);
    });
    if (this.#target) this.#target.beginDrawing();
    else gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, size.width, size.height);
    gl.uniform3f(this.#location("iResolution"), size.width, size.height, 1);
    gl.uniform1f(this.#location("iTime"), seconds);
    gl.uniform1f(this.#location("iTimeDelta"), delta);
    gl.uniform1f(this.#location("iFrameRate"), delta > 0 ? 1 / delta : 60);
    gl.uniform1i(this.#location("iFrame"), frame);
    gl.uniform4fv(this.#location("iMouse"), mouse);
    if (this.#location("iDate")) gl.uniform4fv(this.#location("iDate"), today());
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  #location(name: string): WebGLUniformLocation | null {
    if (!this.#locations.has(name))
      this.#locations.set(name, this.#gl.getUniformLocation(this.#program, name));
    return this.#locations.get(name) ?? null;
  }

  #connect(name: string, unit: number, open: OpenChannel): void {
    const gl = this.#gl;
    gl.useProgram(this.#program);
    gl.uniform1i(this.#location(name), unit);
    gl.deleteSampler(this.#units[unit]?.sampler ?? null);
    this.#units[unit] = { ...open, sampler: createSampler(gl, open.sampling) };
  }
}

function today(): number[] {
  const now = new Date();
  const midnight = new Date(now.getFullYear(), now.getMonth(), now.getDate());
  return [now.getFullYear(), now.getMonth(), now.getDate(), (now.getTime() - midnight.getTime()) / 1000];
}
