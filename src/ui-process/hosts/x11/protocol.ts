// Numbers that the X11 core protocol fixes.

export const NONE = 0;
export const CURRENT_TIME = 0;

/** The depth of our windows. Each pixel takes 32 bits all the same. */
export const DEPTH = 24;

export const WindowClass = { inputOutput: 1, inputOnly: 2 } as const;

/** The values that go with a mask of these are listed in the same order. */
export const Attribute = {
  borderPixel: 1 << 3,
  bitGravity: 1 << 4,
  eventMask: 1 << 11,
  colormap: 1 << 13,
  cursor: 1 << 14,
} as const;

/** The same holds for these, of ConfigureWindow. */
export const Geometry = { x: 1, y: 2, width: 4, height: 8, border: 16, sibling: 32, stackMode: 64 } as const;

export const EventMask = {
  keys: (1 << 0) | (1 << 1),
  /** Buttons, crossings and motion. */
  pointer: (1 << 2) | (1 << 3) | (1 << 4) | (1 << 5) | (1 << 6),
  exposure: 1 << 15,
  structure: 1 << 17,
  substructure: 1 << 19,
  substructureRedirect: 1 << 20,
  focus: 1 << 21,
  property: 1 << 22,
} as const;

export const PREDEFINED_ATOMS = {
  PRIMARY: 1,
  ATOM: 4,
  CARDINAL: 6,
  INTEGER: 19,
  RESOURCE_MANAGER: 23,
  STRING: 31,
  WINDOW: 33,
  WM_HINTS: 35,
  WM_CLIENT_MACHINE: 36,
  WM_NAME: 39,
  WM_NORMAL_HINTS: 40,
  WM_SIZE_HINTS: 41,
  WM_CLASS: 67,
  WM_TRANSIENT_FOR: 68,
} as const;
