// The uncompressed image formats of WebGL, and the client formats that fill them.
import * as GL from "./constants.js";
import { EnumSet, type Features, hasAny } from "./enum-set.js";
import { hex, invalidOperation, invalidValue } from "./refusal.js";

export interface ImageFormat {
  /** The internal format to give the driver. */
  readonly sized: number;
  /** The client format, and the client types, that it can be filled from. */
  readonly format: number;
  readonly types: readonly number[];
  /** FLOAT, INT or UNSIGNED_INT: what a shader reads and writes. */
  readonly baseType: number;
  /** The features, any of which lets it exist, be rendered to and be filtered. Undefined means always. */
  readonly needs?: string;
  readonly renderable?: string;
  readonly filterable?: string;
  /** For a compressed format: a block's size in texels and bytes. */
  readonly block?: { readonly width: number; readonly height: number; readonly bytes: number };
}

const NEVER = { renderable: "never" };
const FLOAT_LINEAR = "OES_texture_float_linear";
const HALF_LINEAR = "webgl2 OES_texture_half_float_linear";
const FLOAT_TARGET = "EXT_color_buffer_float";
const HALF_TARGET = `${FLOAT_TARGET} EXT_color_buffer_half_float`;
const NORM16 = { needs: "EXT_texture_norm16" };
const HALVES = [GL.HALF_FLOAT, GL.FLOAT];

export const FORMATS = new Map<number, ImageFormat>();

function define(sized: number, format: number, types: number[], traits: Partial<ImageFormat> = {}): void {
  FORMATS.set(sized, { sized, format, types, baseType: GL.FLOAT, ...traits });
}

/** Defines the formats of one to four channels that share a type. Few with three can be rendered to. */
function family(sized: number[], types: number[], traits: Partial<ImageFormat> = {}, rgb = NEVER): void {
  const formats = traits.baseType
    ? [GL.RED_INTEGER, GL.RG_INTEGER, GL.RGB_INTEGER, GL.RGBA_INTEGER]
    : [GL.RED, GL.RG, GL.RGB, GL.RGBA];
  for (const [index, format] of formats.entries()) {
    define(sized[index] ?? 0, format, types, index === 2 ? { ...traits, ...rgb } : traits);
  }
}

const SIGNED = { baseType: GL.INT };
const UNSIGNED = { baseType: GL.UNSIGNED_INT };
family([GL.R8, GL.RG8, GL.RGB8, GL.RGBA8], [GL.UNSIGNED_BYTE], {}, { renderable: "webgl" });
family([GL.R8_SNORM, GL.RG8_SNORM, GL.RGB8_SNORM, GL.RGBA8_SNORM], [GL.BYTE], NEVER);
family([GL.R16_EXT, GL.RG16_EXT, GL.RGB16_EXT, GL.RGBA16_EXT], [GL.UNSIGNED_SHORT], NORM16);
family([GL.R16_SNORM_EXT, GL.RG16_SNORM_EXT, GL.RGB16_SNORM_EXT, GL.RGBA16_SNORM_EXT], [GL.SHORT], {
  ...NORM16,
  ...NEVER,
});
family([GL.R16F, GL.RG16F, GL.RGB16F, GL.RGBA16F], HALVES, {
  renderable: HALF_TARGET,
  filterable: HALF_LINEAR,
});
family([GL.R32F, GL.RG32F, GL.RGB32F, GL.RGBA32F], [GL.FLOAT], {
  renderable: `${FLOAT_TARGET} WEBGL_color_buffer_float`,
  filterable: FLOAT_LINEAR,
});
family([GL.R8I, GL.RG8I, GL.RGB8I, GL.RGBA8I], [GL.BYTE], SIGNED);
family([GL.R16I, GL.RG16I, GL.RGB16I, GL.RGBA16I], [GL.SHORT], SIGNED);
family([GL.R32I, GL.RG32I, GL.RGB32I, GL.RGBA32I], [GL.INT], SIGNED);
family([GL.R8UI, GL.RG8UI, GL.RGB8UI, GL.RGBA8UI], [GL.UNSIGNED_BYTE], UNSIGNED);
family([GL.R16UI, GL.RG16UI, GL.RGB16UI, GL.RGBA16UI], [GL.UNSIGNED_SHORT], UNSIGNED);
family([GL.R32UI, GL.RG32UI, GL.RGB32UI, GL.RGBA32UI], [GL.UNSIGNED_INT], UNSIGNED);
define(GL.SRGB8, GL.RGB, [GL.UNSIGNED_BYTE], NEVER);
define(GL.SRGB8_ALPHA8, GL.RGBA, [GL.UNSIGNED_BYTE]);
define(GL.RGB565, GL.RGB, [GL.UNSIGNED_SHORT_5_6_5, GL.UNSIGNED_BYTE]);
define(GL.RGBA4, GL.RGBA, [GL.UNSIGNED_SHORT_4_4_4_4, GL.UNSIGNED_BYTE]);
define(GL.RGB5_A1, GL.RGBA, [GL.UNSIGNED_SHORT_5_5_5_1, GL.UNSIGNED_BYTE, GL.UNSIGNED_INT_2_10_10_10_REV]);
define(GL.RGB10_A2, GL.RGBA, [GL.UNSIGNED_INT_2_10_10_10_REV]);
define(GL.RGB10_A2UI, GL.RGBA_INTEGER, [GL.UNSIGNED_INT_2_10_10_10_REV], UNSIGNED);
define(GL.R11F_G11F_B10F, GL.RGB, [GL.UNSIGNED_INT_10F_11F_11F_REV, ...HALVES], { renderable: FLOAT_TARGET });
define(GL.RGB9_E5, GL.RGB, [GL.UNSIGNED_INT_5_9_9_9_REV, ...HALVES], NEVER);
define(GL.DEPTH_COMPONENT16, GL.DEPTH_COMPONENT, [GL.UNSIGNED_SHORT, GL.UNSIGNED_INT]);
define(GL.DEPTH_COMPONENT24, GL.DEPTH_COMPONENT, [GL.UNSIGNED_INT]);
define(GL.DEPTH_COMPONENT32F, GL.DEPTH_COMPONENT, [GL.FLOAT]);
define(GL.DEPTH24_STENCIL8, GL.DEPTH_STENCIL, [GL.UNSIGNED_INT_24_8]);
define(GL.DEPTH32F_STENCIL8, GL.DEPTH_STENCIL, [GL.FLOAT_32_UNSIGNED_INT_24_8_REV]);
define(GL.STENCIL_INDEX8, GL.STENCIL_INDEX, []);

