import type { Size } from "../../../geometry.js";
import type { SourceElement } from "../../dom/source-element.js";
import type { Channel } from "./channel.js";

/** The live picture of another view. */
export class SourceChannel implements Channel {
  readonly sampler = "2D";
  readonly sampling = { filter: "linear", wrap: "clamp" } as const;
  readonly #texture: WebGLTexture;
  #uploaded = false;
  #mipmapped = false;

  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly source: SourceElement,
    private readonly flip: boolean,
    redraw: () => void,
  ) {
    this.#texture = gl.createTexture();
    source.addEventListener("frame", () => {
      this.#uploaded = false;
      this.#mipmapped = false;
      redraw();
    });
  }

  get size(): Size {
    return this.source;
  }

  bind(mipmaps: boolean): void {
    const { gl } = this;
    gl.bindTexture(gl.TEXTURE_2D, this.#texture);
    if (!this.#uploaded) {
      gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, this.flip);
      Reflect.apply(gl.texImage2D, gl, [gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, this.source]);
    }
    if (mipmaps && !this.#mipmapped) gl.generateMipmap(gl.TEXTURE_2D);
    this.#uploaded = true;
    this.#mipmapped ||= mipmaps;
  }
}
