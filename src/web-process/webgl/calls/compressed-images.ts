import { COMPRESSED_FORMATS } from "../compressed-formats.js";
import * as GL from "../constants.js";
import { allows, type ImageFormat } from "../formats.js";
import type { Extent, TextureRecord } from "../objects.js";
import { invalidEnum, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";
import {
  boundTexture,
  checkMutable,
  checkNewImage,
  compressedSize,
  FLAT_FACES,
  imageHolding,
  isVolume,
  type TexelRegion,
  VOLUME_TARGETS,
} from "../texture-targets.js";
import { checkPixelBuffer } from "../upload.js";
import { bytesOf } from "../views.js";

/** A view with an offset and a length, or a size in bytes with an offset into the unpack buffer. */
type CompressedSource = [viewOrSize: ArrayBufferView | number, offset?: number, length?: number];

function compressedFormat(state: State, name: number): ImageFormat {
  const format = COMPRESSED_FORMATS.get(name);
  if (!format || !allows(state.features, format.needs)) throw invalidEnum("compressed format", name);
  return format;
}

export function checkBlocksFit(
  { block, needs = "" }: ImageFormat,
  face: number,
  level: number,
  { width, height }: Extent,
): void {
  if (block && face === GL.TEXTURE_3D && !/bptc|astc/.test(needs))
    throw invalidOperation("a 3D texture cannot have this format");
  // The formats that come from Direct3D need a base level of whole blocks.
  const whole = (side: number): boolean => (side << level) % 4 === 0;
  if (/s3tc|rgtc|bptc/.test(needs) && !(whole(width) && whole(height))) {
    throw invalidOperation("the size of the base level must be a multiple of 4");
  }
}

function readSource(
  state: State,
  format: ImageFormat,
  extent: Extent,
  [given, offset = 0, length = 0]: CompressedSource,
): [size: number, data: Uint8Array | number] {
  const data = typeof given === "number" ? offset : bytesOf(given, offset, length);
  checkPixelBuffer(state, GL.PIXEL_UNPACK_BUFFER, data);
  const size = compressedSize(format, extent);
  if ((typeof data === "number" ? given : data.length) !== size)
    throw invalidValue(`the image needs exactly ${size} bytes`);
  return [size, data];
}

function defineImage(
  state: State,
  texture: TextureRecord,
  face: number,
  level: number,
  internalFormat: number,
  extent: Extent,
  border: number,
  source: CompressedSource,
): void {
  const format = compressedFormat(state, internalFormat);
  checkNewImage(state, face, level, extent, border);
  const data = readSource(state, format, extent, source);
  checkBlocksFit(format, face, level, extent);
  checkMutable(texture);
  const { gl } = state;
  const { width, height, depth } = extent;
  state.confirm(() => {
    if (isVolume(face))
      gl.compressedTexImage3D(face, level, internalFormat, width, height, depth, 0, ...data);
    else gl.compressedTexImage2D(face, level, internalFormat, width, height, 0, ...data);
  });
  texture.setImage(face, level, { ...extent, format, internalFormat });
}

export function compressedTexImage2D(
  state: State,
  face: number,
  level: number,
  format: number,
  width: number,
  height: number,
  border: number,
  ...source: CompressedSource
): void {
  defineImage(
    state,
    boundTexture(state, FLAT_FACES, face),
    face,
    level,
    format,
    { width, height, depth: 1 },
    border,
    source,
  );
}

export function compressedTexImage3D(
  state: State,
  target: number,
  level: number,
  format: number,
  width: number,
  height: number,
  depth: number,
  border: number,
  ...source: CompressedSource
): void {
  defineImage(
    state,
    boundTexture(state, VOLUME_TARGETS, target),
    target,
    level,
    format,
    { width, height, depth },
    border,
    source,
  );
}

function fillRegion(
  state: State,
  texture: TextureRecord,
  face: number,
  level: number,
  region: TexelRegion,
  name: number,
  source: CompressedSource,
): void {
  const format = compressedFormat(state, name);
  const data = readSource(state, format, region, source);
  if (imageHolding(state, texture, face, level, region).format !== format || name === GL.ETC1_RGB8_OES) {
    throw invalidOperation("the image cannot be updated in this format");
  }
  const { x, y, z, width, height, depth } = region;
  if (isVolume(face))
    state.gl.compressedTexSubImage3D(face, level, x, y, z, width, height, depth, name, ...data);
  else state.gl.compressedTexSubImage2D(face, level, x, y, width, height, name, ...data);
}

export function compressedTexSubImage2D(
  state: State,
  face: number,
  level: number,
  x: number,
  y: number,
  width: number,
  height: number,
  format: number,
  ...source: CompressedSource
): void {
  fillRegion(
    state,
    boundTexture(state, FLAT_FACES, face),
    face,
    level,
    { x, y, z: 0, width, height, depth: 1 },
    format,
    source,
  );
}

export function compressedTexSubImage3D(
  state: State,
  target: number,
  level: number,
  x: number,
  y: number,
  z: number,
  width: number,
  height: number,
  depth: number,
  format: number,
  ...source: CompressedSource
): void {
  fillRegion(
    state,
    boundTexture(state, VOLUME_TARGETS, target),
    target,
    level,
    { x, y, z, width, height, depth },
    format,
    source,
  );
}
