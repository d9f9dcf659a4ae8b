import { DriverError } from "../../../errors.js";
import type { Size } from "../../../geometry.js";
import type { Channel } from "./channel.js";

interface PassTarget {
  readonly texture: WebGLTexture;
  readonly framebuffer: WebGLFramebuffer;
  hasMipmaps: boolean;
}

/** One of Buffer A to D: floats that last from frame to frame. Its pass reads one picture while it draws the other. */
export class BufferChannel implements Channel {
  readonly sampler = "2D";
  readonly sampling = { filter: "linear", wrap: "clamp" } as const;
  size: Size = { width: 0, height: 0 };
  readonly #gl: WebGL2RenderingContext;
  readonly #format: number;
  /** The latest comes first. */
  #pictures: PassTarget[] = [];

  constructor(gl: WebGL2RenderingContext) {
    if (!gl.getExtension("EXT_color_buffer_float")) {
      throw new DriverError("Shadertoy's buffers need EXT_color_buffer_float, which this driver lacks.");
    }
    this.#gl = gl;
    this.#format = gl.getExtension("OES_texture_float_linear") ? gl.RGBA32F : gl.RGBA16F;
  }

  /** As on the site, what it held stays in the lower left corner, where shaders keep their state. */
  resize(size: Size): void {
    const gl = this.#gl;
    if (size.width === this.size.width && size.height === this.size.height) return;
    const old = this.#pictures;
    this.#pictures = [this.#createPicture(size), this.#createPicture(size)];
    if (old[0]) {
      const [width, height] = [
        Math.min(size.width, this.size.width),
        Math.min(size.height, this.size.height),
      ];
      gl.bindFramebuffer(gl.READ_FRAMEBUFFER, old[0].framebuffer);
      this.bind(false);
      gl.copyTexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 0, 0, width, height);
    }
    for (const { texture, framebuffer } of old) {
      gl.deleteFramebuffer(framebuffer);
      gl.deleteTexture(texture);
    }
    this.size = size;
  }

  bind(mipmaps: boolean): void {
    const [latest] = this.#pictures;
    this.#gl.bindTexture(this.#gl.TEXTURE_2D, latest?.texture ?? null);
    if (!latest || !mipmaps || latest.hasMipmaps) return;
    this.#gl.generateMipmap(this.#gl.TEXTURE_2D);
    latest.hasMipmaps = true;
  }

  /** Makes the older picture the one to draw to, and from then on the one that is read. Bind the channels first. */
  beginDrawing(): void {
    const [next] = this.#pictures.reverse();
    if (next) next.hasMipmaps = false;
    this.#gl.bindFramebuffer(this.#gl.FRAMEBUFFER, next?.framebuffer ?? null);
  }

  #createPicture({ width, height }: Size): PassTarget {
    const gl = this.#gl;
    const picture = { texture: gl.createTexture(), framebuffer: gl.createFramebuffer(), hasMipmaps: false };
    gl.bindTexture(gl.TEXTURE_2D, picture.texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, this.#format, width, height, 0, gl.RGBA, gl.FLOAT, null);
    gl.bindFramebuffer(gl.FRAMEBUFFER, picture.framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, picture.texture, 0);
    return picture;
  }
}
