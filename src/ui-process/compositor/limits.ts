import { ProtocolError } from "../../wayland/resource.js";

/** How large one thing may be. What a client may have in all is its Budget. docs/limits.md lists both. */
export const LIMITS = {
  /** Pixels on a side of a buffer, a surface, a view or a window. */
  size: 16_384,
  /** Each binding multiplies the events that every surface is sent. */
  outputBindings: 32,
  /** Of one view. */
  outputs: 8,
  subsurfaceDepth: 32,
  regionOperations: 4096,
} as const;

/** Throws a ProtocolError for a buffer or surface that is too large. */
export function checkSize(what: string, width: number, height: number): void {
  if (width <= LIMITS.size && height <= LIMITS.size) return;
  throw ProtocolError.exhausted(
    `a ${what} may be at most ${LIMITS.size} pixels a side, not ${width}x${height}`,
  );
}