export const hasDepth = ({ format }: ImageFormat): boolean =>
  format === GL.DEPTH_COMPONENT || format === GL.DEPTH_STENCIL;
export const hasStencil = ({ format }: ImageFormat): boolean =>
  format === GL.STENCIL_INDEX || format === GL.DEPTH_STENCIL;
export const allows = (features: Features, needs: string | undefined): boolean =>
  !needs || hasAny(features, needs);

/** By format and type, what the unsized internal formats stand for. */
const UNSIZED = new Map<number, Map<number, ImageFormat>>();

function unsized(format: number, type: number, meaning: ImageFormat | undefined, needs?: string): void {
  const types = UNSIZED.get(format) ?? new Map();
  UNSIZED.set(format, types.set(type, { ...meaning, needs }));
}

const FLOATS = "OES_texture_float";
const HALF_FLOATS = "OES_texture_half_float";
unsized(GL.RGB, GL.UNSIGNED_BYTE, FORMATS.get(GL.RGB8));
unsized(GL.RGB, GL.UNSIGNED_SHORT_5_6_5, FORMATS.get(GL.RGB565));
unsized(GL.RGB, GL.FLOAT, FORMATS.get(GL.RGB32F), FLOATS);
unsized(GL.RGB, GL.HALF_FLOAT_OES, FORMATS.get(GL.RGB16F), HALF_FLOATS);
unsized(GL.RGBA, GL.UNSIGNED_BYTE, FORMATS.get(GL.RGBA8));
unsized(GL.RGBA, GL.UNSIGNED_SHORT_4_4_4_4, FORMATS.get(GL.RGBA4));
unsized(GL.RGBA, GL.UNSIGNED_SHORT_5_5_5_1, FORMATS.get(GL.RGB5_A1));
unsized(GL.RGBA, GL.FLOAT, FORMATS.get(GL.RGBA32F), FLOATS);
unsized(GL.RGBA, GL.HALF_FLOAT_OES, FORMATS.get(GL.RGBA16F), HALF_FLOATS);
unsized(GL.SRGB_EXT, GL.UNSIGNED_BYTE, FORMATS.get(GL.SRGB8), "EXT_sRGB");
unsized(GL.SRGB_ALPHA_EXT, GL.UNSIGNED_BYTE, FORMATS.get(GL.SRGB8_ALPHA8), "EXT_sRGB");
unsized(GL.DEPTH_COMPONENT, GL.UNSIGNED_SHORT, FORMATS.get(GL.DEPTH_COMPONENT16), "WEBGL_depth_texture");
unsized(GL.DEPTH_COMPONENT, GL.UNSIGNED_INT, FORMATS.get(GL.DEPTH_COMPONENT24), "WEBGL_depth_texture");
unsized(GL.DEPTH_STENCIL, GL.UNSIGNED_INT_24_8, FORMATS.get(GL.DEPTH24_STENCIL8), "WEBGL_depth_texture");
for (const format of [GL.ALPHA, GL.LUMINANCE, GL.LUMINANCE_ALPHA]) {
  const common = { sized: format, format, baseType: GL.FLOAT, ...NEVER };
  unsized(format, GL.UNSIGNED_BYTE, { ...common, types: [GL.UNSIGNED_BYTE] });
  unsized(format, GL.FLOAT, { ...common, types: [GL.FLOAT], filterable: FLOAT_LINEAR }, FLOATS);
  unsized(
    format,
    GL.HALF_FLOAT_OES,
    { ...common, types: [GL.HALF_FLOAT_OES], filterable: HALF_LINEAR },
    HALF_FLOATS,
  );
}

