/** The formats that GLSL ES allows an image, and how a pixel of each lies in memory. Half floats are widened. */
export const STORAGE_FORMATS = {
  rgba32f: { channels: 4, type: Float32Array },
  rgba16f: { channels: 4, type: Float32Array },
  r32f: { channels: 1, type: Float32Array },
  rgba8: { channels: 4, type: Uint8Array },
  rgba8_snorm: { channels: 4, type: Int8Array },
  rgba32i: { channels: 4, type: Int32Array },
  rgba16i: { channels: 4, type: Int16Array },
  rgba8i: { channels: 4, type: Int8Array },
  r32i: { channels: 1, type: Int32Array },
  rgba32ui: { channels: 4, type: Uint32Array },
  rgba16ui: { channels: 4, type: Uint16Array },
  rgba8ui: { channels: 4, type: Uint8Array },
  r32ui: { channels: 1, type: Uint32Array },
} as const satisfies Record<StorageFormat, unknown>;

/** The format in an image's `layout`. */
export type StorageFormat =
  `rgba${"32f" | "16f" | "8" | "8_snorm"}` | `rgba${32 | 16 | 8}${"i" | "ui"}` | `r32${"f" | "i" | "ui"}`;

export function isStorageFormat(name: unknown): name is StorageFormat {
  return typeof name === "string" && Object.hasOwn(STORAGE_FORMATS, name);
}
