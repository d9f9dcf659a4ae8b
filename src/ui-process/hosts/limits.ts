// Bounds on what goes to a host and comes from it. Clients choose much of what we send.
import type { Size } from "../../geometry.js";

/** Device pixels. A larger window, if the host insists on one, is drawn only this far. */
const MAX_WINDOW_SIDE = 16_384;

/** Device pixels. A larger cursor shows as the default one. */
export const MAX_CURSOR_SIDE = 512;

export const MAX_SELECTION_BYTES = 16 * 2 ** 20;

/** How many pastes of our text the host's programs may have under way, for each selection. */
export const MAX_SELECTION_TRANSFERS = 16;

/** A transfer of text is given up when the other side has done nothing for this long. */
export const SELECTION_TIMEOUT_MS = 10_000;

/** How long a display may take to answer, at start-up and for a new window. */
export const ANSWER_TIMEOUT_MS = 20_000;

/** At three bytes each, this many fit a Wayland message. */
const MAX_TITLE_LENGTH = 1000;

export function boundedSize({ width, height }: Size, scale = 1): Size {
  const longest = Math.floor(MAX_WINDOW_SIDE / scale);
  return { width: Math.min(width, longest), height: Math.min(height, longest) };
}

export function boundedTitle(title: string): string {
  return title.slice(0, MAX_TITLE_LENGTH).replaceAll("\0", " ");
}
