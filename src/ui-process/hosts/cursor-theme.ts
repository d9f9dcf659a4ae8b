// Named cursors, from the user's Xcursor theme.
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { CursorName } from "../../cursor-names.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { type Cursor, type CursorPicture, closeCursor, copyCursor } from "./cursor.js";
import type { CursorImage } from "./host.js";
import { HostImage } from "./host-image.js";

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
const XCURSOR_IMAGE = 0xfffd0002;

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
    const read = (...path: string[]): Buffer | undefined =>
      folders.reduce<Buffer | undefined>(
        (found, folder) => found ?? readIfThere(join(folder, ...path)),
        undefined,
      );

    // The set grows while it is walked, by the themes that each one inherits from.
    const themes = new Set([XCURSOR_THEME || "default", "default"]);
    for (const theme of themes) {
      const file = read(theme, "cursors", name) ?? read(theme, "cursors", OLD_NAMES[name] ?? name);
      const image = file && parseXcursor(file, (Number(XCURSOR_SIZE) || DEFAULT_SIZE) * scale);
      if (image) return copyCursor(image, scale);
      const parents = /^Inherits\s*=(.*)/m.exec(`${read(theme, "index.theme")}`)?.[1];
      for (const parent of parents?.match(/[^,;\s]+/g) ?? []) themes.add(parent);
    }
    return "default";
  }
}

function readIfThere(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** The first picture of the size nearest to `size`. Undefined if the file is damaged. */
function parseXcursor(file: Buffer, size: number): CursorImage | undefined {
  const word = (at: number): number => (at + 4 <= file.length ? file.readUInt32LE(at) : 0);
  if (file.toString("latin1", 0, 4) !== "Xcur") return undefined;
  let best: { distance: number; start: number } | undefined;
  const tableEnd = Math.min(word(4) + word(12) * 12, file.length);
  for (let row = word(4); row < tableEnd; row += 12) {
    const distance = Math.abs(word(row + 4) - size);
    if (word(row) === XCURSOR_IMAGE && (!best || distance < best.distance))
      best = { distance, start: word(row + 8) };
  }
  if (!best) return undefined;
  const { start } = best;
  const [width, height] = [word(start + 16), word(start + 20)];
  const rowBytes = width * BYTES_PER_PIXEL;
  const pixels = file.subarray(start + word(start));
  if (pixels.length < rowBytes * height) return undefined;
  return {
    width,
    height,
    hotspot: { x: word(start + 24), y: word(start + 28) },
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
