// The calls that take pixels from the read framebuffer.
import { ALL_BUFFER_BITS } from "../../gl/neutral-state.js";
import { getInteger } from "../../gl/queries.js";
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
  beginDrawing,
  checkComplete,
  readAttachment,
  readFormat,
  sameImage,
  whileReading,
} from "../framebuffer-access.js";
import { initializeTexture } from "../initial-contents.js";
import { attachedImage, type TextureRecord } from "../objects.js";
import { pixelBytes, pixelLayout } from "../pixel-layout.js";
import { checkNotNegative, hex, invalidEnum, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";
import {
  boundTexture,
  checkMutable,
  checkNewImage,
  FLAT_FACES,
  imageHolding,
  isVolume,
  type Region,
  VOLUME_TARGETS,
} from "../texture-targets.js";
import { checkPixelBuffer } from "../upload.js";

const NEVER_READ: readonly number[] = [GL.DEPTH_COMPONENT, GL.DEPTH_STENCIL, GL.SRGB_EXT, GL.SRGB_ALPHA_EXT];

const isFloat = ({ types }: ImageFormat): boolean => types.includes(GL.FLOAT);

/** IMPLEMENTATION_COLOR_READ_FORMAT and IMPLEMENTATION_COLOR_READ_TYPE. */
export function preferredReadFormat(state: State): { format: number; type: number } {
  readFormat(state);
  if (!state.readFramebuffer) return { format: GL.RGBA, type: GL.UNSIGNED_BYTE };
  const type = getInteger(state.gl, GL.IMPLEMENTATION_COLOR_READ_TYPE);
  const format = getInteger(state.gl, GL.IMPLEMENTATION_COLOR_READ_FORMAT);
  return {
    format: CLIENT_FORMATS.has(state, format) ? format : GL.RGBA,
    type: state.version === 1 && type === GL.HALF_FLOAT ? GL.HALF_FLOAT_OES : type,
  };
}

function checkReadable(state: State, format: number, type: number): void {
  const source = readFormat(state);
  const integer = source.baseType !== GL.FLOAT;
  const usual = integer ? source.baseType : isFloat(source) ? GL.FLOAT : GL.UNSIGNED_BYTE;
  const ownType = source.sized === GL.RGB10_A2 || source.needs === "EXT_texture_norm16";
  if (
    format === (integer ? GL.RGBA_INTEGER : GL.RGBA) &&
    (type === usual || (ownType && type === source.types[0]))
  )
    return;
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
  const layout = pixelLayout(state.pack, { width, height, depth: 1, format, type, volume: false });
  const data = typeof into === "number" ? into : pixelBytes(into, offset, type, layout);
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
  if (hasDepth(format) || format.block || isFloat(format) !== isFloat(source)) {
    throw invalidOperation("the framebuffer cannot be copied to an image of this format");
  }
}

function copiedFormat(state: State, internalFormat: number): ImageFormat {
  const sized = sizedFormat(state.features, internalFormat);
  if (sized) return sized;
  CLIENT_FORMATS.check(state, internalFormat);
  if (NEVER_READ.includes(internalFormat) && state.version === 1)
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
  if (overflows(x, y, width, height)) throw invalidValue("the rectangle is out of range");
  const { gl } = state;
  const source = attachedImage(readAttachment(state)) ?? state.drawingBuffer;
  const stored = isFloat(image.format) ? image.format.sized : internalFormat;
  whileReading(state, () => {
    state.confirm(() => gl.copyTexImage2D(face, level, stored, x, y, width, height, 0));
    texture.setImage(face, level, image);
    // GL leaves undefined the texels that come from outside the framebuffer.
    if (x >= 0 && y >= 0 && x + width <= source.width && y + height <= source.height) return;
    initializeTexture(state, face, level, image);
    gl.copyTexSubImage2D(face, level, 0, 0, x, y, width, height);
  });
}

function copyRegion(
  state: State,
  texture: TextureRecord,
  face: number,
  level: number,
  region: Region,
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

function blitsOntoItself(state: State, mask: number): boolean {
  const { readFramebuffer: from, drawFramebuffer: to } = state;
  if (!from || !to) return from === to && mask !== 0;
  const same = (point: number): boolean => sameImage(from.attachments.get(point), to.attachments.get(point));
  const color = to.drawBuffers.some((point) => sameImage(readAttachment(state), to.attachments.get(point)));
  return (
    (!!(mask & GL.COLOR_BUFFER_BIT) && color) ||
    (!!(mask & GL.DEPTH_BUFFER_BIT) && same(GL.DEPTH_ATTACHMENT)) ||
    (!!(mask & GL.STENCIL_BUFFER_BIT) && same(GL.STENCIL_ATTACHMENT))
  );
}

export function blitFramebuffer(state: State, ...values: Parameters<State["gl"]["blitFramebuffer"]>): void {
  const [fromX0, fromY0, fromX1, fromY1, toX0, toY0, toX1, toY1, mask, filter] = values;
  if (filter !== GL.NEAREST && filter !== GL.LINEAR) throw invalidEnum("filter", filter);
  if (mask & ~ALL_BUFFER_BITS) throw invalidValue("the mask has bits that name no buffer");
  if (
    [fromX1 - fromX0, fromY1 - fromY0, toX1 - toX0, toY1 - toY0].some((side) => Math.abs(side) >= 2 ** 31)
  ) {
    throw invalidValue("a rectangle is too large");
  }
  checkComplete(state, GL.READ_FRAMEBUFFER);
  checkComplete(state, GL.DRAW_FRAMEBUFFER);
  if (blitsOntoItself(state, mask)) throw invalidOperation("an image would be copied onto itself");
  if (
    mask & GL.COLOR_BUFFER_BIT &&
    state.drawFramebuffer?.drawBuffers.some((point) => state.drawFramebuffer?.attachments.has(point)) !==
      false
  ) {
    readFormat(state);
  }
  if (!state.readFramebuffer) state.drawingBuffer.prepare();
  beginDrawing(state);
  state.gl.blitFramebuffer(...values);
}
