import type { Size } from "../../../geometry.js";
import type { ChannelSampling } from "./project.js";

/** What a pass samples through one of iChannel0 to iChannel3. */
export interface Channel {
  readonly sampler: "2D" | "3D" | "Cube";
  readonly size: Size;
  /** How it is sampled where the shader does not say. */
  readonly sampling: ChannelSampling;
  /** Binds its present picture to the active unit, just before a pass is drawn. */
  bind(mipmaps: boolean): void;
}

export function createSampler(gl: WebGL2RenderingContext, { filter, wrap }: ChannelSampling): WebGLSampler {
  const sampler = gl.createSampler();
  const near = filter === "nearest" ? gl.NEAREST : gl.LINEAR;
  gl.samplerParameteri(sampler, gl.TEXTURE_MAG_FILTER, near);
  gl.samplerParameteri(sampler, gl.TEXTURE_MIN_FILTER, filter === "mipmap" ? gl.LINEAR_MIPMAP_LINEAR : near);
  for (const axis of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) {
    gl.samplerParameteri(sampler, axis, wrap === "repeat" ? gl.REPEAT : gl.CLAMP_TO_EDGE);
  }
  return sampler;
}

/** It reads as black. */
export function emptyChannel(gl: WebGL2RenderingContext, sampler: Channel["sampler"]): Channel {
  const target = { "2D": gl.TEXTURE_2D, "3D": gl.TEXTURE_3D, Cube: gl.TEXTURE_CUBE_MAP }[sampler];
  return { sampler, size: { width: 0, height: 0 }, sampling: {}, bind: () => gl.bindTexture(target, null) };
}

/** From one image, or from the six faces of a cube. */
export function imageChannel(
  gl: WebGL2RenderingContext,
  faces: readonly (TexImageSource & Size)[],
  flip: boolean,
): Channel {
  const cube = faces.length === 6;
  const target = cube ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
  const texture = gl.createTexture();
  gl.bindTexture(target, texture);
  gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, flip);
  for (const [index, face] of faces.entries()) {
    gl.texImage2D(
      cube ? gl.TEXTURE_CUBE_MAP_POSITIVE_X + index : target,
      0,
      gl.RGBA,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      face,
    );
  }
  gl.generateMipmap(target);
  const { width = 0, height = 0 } = faces[0] ?? {};
  return {
    sampler: cube ? "Cube" : "2D",
    size: { width, height },
    sampling: { filter: "mipmap", wrap: "repeat" },
    bind: () => gl.bindTexture(target, texture),
  };
}
