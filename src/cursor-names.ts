/** The cursors of CSS, in the order in which wp_cursor_shape_device_v1 numbers them from one. */
// biome-ignore format: a list of words
export const CURSOR_NAMES = [
  "default", "context-menu", "help", "pointer", "progress", "wait", "cell", "crosshair", "text", "vertical-text",
  "alias", "copy", "move", "no-drop", "not-allowed", "grab", "grabbing",
  "e-resize", "n-resize", "ne-resize", "nw-resize", "s-resize", "se-resize", "sw-resize", "w-resize",
  "ew-resize", "ns-resize", "nesw-resize", "nwse-resize", "col-resize", "row-resize",
  "all-scroll", "zoom-in", "zoom-out",
] as const;

export type CursorName = (typeof CURSOR_NAMES)[number];
