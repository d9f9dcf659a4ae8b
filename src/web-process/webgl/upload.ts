// Gets a page's pixels into the form in which GL takes them.
import {
  glAddon,
  KEEP_ALPHA,
  type PixelConversion,
  PREMULTIPLY,
  type TexelRows,
  UNPREMULTIPLY,
} from "../gl/addon.js";
import { withTightUnpacking } from "../gl/neutral-state.js";
import { boundBuffer } from "./buffer-bindings.js";
import type { PixelSource } from "./canvas-context.js";
import * as GL from "./constants.js";
import { type ClientImage, pixelBytes, pixelLayout, texelSize } from "./pixel-layout.js";
import { checkNotNegative, hex, invalidEnum, invalidOperation, invalidValue } from "./refusal.js";
import type { State } from "./state.js";
import { bytesOf } from "./views.js";

/** A number is an offset into the pixel unpack buffer. */
export type Pixels = ArrayBufferView | PixelSource | number | null;

type Send = (data: Uint8Array | number | null) => void;

/** The types that an image can be converted to. */
const IMAGE_TYPES: readonly number[] = [
  GL.UNSIGNED_BYTE,
  GL.UNSIGNED_SHORT_5_6_5,
  GL.UNSIGNED_SHORT_4_4_4_4,
  GL.UNSIGNED_SHORT_5_5_5_1,
  GL.UNSIGNED_INT_2_10_10_10_REV,
  GL.UNSIGNED_INT_10F_11F_11F_REV,
  GL.HALF_FLOAT,
  GL.HALF_FLOAT_OES,
  GL.FLOAT,
];

/** Refuses an offset with no buffer behind it, which GL would take for an address, and the converse. */
export function checkPixelBuffer(state: State, target: number, pixels: unknown): void {
  if (typeof pixels === "number") {
    checkNotNegative("the offset", pixels);
    boundBuffer(state, target);
  } else if (state.buffers.get(target)) {
    throw invalidOperation("a pixel buffer is bound, so the pixels must be given as an offset");
  }
}

/** Checks `pixels`, applies the UNPACK_*_WEBGL settings, and has `send` issue the command. */
export function upload(state: State, image: ClientImage, pixels: Pixels, offset: number, send: Send): void {
  checkPixelBuffer(state, GL.PIXEL_UNPACK_BUFFER, pixels);
  const altered = state.flipY || state.premultiplyAlpha;
  if (pixels === null) {
    state.confirm(() => send(null));
  } else if (typeof pixels === "number") {
    if (altered) throw invalidOperation("pixels from a buffer cannot be flipped or premultiplied");
    pixelLayout(state.unpack, image);
    state.confirm(() => send(pixels));
  } else if (!ArrayBuffer.isView(pixels)) {
    sendTight(state, convertImage(state, image, pixels), send);
  } else {
    if (altered && image.volume)
      throw invalidOperation("a volume from an array cannot be flipped or premultiplied");
    const layout = pixelLayout(state.unpack, image);
    const bytes = pixelBytes(pixels, offset, image.type, layout);
    if (!altered) {
      state.confirm(() => send(bytes));
      return;
    }
    const to = tightRows(image);
    const from = { ...to, data: bytes.subarray(layout.start), stride: layout.stride };
    convert(image, from, to, state.flipY, state.premultiplyAlpha ? PREMULTIPLY : KEEP_ALPHA);
    sendTight(state, to.data, send);
  }
}

function sendTight(state: State, data: Uint8Array, send: Send): void {
  state.confirm(() => withTightUnpacking(state.gl, () => send(data)));
}

/** A new array for each frame of a video costs more than filling it does. GL has read it when an upload returns. */
let scratch: WeakRef<Uint8Array> | undefined;

function tightRows({ width, height, depth, format, type }: ClientImage): TexelRows {
  const stride = width * texelSize(format, type);
  const length = stride * height * depth;
  const kept = scratch?.deref();
  const whole = kept && kept.length >= length ? kept : new Uint8Array(length);
  if (whole !== kept) scratch = new WeakRef(whole);
  const data = whole.subarray(0, length);
  return { data, stride, format, type: type === GL.HALF_FLOAT_OES ? GL.HALF_FLOAT : type };
}

function convert(
  image: ClientImage,
  from: TexelRows,
  to: TexelRows,
  flip: boolean,
  alpha: PixelConversion["alpha"],
): void {
  const { width, height, format, type } = image;
  const hasAlpha = from.format === GL.RGBA || from.format === GL.LUMINANCE_ALPHA;
  glAddon().convertPixels(from, to, {
    width,
    height,
    texelSize: texelSize(format, type),
    flip,
    alpha: hasAlpha ? alpha : KEEP_ALPHA,
  });
}

/** The unpack settings select a part of the source, and a volume's layers lie one below another in it. */
function convertImage(state: State, image: ClientImage, source: PixelSource): Uint8Array {
  const { width, height, depth, volume } = image;
  if (!IMAGE_TYPES.includes(image.type) || image.format === GL.DEPTH_COMPONENT) {
    throw invalidOperation(
      `an image cannot be converted to format ${hex(image.format)} and type ${hex(image.type)}`,
    );
  }
  if (image.format === GL.RGBA_INTEGER && image.type !== GL.UNSIGNED_BYTE)
    throw invalidEnum("type for an image", image.type);
  const bytes = bytesOf(source.data);
  if (bytes.length < source.width * source.height * 4)
    throw invalidValue("the image's data is detached or too short");
  const { skipPixels, skipRows, skipImages, imageHeight } = state.unpack;
  const layerHeight = (volume && imageHeight) || height;
  const topOf = (layer: number): number => skipRows + ((volume ? skipImages : 0) + layer) * layerHeight;
  if (skipPixels + width > source.width || topOf(depth - 1) + height > source.height) {
    throw invalidOperation(`the selected part lies outside the ${source.width}x${source.height} image`);
  }
  const flip = state.flipY && !source.bitmap;
  const keep = source.bitmap || source.opaque || state.premultiplyAlpha === source.premultiplied;
  const alpha = keep ? KEEP_ALPHA : state.premultiplyAlpha ? PREMULTIPLY : UNPREMULTIPLY;
  const stride = source.width * 4;
  const alike = image.format === GL.RGBA && image.type === GL.UNSIGNED_BYTE && width === source.width;
  if (alike && keep && !flip && depth === 1)
    return bytes.subarray(topOf(0) * stride, (topOf(0) + height) * stride);
  const to = tightRows(image);
  for (let layer = 0; layer < depth; layer++) {
    const top = flip ? source.height - topOf(layer) - height : topOf(layer);
    const from = {
      data: bytes.subarray(top * stride + skipPixels * 4),
      stride,
      format: GL.RGBA,
      type: GL.UNSIGNED_BYTE,
    };
    convert(image, from, { ...to, data: to.data.subarray(layer * height * to.stride) }, flip, alpha);
  }
  return to.data;
}
