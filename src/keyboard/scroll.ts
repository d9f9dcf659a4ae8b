/** One turn of a wheel, or one movement on a touchpad. */
export interface Scroll {
  /** Logical pixels, as wl_pointer.axis has them; positive is right and down. */
  readonly x: number;
  readonly y: number;
  /** For a wheel: 120 for each notch. Otherwise zero. */
  readonly x120: number;
  readonly y120: number;
  /** A finger scroll with no distance means that the fingers were lifted. */
  readonly source: "wheel" | "finger" | "continuous";
}

/** By the numbers of wl_pointer.axis_source. The last is a wheel's tilt. */
export const SCROLL_SOURCES: readonly Scroll["source"][] = ["wheel", "finger", "continuous", "wheel"];