export const unsizedFormat = (format: number, type: number): ImageFormat | undefined =>
  UNSIZED.get(format)?.get(type);

/** A format that WebGL2 lets a page name in full. */
export function sizedFormat(features: Features, internalFormat: number): ImageFormat | undefined {
  const found = FORMATS.get(internalFormat);
  return found && features.has("webgl2") && allows(features, found.needs) ? found : undefined;
}

export const CLIENT_FORMATS = new EnumSet("format", {
  webgl: [GL.ALPHA, GL.LUMINANCE, GL.LUMINANCE_ALPHA, GL.RGB, GL.RGBA],
  webgl2: [GL.RED, GL.RG, GL.RED_INTEGER, GL.RG_INTEGER, GL.RGB_INTEGER, GL.RGBA_INTEGER],
  "webgl2 WEBGL_depth_texture": [GL.DEPTH_COMPONENT, GL.DEPTH_STENCIL],
  EXT_sRGB: [GL.SRGB_EXT, GL.SRGB_ALPHA_EXT],
});

export const CLIENT_TYPES = new EnumSet("type", {
  webgl: [GL.UNSIGNED_BYTE, GL.UNSIGNED_SHORT_5_6_5, GL.UNSIGNED_SHORT_4_4_4_4, GL.UNSIGNED_SHORT_5_5_5_1],
  webgl2: [
    GL.BYTE,
    GL.SHORT,
    GL.INT,
    GL.HALF_FLOAT,
    GL.UNSIGNED_INT_2_10_10_10_REV,
    GL.UNSIGNED_INT_10F_11F_11F_REV,
    GL.UNSIGNED_INT_5_9_9_9_REV,
    GL.FLOAT_32_UNSIGNED_INT_24_8_REV,
  ],
  "webgl2 WEBGL_depth_texture": [GL.UNSIGNED_SHORT, GL.UNSIGNED_INT, GL.UNSIGNED_INT_24_8],
  "webgl2 OES_texture_float": [GL.FLOAT],
  OES_texture_half_float: [GL.HALF_FLOAT_OES],
});

/** The format of an image that a page specifies with these three. */
export function imageFormat(
  features: Features,
  internalFormat: number,
  format: number,
  type: number,
): ImageFormat {
  CLIENT_FORMATS.check({ features }, format);
  CLIENT_TYPES.check({ features }, type);
  const sized = sizedFormat(features, internalFormat);
  if (sized?.format === format && sized.types.includes(type)) return sized;
  const meant = internalFormat === format ? unsizedFormat(format, type) : undefined;
  if (meant && allows(features, meant.needs)) return meant;
  const known =
    sized?.types.length || (UNSIZED.has(internalFormat) && CLIENT_FORMATS.has({ features }, internalFormat));
  if (!known) throw invalidValue(`${hex(internalFormat)} is not a valid internal format`);
  throw invalidOperation(
    `an image of format ${hex(internalFormat)} cannot be filled from format ${hex(format)} and type ${hex(type)}`,
  );
}

/** WebGL 1's half floats have a constant of their own, which GLES 3 takes only for unsized formats. */
export function driverType(image: ImageFormat, type: number): number {
  return type === GL.HALF_FLOAT_OES && !image.types.includes(type) ? GL.HALF_FLOAT : type;
}
