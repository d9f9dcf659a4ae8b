import { BUDGET } from "../../../../budget.js";
import type { Client } from "../../../../wayland/server-client.js";
import type { Compositor } from "../../../compositor/compositor.js";

/** Xwayland keeps the surface of a window that is gone for this long. */
const LINGER_MS = 1000;
/** Those of two such spans, and what it may have asked for before a pause takes hold. */
const MOST_SURFACES = 8 * BUDGET.surfaces;

/**
 * A program that opens and closes windows in a loop has few at a time, but Xwayland would pass any limit on
 * surfaces. So it is paused whenever it makes them faster than they go. Returns a function that ends this.
 */
export function limitSurfaceRate(
  compositor: Compositor,
  client: Client,
  pause: (milliseconds: number) => void,
): () => void {
  client.budget.most.surfaces = MOST_SURFACES;
  let [count, spanEnd] = [0, 0];
  return compositor.onSurface.add((surface) => {
    if (surface.client !== client) return;
    const now = performance.now();
    if (now > spanEnd) [count, spanEnd] = [0, now + LINGER_MS];
    if (++count === BUDGET.surfaces) pause(spanEnd - now);
  });
}
