// A Shadertoy shader, whatever it was read from.
import type { ShaderFile } from "../../glsl/shader-files.js";

export const CHANNEL_COUNT = 4;
/** In the order in which they are drawn. The image comes after them. */
export const BUFFER_NAMES = ["A", "B", "C", "D"] as const;
export type BufferName = (typeof BUFFER_NAMES)[number];

export interface ChannelSampling {
  readonly filter?: "nearest" | "linear" | "mipmap" | undefined;
  readonly wrap?: "clamp" | "repeat" | undefined;
  /** Whether an image is turned so that its top is at v = 1. It is by default. */
  readonly flip?: boolean | undefined;
}

export type ChannelSource =
  | { readonly kind: "buffer"; readonly buffer: BufferName }
  | { readonly kind: "keyboard" }
  | { readonly kind: "image"; readonly path: string }
  /** One of the site's own files, which is not in an export. `paths` are the places where it may have been put. */
  | { readonly kind: "media"; readonly paths: readonly string[]; readonly cube: boolean }
  /** Sound, for example. It reads as black. */
  | { readonly kind: "missing"; readonly what: string; readonly sampler: "2D" | "3D" | "Cube" };

export type ChannelSetting = ChannelSource & ChannelSampling;

export interface ToyPass extends ShaderFile {
  /** Undefined for the image. */
  readonly buffer: BufferName | undefined;
  /** What the shader itself asks for in each channel. */
  readonly channels: readonly (ChannelSetting | undefined)[];
}

export interface ToyProject {
  readonly common: ShaderFile | undefined;
  /** In the order in which they are drawn. */
  readonly passes: readonly ToyPass[];
  /** What a channel holds if neither the shader nor a prop says. */
  readonly defaults: readonly (ChannelSetting | undefined)[];
  /** About the parts of it that are not run. */
  readonly warnings: readonly string[];
}

/** Reads "Buffer A", "buffer-a", "bufA" and the like. */
export function bufferNamed(name: string): BufferName | undefined {
  const letter = /^buf(?:fer)?[ _-]?([a-d])$/i.exec(name)?.[1]?.toUpperCase();
  return BUFFER_NAMES.find((known) => known === letter);
}
