// What the UI process and a web process say to each other about compute. The data is in shared memory.
import type { Size } from "../geometry.js";
import type { ArrayTypeName } from "./array-types.js";
import type { GlslType, Scalar } from "./glsl-types.js";
import type { StorageFormat } from "./image-formats.js";

/** A storage block of a kernel. */
export interface StorageBlock {
  /** The name after `buffer`. */
  readonly name: string;
  /** The index in `buffers` that it takes its memory from. */
  readonly binding: number;
  /** Whether it is declared `readonly`. */
  readonly readonly: boolean;
  /** What all of its members are made of, unless they differ. */
  readonly scalar: Scalar | undefined;
  /** The size of the smallest buffer that it can be given. */
  readonly minBytes: number;
  /** The array of no fixed length that ends the block, if one does. Both are in bytes. */
  readonly tail: { readonly offset: number; readonly stride: number } | undefined;
}

/** An `image2D`, `iimage2D` or `uimage2D` of a kernel. */
export interface StorageImage {
  /** The key in `images` that it takes its pixels from. */
  readonly name: string;
  /** The `binding` in its `layout`. */
  readonly binding: number;
  /** The format in its `layout`. */
  readonly format: StorageFormat;
  /** Whether it is declared `readonly`. */
  readonly readonly: boolean;
}

/** A uniform that a kernel uses. A struct counts as one for each member: "lights[0].color". */
export interface Uniform {
  readonly name: string;
  readonly type: GlslType;
  /** How many elements the kernel uses, which may be fewer than it declares. 1 if it is not an array. */
  readonly length: number;
}

/** A name in a kernel's source. */
export interface Declaration {
  readonly name: string;
  /** Of an array. Infinity if it is not known. */
  readonly length: number | undefined;
}

export interface KernelLayout {
  readonly workgroupSize: readonly [number, number, number];
  readonly blocks: readonly StorageBlock[];
  readonly images: readonly StorageImage[];
  readonly uniforms: readonly Uniform[];
  /** All of them, also those that the compiler dropped as unused. */
  readonly declaredUniforms: readonly Declaration[];
  /** The members of every struct and uniform block. */
  readonly declaredMembers: readonly Declaration[];
}

export interface DispatchCommand {
  readonly kernel: number;
  readonly workgroups: readonly [number, number, number];
  /** A buffer's id for each of the layout's blocks. */
  readonly buffers: readonly number[];
  /** For each of the layout's images. */
  readonly images: readonly (Size & { readonly buffer: number })[];
  /** The components of each of the layout's uniforms. */
  readonly uniforms: readonly (readonly number[])[];
}

export type DispatchOutcome = "done" | "loop-cut";

export type ComputeRequest =
  | {
      readonly op: "attach";
      readonly buffer: number;
      readonly memory: number;
      readonly type: ArrayTypeName;
    }
  | { readonly op: "detach"; readonly buffer: number }
  | {
      readonly op: "compile";
      readonly kernel: number;
      readonly source: string;
      readonly file: string;
      readonly includes: Readonly<Record<string, string>>;
    }
  | { readonly op: "discard"; readonly kernel: number }
  | { readonly op: "dispatch"; readonly commands: readonly DispatchCommand[] }
  | { readonly op: "probe-loops" };

export interface ComputeReply {
  /** To "compile". */
  readonly layout?: KernelLayout;
  /** To "dispatch": one for each command. */
  readonly outcomes?: readonly DispatchOutcome[];
  /** To "probe-loops", if the driver has such a limit. */
  readonly loopLimit?: number | undefined;
}

/** A buffer's memory starts with a page that is left to the driver. The data follows. */
export const BUFFER_DATA_OFFSET = 4096;
