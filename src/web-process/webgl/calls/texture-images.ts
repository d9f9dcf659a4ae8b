// Defines and fills the images of textures.
import type { PixelSource } from "../canvas-context.js";
import { COMPRESSED_FORMATS } from "../compressed-formats.js";
import * as GL from "../constants.js";
import { EnumSet } from "../enum-set.js";
import {
  allows,
  CLIENT_FORMATS,
  CLIENT_TYPES,
  driverType,
  hasDepth,
  imageFormat,
  sizedFormat,
} from "../formats.js";
import { initializeTexture } from "../initial-contents.js";
import type { Extent, TextureRecord } from "../objects.js";
import { invalidEnum, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";
import {
  boundTexture,
  checkMutable,
  checkNewImage,
  FLAT_FACES,
  imageHolding,
  isVolume,
  mipmapOf,
  type TexelRegion,
  VOLUME_TARGETS,
} from "../texture-targets.js";
import { type Pixels, upload } from "../upload.js";
import { checkBlocksFit } from "./compressed-images.js";

const FLAT_TARGETS = new EnumSet("texture target", { webgl2: [GL.TEXTURE_2D, GL.TEXTURE_CUBE_MAP] });

type TexelSource = [format: number, type: number, pixels: Pixels, offset?: number];

function defineImage(
  state: State,
  texture: TextureRecord,
  face: number,
  level: number,
  internalFormat: number,
  extent: Extent,
  border: number,
  [clientFormat, clientType, pixels, offset = 0]: TexelSource,
): void {
  checkNewImage(state, face, level, extent, border);
  const format = imageFormat(state.features, internalFormat, clientFormat, clientType);
  checkMutable(texture);
  if (state.version === 1 && hasDepth(format) && (face !== GL.TEXTURE_2D || level !== 0 || pixels !== null)) {
    throw invalidOperation("in WebGL 1 a depth texture is 2D, has one level and cannot be filled");
  }
  const { gl } = state;
  const { width, height, depth } = extent;
  // An unsized format takes later uploads of other types, so it stays unsized where GLES allows that.
  const stored = internalFormat === format.format && state.version === 2 ? internalFormat : format.sized;
  const client = {
    ...extent,
    format: format.format,
    type: driverType(format, clientType),
    volume: isVolume(face),
  };
  upload(state, client, pixels, offset, (data) => {
    if (client.volume)
      gl.texImage3D(face, level, stored, width, height, depth, 0, client.format, client.type, data);
    else gl.texImage2D(face, level, stored, width, height, 0, client.format, client.type, data);
  });
  const image = { ...extent, format, internalFormat };
  texture.setImage(face, level, image);
  if (pixels === null) initializeTexture(state, face, level, image);
}

export function texImage2D(
  state: State,
  face: number,
  level: number,
  internalFormat: number,
  width: number,
  height: number,
  border: number,
  ...source: TexelSource
): void {
  const texture = boundTexture(state, FLAT_FACES, face);
  defineImage(state, texture, face, level, internalFormat, { width, height, depth: 1 }, border, source);
}

export function texImage2DFromWholeImage(
  state: State,
  face: number,
  level: number,
  internalFormat: number,
  format: number,
  type: number,
  image: PixelSource,
): void {
  texImage2D(state, face, level, internalFormat, image.width, image.height, 0, format, type, image);
}

export function texImage3D(
  state: State,
  target: number,
  level: number,
  internalFormat: number,
  width: number,
  height: number,
  depth: number,
  border: number,
  ...source: TexelSource
): void {
  const texture = boundTexture(state, VOLUME_TARGETS, target);
  defineImage(state, texture, target, level, internalFormat, { width, height, depth }, border, source);
}

function fillRegion(
  state: State,
  texture: TextureRecord,
  face: number,
  level: number,
  region: TexelRegion,
  [clientFormat, clientType, pixels, offset = 0]: TexelSource,
): void {
  CLIENT_FORMATS.check(state, clientFormat);
  CLIENT_TYPES.check(state, clientType);
  const image = imageHolding(state, texture, face, level, region);
  if (image.format.block) throw invalidOperation("the image is compressed");
  const format = imageFormat(state.features, image.internalFormat, clientFormat, clientType);
  if (state.version === 1 && (format !== image.format || hasDepth(format))) {
    throw invalidOperation("the image cannot be filled from this type");
  }
  if (pixels === null) throw invalidValue("the pixels are null");
  const { gl } = state;
  const { x, y, z, width, height, depth } = region;
  const client = {
    ...region,
    format: format.format,
    type: driverType(format, clientType),
    volume: isVolume(face),
  };
  upload(state, client, pixels, offset, (data) => {
    if (client.volume)
      gl.texSubImage3D(face, level, x, y, z, width, height, depth, client.format, client.type, data);
    else gl.texSubImage2D(face, level, x, y, width, height, client.format, client.type, data);
  });
}

export function texSubImage2D(
  state: State,
  face: number,
  level: number,
  x: number,
  y: number,
  width: number,
  height: number,
  ...source: TexelSource
): void {
  fillRegion(
    state,
    boundTexture(state, FLAT_FACES, face),
    face,
    level,
    { x, y, z: 0, width, height, depth: 1 },
    source,
  );
}

export function texSubImage2DFromWholeImage(
  state: State,
  face: number,
  level: number,
  x: number,
  y: number,
  format: number,
  type: number,
  image: PixelSource,
): void {
  texSubImage2D(state, face, level, x, y, image.width, image.height, format, type, image);
}

export function texSubImage3D(
  state: State,
  target: number,
  level: number,
  x: number,
  y: number,
  z: number,
  width: number,
  height: number,
  depth: number,
  ...source: TexelSource
): void {
  fillRegion(
    state,
    boundTexture(state, VOLUME_TARGETS, target),
    target,
    level,
    { x, y, z, width, height, depth },
    source,
  );
}

function allocate(
  state: State,
  texture: TextureRecord,
  levels: number,
  internalFormat: number,
  extent: Extent,
): void {
  const format = sizedFormat(state.features, internalFormat) ?? COMPRESSED_FORMATS.get(internalFormat);
  if (!format || !allows(state.features, format.needs) || internalFormat === GL.STENCIL_INDEX8) {
    throw invalidEnum("sized internal format", internalFormat);
  }
  const { gl } = state;
  const { target } = texture;
  const { width, height, depth } = extent;
  checkNewImage(state, target, 0, extent, 0);
  checkBlocksFit(format, target, 0, extent);
  state.confirm(() => {
    if (isVolume(target)) gl.texStorage3D(target, levels, internalFormat, width, height, depth);
    else gl.texStorage2D(target, levels, internalFormat, width, height);
  });
  texture.immutableLevels = levels;
  for (const face of texture.faces) {
    for (let level = 0; level < levels; level++) {
      const image = mipmapOf({ ...extent, format, internalFormat }, face, level);
      texture.setImage(face, level, image);
      initializeTexture(state, face, level, image);
    }
  }
}

export function texStorage2D(
  state: State,
  target: number,
  levels: number,
  internalFormat: number,
  width: number,
  height: number,
): void {
  allocate(state, boundTexture(state, FLAT_TARGETS, target), levels, internalFormat, {
    width,
    height,
    depth: 1,
  });
}

export function texStorage3D(
  state: State,
  target: number,
  levels: number,
  internalFormat: number,
  width: number,
  height: number,
  depth: number,
): void {
  allocate(state, boundTexture(state, VOLUME_TARGETS, target), levels, internalFormat, {
    width,
    height,
    depth,
  });
}
