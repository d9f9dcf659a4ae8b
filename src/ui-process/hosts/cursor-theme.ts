// Named cursors, from the user's Xcursor theme.
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { CursorName } from "../../cursor-names.js";
import { messageOf } from "../../errors.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { lazyAddon } from "../../system/addons.js";
import { type Cursor, type CursorPicture, closeCursor, copyCursor } from "./cursor.js";
import type { CursorImage } from "./host.js";
import { HostImage } from "./host-image.js";
import { withSmallFile } from "./small-file.js";

/** The older names, which some themes still use alone. */
const OLD_NAMES: Partial<Record<CursorName, string>> = {
  default: "left_ptr",
  help: "question_arrow",
  pointer: "hand2",
  progress: "left_ptr_watch",
  wait: "watch",
  cell: "plus",
  text: "xterm",
  move: "fleur",
  "all-scroll": "fleur",
  "not-allowed": "crossed_circle",
  grab: "hand1",
  "ew-resize": "sb_h_double_arrow",
  "ns-resize": "sb_v_double_arrow",
  "col-resize": "sb_h_double_arrow",
  "row-resize": "sb_v_double_arrow",
  "n-resize": "top_side",
  "s-resize": "bottom_side",
  "w-resize": "left_side",
  "e-resize": "right_side",
  "nw-resize": "top_left_corner",
  "ne-resize": "top_right_corner",
  "sw-resize": "bottom_left_corner",
  "se-resize": "bottom_right_corner",
};

const DEFAULT_SIZE = 24;
/** An animated cursor in many sizes takes about a quarter of this. */
const MOST_CURSOR_BYTES = 64 * 2 ** 20;
const MOST_INDEX_BYTES = 2 ** 20;
const MOST_THEMES = 32;

interface CursorAddon {
  readCursor(fd: number, size: number): (Omit<CursorImage, "paint"> & { pixels: Buffer }) | undefined;
}

const cursorAddon = lazyAddon<CursorAddon>("cursor");

export class CursorTheme {
  readonly #env: NodeJS.ProcessEnv;
  readonly #loaded = new Map<string, CursorPicture>();

  constructor(env: NodeJS.ProcessEnv) {
    this.#env = env;
  }

  /** For a whole scale. What the theme lacks is its default cursor, or else a plain arrow. */
  get(name: CursorName, scale: number): CursorPicture {
    const key = `${name}@${scale}`;
    const known = this.#loaded.get(key);
    if (known) return known;
    const own = this.#load(name, scale);
    const themed = typeof own === "string" ? this.#load("default", scale) : own;
    const picture = typeof themed === "string" ? drawArrow(scale) : themed;
    this.#loaded.set(key, picture);
    return picture;
  }

  close(): void {
    this.#loaded.forEach(closeCursor);
    this.#loaded.clear();
  }

  #load(name: CursorName, scale: number): Cursor {
    const { XCURSOR_THEME, XCURSOR_SIZE, XCURSOR_PATH, HOME = homedir() } = this.#env;
    const folders = (XCURSOR_PATH ?? "~/.local/share/icons:~/.icons:/usr/share/icons")
      .split(":")
      .map((folder) => folder.replace(/^~/, () => HOME));
    const find = <Found>(read: (fd: number) => Found | undefined, mostBytes: number, ...path: string[]) =>
      folders.reduce<Found | undefined>(
        (found, folder) => found ?? withSmallFile(join(folder, ...path), mostBytes, read),
        undefined,
      );
    const size = (Number(XCURSOR_SIZE) || DEFAULT_SIZE) * scale;
    const findCursor = (theme: string, file: string | undefined): CursorImage | undefined =>
      file ? find((fd) => readXcursor(fd, size), MOST_CURSOR_BYTES, theme, "cursors", file) : undefined;

    // The set grows while it is walked, by the themes that each one inherits from.
    const themes = new Set([XCURSOR_THEME || "default", "default"]);
    for (const theme of themes) {
      const image = findCursor(theme, name) ?? findCursor(theme, OLD_NAMES[name]);
      if (image) return copyCursor(image, scale);
      const index = find((fd) => readFileSync(fd, "utf8"), MOST_INDEX_BYTES, theme, "index.theme");
      const parents = /^Inherits\s*=(.*)/m.exec(index ?? "")?.[1];
      for (const parent of parents?.match(/[^,;\s]+/g) ?? [])
        if (themes.size < MOST_THEMES) themes.add(parent);
    }
    return "default";
  }
}

/** The first picture of the size nearest to `size`. Undefined if the file is damaged. */
function readXcursor(fd: number, size: number): CursorImage | undefined {
  let found: ReturnType<CursorAddon["readCursor"]>;
  try {
    found = cursorAddon().readCursor(fd, size);
  } catch (error) {
    // A pointer that crosses a window is no call that could fail.
    process.emitWarning(`The cursor theme is not used. ${messageOf(error)}`);
  }
  if (!found) return undefined;
  const { pixels, width, height, hotspot } = found;
  const rowBytes = width * BYTES_PER_PIXEL;
  return {
    width,
    height,
    hotspot,
    paint({ memory, stride }) {
      const target = new Uint8Array(memory.bytes());
      for (let y = 0; y < height; y++) pixels.copy(target, y * stride, y * rowBytes, (y + 1) * rowBytes);
    },
  };
}

/** A white arrowhead with a black outline. */
function drawArrow(scale: number): CursorPicture {
  const [width, height] = [12 * scale, 17 * scale];
  const image = new HostImage({ width, height }, "argb8888");
  const pixels = new Uint32Array(image.memory.bytes());
  for (let y = 0; y < height; y++) {
    const length = Math.min(y + 1, Math.ceil(((height - y) * width) / (height - width)), width);
    const edge = y < width ? scale : 3 * scale;
    pixels.fill(0xff000000, y * width, y * width + length);
    pixels.fill(0xffffffff, y * width + scale, y * width + Math.max(length - edge, 0));
  }
  return { image, hotspot: { x: 0, y: 0 } };
}
