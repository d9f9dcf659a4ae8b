import * as GL from "../constants.js";
import { checkNotNegative, invalidEnum, invalidValue } from "../refusal.js";
import type { PixelStore, State } from "../state.js";

const SETTINGS = new Map<number, readonly ["pack" | "unpack", keyof PixelStore]>([
  [GL.PACK_ALIGNMENT, ["pack", "alignment"]],
  [GL.PACK_ROW_LENGTH, ["pack", "rowLength"]],
  [GL.PACK_SKIP_PIXELS, ["pack", "skipPixels"]],
  [GL.PACK_SKIP_ROWS, ["pack", "skipRows"]],
  [GL.UNPACK_ALIGNMENT, ["unpack", "alignment"]],
  [GL.UNPACK_ROW_LENGTH, ["unpack", "rowLength"]],
  [GL.UNPACK_IMAGE_HEIGHT, ["unpack", "imageHeight"]],
  [GL.UNPACK_SKIP_PIXELS, ["unpack", "skipPixels"]],
  [GL.UNPACK_SKIP_ROWS, ["unpack", "skipRows"]],
  [GL.UNPACK_SKIP_IMAGES, ["unpack", "skipImages"]],
]);

export function pixelStorei(state: State, name: number, value: number): void {
  if (name === GL.UNPACK_FLIP_Y_WEBGL) {
    state.flipY = value !== 0;
  } else if (name === GL.UNPACK_PREMULTIPLY_ALPHA_WEBGL) {
    state.premultiplyAlpha = value !== 0;
  } else if (name === GL.UNPACK_COLORSPACE_CONVERSION_WEBGL) {
    if (value !== GL.NONE && value !== GL.BROWSER_DEFAULT_WEBGL)
      throw invalidEnum("colour space conversion", value);
    state.colorSpaceConversion = value;
  } else {
    const [store, setting] = SETTINGS.get(name) ?? [];
    if (!store || !setting || (state.version === 1 && setting !== "alignment"))
      throw invalidEnum("pixel storage setting", name);
    checkNotNegative("the value", value);
    if (setting === "alignment" && ![1, 2, 4, 8].includes(value))
      throw invalidValue("the alignment must be 1, 2, 4 or 8");
    state[store][setting] = value;
    state.gl.pixelStorei(name, value);
  }
}
