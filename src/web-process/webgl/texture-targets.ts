// Finds the texture that a call names, and checks levels and sizes against its target.
import * as GL from "./constants.js";
import { EnumSet, run } from "./enum-set.js";
import type { ImageFormat } from "./formats.js";
import { type Extent, type GlImage, isPowerOfTwo, type TextureRecord } from "./objects.js";
import { checkNotNegative, invalidOperation, invalidValue } from "./refusal.js";
import type { State } from "./state.js";

const VOLUMES = [GL.TEXTURE_3D, GL.TEXTURE_2D_ARRAY];

export const TEXTURE_TARGETS = new EnumSet("texture target", {
  webgl: [GL.TEXTURE_2D, GL.TEXTURE_CUBE_MAP],
  webgl2: VOLUMES,
});
export const FLAT_FACES = new EnumSet("texture target", {
  webgl: [GL.TEXTURE_2D, ...run(GL.TEXTURE_CUBE_MAP_POSITIVE_X, 6)],
});
export const VOLUME_TARGETS = new EnumSet("texture target", { webgl2: VOLUMES });

export const isVolume = (face: number): boolean => face === GL.TEXTURE_3D || face === GL.TEXTURE_2D_ARRAY;

/** The target that a texture with this face is bound to. */
export const targetOf = (face: number): number =>
  face === GL.TEXTURE_2D || isVolume(face) ? face : GL.TEXTURE_CUBE_MAP;

export function boundTexture(state: State, targets: EnumSet, face: number): TextureRecord {
  targets.check(state, face);
  const texture = state.activeUnit.textures.get(targetOf(face));
  if (!texture) throw invalidOperation("no texture is bound to the target");
  return texture;
}

function maxSide({ limits }: State, face: number): number {
  if (face === GL.TEXTURE_3D) return limits.volumeSize;
  return targetOf(face) === GL.TEXTURE_CUBE_MAP ? limits.cubeMapSize : limits.textureSize;
}

export function checkLevel(state: State, face: number, level: number): void {
  if (level < 0 || level > Math.log2(maxSide(state, face)))
    throw invalidValue(`there can be no level ${level}`);
}

/** Checks the size of an image that is about to be defined. */
export function checkNewImage(
  state: State,
  face: number,
  level: number,
  extent: Extent,
  border: number,
): void {
  const { width, height, depth } = extent;
  checkLevel(state, face, level);
  checkNotNegative("the size", width, height, depth);
  const side = maxSide(state, face) >> level;
  const layers = face === GL.TEXTURE_2D_ARRAY ? state.limits.arrayLayers : side;
  if (width > side || height > side || depth > layers)
    throw invalidValue(`the size is past the limit of ${side}`);
  if (targetOf(face) === GL.TEXTURE_CUBE_MAP && width !== height)
    throw invalidValue("a cube map's faces must be square");
  if (border !== 0) throw invalidValue("the border must be zero");
  if (state.version === 1 && level > 0 && !isPowerOfTwo(extent))
    throw invalidValue("WebGL 1 has mipmaps only of sizes that are powers of two");
}

export function checkMutable(texture: TextureRecord): void {
  if (texture.immutableLevels)
    throw invalidOperation("the texture was made with texStorage, so its size is fixed");
}

export interface TexelRegion extends Extent {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** The image that a region of the bound texture lies in. */
export function imageHolding(
  state: State,
  texture: TextureRecord,
  face: number,
  level: number,
  region: TexelRegion,
): GlImage {
  const { x, y, z, width, height, depth } = region;
  checkLevel(state, face, level);
  checkNotNegative("the offset or size", x, y, z, width, height, depth);
  const image = texture.image(face, level);
  if (!image) throw invalidOperation(`level ${level} of the texture has no image`);
  if (x + width > image.width || y + height > image.height || z + depth > image.depth) {
    throw invalidValue(`the region lies outside the ${image.width}x${image.height} image`);
  }
  return image;
}

/** The image `steps` levels below this one. */
export function mipmapOf(image: GlImage, face: number, steps: number): GlImage {
  const shrink = (side: number): number => Math.max(1, side >> steps);
  const depth = face === GL.TEXTURE_3D ? shrink(image.depth) : image.depth;
  return { ...image, width: shrink(image.width), height: shrink(image.height), depth };
}

/** How many levels there can be below this image. */
export function mipmapCount({ width, height, depth }: Extent, face: number): number {
  return Math.floor(Math.log2(Math.max(width, height, face === GL.TEXTURE_3D ? depth : 1)));
}

/** Whether every face has matching images from the base level to `last`. */
export function hasLevels(texture: TextureRecord, last: number): boolean {
  const { baseImage, baseLevel, faces } = texture;
  if (!baseImage?.width || last < baseLevel) return false;
  return run(baseLevel, last - baseLevel + 1).every((level) => {
    const { width, height, depth, format } = mipmapOf(baseImage, texture.target, level - baseLevel);
    return faces
      .map((face) => texture.image(face, level))
      .every(
        (image) =>
          image?.width === width &&
          image.height === height &&
          image.depth === depth &&
          image.format.sized === format.sized,
      );
  });
}

/** The last level of the texture's chain of mipmaps, or undefined if the chain is broken. */
export function lastMipmapLevel(texture: TextureRecord): number | undefined {
  const { baseImage, baseLevel, maxLevel, target } = texture;
  const last = Math.min(maxLevel, baseLevel + (baseImage ? mipmapCount(baseImage, target) : 0));
  return hasLevels(texture, last) ? last : undefined;
}

export function compressedSize({ block }: ImageFormat, { width, height, depth }: Extent): number {
  return block ? Math.ceil(width / block.width) * Math.ceil(height / block.height) * depth * block.bytes : 0;
}
