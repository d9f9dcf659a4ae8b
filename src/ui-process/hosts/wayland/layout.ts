import type { Size } from "../../../geometry.js";
import { boundedSize } from "../limits.js";
import { logicalSize, scaleSize } from "../metrics.js";

/**
 * A window's size in three units. Its device pixels are always the host's own, so a forced scale changes how
 * large the window looks and never blurs it.
 */
export interface WindowLayout {
  /** Our logical pixels, and the device pixels in each. */
  readonly size: Size;
  readonly scale: number;
  /** The host's logical pixels, and the device pixels in each. */
  readonly surfaceSize: Size;
  readonly hostScale: number;
  readonly pixelSize: Size;
}

/** `imposed` is a surface size from the host. A side of zero in it is left to us. */
export function layOut(
  wanted: Size,
  imposed: Size | undefined,
  scale: number,
  hostScale: number,
): WindowLayout {
  const own = scaleSize(wanted, scale / hostScale);
  const surfaceSize = boundedSize(
    { width: imposed?.width || own.width, height: imposed?.height || own.height },
    hostScale,
  );
  const pixelSize = scaleSize(surfaceSize, hostScale);
  return { size: logicalSize(pixelSize, scale, wanted), scale, surfaceSize, hostScale, pixelSize };
}
