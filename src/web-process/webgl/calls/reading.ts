// The calls that take pixels from the read framebuffer.
import { getInteger } from "../../gl/queries.js";
import { boundBuffer } from "../buffer-bindings.js";
import * as GL from "../constants.js";
import {
  allows,
  CLIENT_FORMATS,
  CLIENT_TYPES,
  hasDepth,
  type ImageFormat,
  sizedFormat,
  unsizedFormat,
} from "../formats.js";
import {
  framebufferStatus,
  readAttachment,
  readFormat,
  readTarget,
  sameImage,
  whileReading,
} from "../framebuffer-access.js";
import { initializeTexture } from "../initial-contents.js";
import { attachedImage, type TextureRecord } from "../objects.js";
import { channelCount, pixelBytes, pixelLayout } from "../pixel-layout.js";
import { checkNotNegative, hex, invalidEnum, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";
import {
  boundTexture,
  checkMutable,
  checkNewImage,
  FLAT_FACES,
  imageHolding,
  isVolume,
  type TexelRegion,
  VOLUME_TARGETS,
} from "../texture-targets.js";
import { checkPixelBuffer } from "../upload.js";
import { bytesOf } from "../views.js";

const NEVER_COPIED: readonly number[] = [
  GL.DEPTH_COMPONENT,
  GL.DEPTH_STENCIL,
  GL.SRGB_EXT,
  GL.SRGB_ALPHA_EXT,
];
const NEVER_READ: readonly number[] = [...NEVER_COPIED, GL.LUMINANCE, GL.LUMINANCE_ALPHA];

const isFloat = ({ types }: ImageFormat): boolean =>
  types.includes(GL.FLOAT) || types.includes(GL.HALF_FLOAT_OES);

function usualReadFormat(source: ImageFormat): { format: number; type: number } {
  if (source.baseType !== GL.FLOAT) return { format: GL.RGBA_INTEGER, type: source.baseType };
  return { format: GL.RGBA, type: isFloat(source) ? GL.FLOAT : GL.UNSIGNED_BYTE };
}

/** IMPLEMENTATION_COLOR_READ_FORMAT and IMPLEMENTATION_COLOR_READ_TYPE. */
export function preferredReadFormat(state: State): { format: number; type: number } {
  if (framebufferStatus(state, readTarget(state)) !== GL.FRAMEBUFFER_COMPLETE)
    throw invalidOperation("the framebuffer is incomplete");
  const usual = usualReadFormat(readFormat(state));
  if (!state.readFramebuffer) return usual;
  const type = getInteger(state.gl, GL.IMPLEMENTATION_COLOR_READ_TYPE);
  const format = getInteger(state.gl, GL.IMPLEMENTATION_COLOR_READ_FORMAT);
  const named = state.version === 1 && type === GL.HALF_FLOAT ? GL.HALF_FLOAT_OES : type;
  // The driver may prefer something that WebGL has no name for.
  return CLIENT_FORMATS.has(state, format) && CLIENT_TYPES.has(state, named)
    ? { format, type: named }
    : usual;
}

function checkReadable(state: State, format: number, type: number): void {
  const source = readFormat(state);
  const usual = usualReadFormat(source);
  const ownType = source.sized === GL.RGB10_A2 || source.needs === "EXT_texture_norm16";
  if (format === usual.format && (type === usual.type || (ownType && type === source.types[0]))) return;
  const preferred = preferredReadFormat(state);
  if (format !== preferred.format || type !== preferred.type) {
    throw invalidOperation(`the framebuffer cannot be read as format ${hex(format)} and type ${hex(type)}`);
  }
}

/** Drivers add these up in 32 bits. */
const overflows = (x: number, y: number, width: number, height: number): boolean =>
  Math.max(x + width, y + height) >= 2 ** 31;

export function readPixels(
  state: State,
  x: number,
  y: number,
  width: number,
  height: number,
  format: number,
  type: number,
  into: ArrayBufferView | number | null,
  offset = 0,
): void {
  checkPixelBuffer(state, GL.PIXEL_PACK_BUFFER, into);
  if (into === null) throw invalidValue("the destination is null");
  checkNotNegative("the size", width, height);
  CLIENT_FORMATS.check(state, format);
  if (NEVER_READ.includes(format)) throw invalidEnum("format", format);
  const floats =
    type === GL.FLOAT && allows(state.features, "WEBGL_color_buffer_float EXT_color_buffer_half_float");
  if (!floats) CLIENT_TYPES.check(state, type);
  if (type === GL.UNSIGNED_INT_24_8) throw invalidEnum("type", type);
  checkReadable(state, format, type);
  if (typeof into !== "number") bytesOf(into, offset);
  const layout = pixelLayout(state.pack, { width, height, depth: 1, format, type, volume: false });
  const data = typeof into === "number" ? into : pixelBytes(into, offset, type, layout);
  if (
    typeof data === "number" &&
    layout.end &&
    data + layout.end > boundBuffer(state, GL.PIXEL_PACK_BUFFER).size
  ) {
    throw invalidOperation(`the pixel pack buffer has no room for ${layout.end} bytes at offset ${data}`);
  }
  if (overflows(x, y, width, height)) return;
  const driverType = type === GL.HALF_FLOAT_OES ? GL.HALF_FLOAT : type;
  whileReading(state, () => state.gl.readPixels(x, y, width, height, format, driverType, data));
}

function checkCopy(
  state: State,
  texture: TextureRecord,
  face: number,
  level: number,
  layer: number,
  format: ImageFormat,
): void {
  const source = readFormat(state);
  if (sameImage(readAttachment(state), { object: texture, face, level, layer }))
    throw invalidOperation("the image would be copied onto itself");
  const channels =
    format.format === GL.ALPHA || format.format === GL.LUMINANCE_ALPHA ? 4 : channelCount(format.format);
  if (
    hasDepth(format) ||
    format.block ||
    isFloat(format) !== isFloat(source) ||
    channels > channelCount(source.format)
  ) {
    throw invalidOperation("the framebuffer cannot be copied to an image of this format");
  }
}

function copiedFormat(state: State, internalFormat: number): ImageFormat {
  const sized = sizedFormat(state.features, internalFormat);
  if (sized) return sized;
  CLIENT_FORMATS.check(state, internalFormat);
  if (NEVER_COPIED.includes(internalFormat) && state.version === 1)
    throw invalidOperation("an image of this format cannot be copied to");
  const [type = 0] = state.version === 1 ? readFormat(state).types : [];
  const floats = type === GL.FLOAT || type === GL.HALF_FLOAT;
  const format = unsizedFormat(
    internalFormat,
    floats ? (type === GL.FLOAT ? type : GL.HALF_FLOAT_OES) : GL.UNSIGNED_BYTE,
  );
  if (!format) throw invalidEnum("internal format", internalFormat);
  return format;
}

export function copyTexImage2D(
  state: State,
  face: number,
  level: number,
  internalFormat: number,
  x: number,
  y: number,
  width: number,
  height: number,
  border: number,
): void {
  const texture = boundTexture(state, FLAT_FACES, face);
  const image = { width, height, depth: 1, internalFormat, format: copiedFormat(state, internalFormat) };
  checkNewImage(state, face, level, image, border);
  checkMutable(texture);
  checkCopy(state, texture, face, level, 0, image.format);
  if (isFloat(image.format) && image.format.types[0] !== readFormat(state).types[0] && state.version === 2) {
    throw invalidOperation("the image's channels are not of the framebuffer's size");
  }
  if (overflows(x, y, width, height)) throw invalidValue("the rectangle is out of range");
  const { gl } = state;
  const source = attachedImage(readAttachment(state)) ?? state.drawingBuffer;
  const {
    sized,
    format,
    types: [type = 0],
  } = image.format;
  const stored = isFloat(image.format) ? sized : internalFormat;
  // GLES has no sized name for WebGL 1's floats of luminance or alpha, so only texImage2D can make those.
  const madeEmpty = isFloat(image.format) && sized === format;
  whileReading(state, () => {
    state.confirm(() => {
      if (madeEmpty) gl.texImage2D(face, level, format, width, height, 0, format, type, null);
      else gl.copyTexImage2D(face, level, stored, x, y, width, height, 0);
    });
    texture.setImage(face, level, image);
    // GL leaves undefined the texels that come from outside the framebuffer.
    if (!madeEmpty && x >= 0 && y >= 0 && x + width <= source.width && y + height <= source.height) return;
    initializeTexture(state, face, level, image);
    gl.copyTexSubImage2D(face, level, 0, 0, x, y, width, height);
  });
}

function copyRegion(
  state: State,
  texture: TextureRecord,
  face: number,
  level: number,
  region: TexelRegion,
  x: number,
  y: number,
): void {
  const { width, height } = region;
  checkCopy(state, texture, face, level, region.z, imageHolding(state, texture, face, level, region).format);
  if (overflows(x, y, width, height)) throw invalidValue("the rectangle is out of range");
  whileReading(state, () => {
    if (isVolume(face))
      state.gl.copyTexSubImage3D(face, level, region.x, region.y, region.z, x, y, width, height);
    else state.gl.copyTexSubImage2D(face, level, region.x, region.y, x, y, width, height);
  });
}

export function copyTexSubImage2D(
  state: State,
  face: number,
  level: number,
  toX: number,
  toY: number,
  x: number,
  y: number,
  width: number,
  height: number,
): void {
  copyRegion(
    state,
    boundTexture(state, FLAT_FACES, face),
    face,
    level,
    { x: toX, y: toY, z: 0, width, height, depth: 1 },
    x,
    y,
  );
}

export function copyTexSubImage3D(
  state: State,
  target: number,
  level: number,
  toX: number,
  toY: number,
  z: number,
  x: number,
  y: number,
  width: number,
  height: number,
): void {
  copyRegion(
    state,
    boundTexture(state, VOLUME_TARGETS, target),
    target,
    level,
    { x: toX, y: toY, z, width, height, depth: 1 },
    x,
    y,
  );
}
