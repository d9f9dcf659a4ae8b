// What Weston, Mutter or KWin ends a client for, and Mullion lets pass. docs/checking.md describes each rule.

/** The rules that other compositors enforce, each with who enforces it and how to keep to it. */
export const STRICT_RULES = {
  "buffer-before-ack": {
    enforcedBy: ["Weston"],
    remedy:
      "Commit once with no buffer, wait for xdg_surface.configure, send ack_configure, and only then commit a buffer.",
  },
  "no-initial-commit": {
    enforcedBy: ["Weston", "Mutter", "KWin"],
    remedy:
      "Commit the surface with no buffer once it has its role, and again after each unmap. Other compositors " +
      "send no configure until then.",
  },
  "maximized-size": {
    enforcedBy: ["Weston"],
    remedy: "While maximized, draw at exactly the configured size, or give that size to set_window_geometry.",
  },
  "fullscreen-size": {
    enforcedBy: ["Weston"],
    remedy: "While fullscreen, draw no larger than the configured size.",
  },
  "request-before-configure": {
    enforcedBy: ["Weston", "KWin"],
    remedy: "Acknowledge the window's first configure before you move it, resize it or ask for its menu.",
  },
  "empty-anchor": {
    enforcedBy: ["Mutter", "KWin"],
    remedy: "Make the anchor rectangle at least 1x1.",
  },
  "unknown-adjustment": {
    enforcedBy: ["Mutter"],
    remedy: "Use only the six bits of xdg_positioner.constraint_adjustment.",
  },
  "grab-not-topmost": {
    enforcedBy: ["Weston", "Mutter"],
    remedy: "Destroy the popup that has the grab first, or make it the new popup's parent.",
  },
  "destroyed-without-role": {
    enforcedBy: ["Mutter"],
    remedy: "Make an xdg_surface only when you go on to call get_toplevel or get_popup.",
  },
  "surface-destroyed": {
    enforcedBy: ["Mutter"],
    remedy: "Destroy the role object and the xdg_surface before the wl_surface, and use neither afterwards.",
  },
} as const;

/** The name of a rule that other compositors enforce. */
export type StrictRule = keyof typeof STRICT_RULES;
