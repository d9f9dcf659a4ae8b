// The formats of shared memory that no painter reads. native/frames/decoding.cc turns them into "xrgb8888".
import type { Size } from "../../geometry.js";

/** Video and 16-bit formats, named as DRM names them. None has alpha. */
export type EncodedFormat = "nv12" | "yuv420" | "yuyv" | "rgb565";

interface PlaneShape {
  /** A sample takes `bytes`, and covers `across` by `down` pixels. */
  readonly bytes: number;
  readonly across: number;
  readonly down: number;
  /** The buffer's stride is so many times this plane's. */
  readonly narrowing: number;
}

interface FormatLayout {
  /** The code of both DRM and wl_shm. */
  readonly fourcc: number;
  readonly planes: readonly PlaneShape[];
}

const LUMA: PlaneShape = { bytes: 1, across: 1, down: 1, narrowing: 1 };
const CHROMA: PlaneShape = { bytes: 1, across: 2, down: 2, narrowing: 2 };

export const ENCODED_FORMATS: Readonly<Record<EncodedFormat, FormatLayout>> = {
  nv12: { fourcc: 0x3231564e, planes: [LUMA, { ...CHROMA, bytes: 2, narrowing: 1 }] },
  yuv420: { fourcc: 0x32315559, planes: [LUMA, CHROMA, CHROMA] },
  yuyv: { fourcc: 0x56595559, planes: [{ ...LUMA, bytes: 4, across: 2 }] },
  rgb565: { fourcc: 0x36314752, planes: [{ ...LUMA, bytes: 2 }] },
};

/** Decoded rows are padded to a multiple of this many pixels. */
export const DECODED_RUN = 64;

const NAMES: readonly EncodedFormat[] = ["nv12", "yuv420", "yuyv", "rgb565"];

export function encodedFormatWithCode(code: number): EncodedFormat | undefined {
  return NAMES.find((name) => ENCODED_FORMATS[name].fourcc === code);
}

/** Where a plane lies in its memory. All but `rows` count bytes. */
export interface MemoryPlane {
  readonly offset: number;
  readonly stride: number;
  readonly rows: number;
  readonly rowLength: number;
}

/** wl_shm has one offset and one stride, so each plane starts where the one before it ends. */
export function planesOf(format: EncodedFormat, size: Size, offset: number, stride: number): MemoryPlane[] {
  let next = offset;
  return ENCODED_FORMATS[format].planes.map(({ bytes, across, down, narrowing }) => {
    const plane = {
      offset: next,
      stride: Math.ceil(stride / narrowing),
      rows: Math.ceil(size.height / down),
      rowLength: Math.ceil(size.width / across) * bytes,
    };
    next += plane.stride * plane.rows;
    return plane;
  });
}
