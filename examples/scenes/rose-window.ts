// A stained-glass texture, painted texel by texel so that the scenes need no image file.

type Color = readonly [number, number, number];

const VIOLET: Color = [124, 92, 255];
const INDIGO: Color = [62, 52, 190];
const TEAL: Color = [45, 226, 196];
const SKY: Color = [48, 150, 240];
const ROSE: Color = [255, 93, 143];
const AMBER: Color = [255, 194, 102];
const BRASS: Color = [58, 40, 44];

const PETALS = 8;
const HALF_PETAL = Math.PI / PETALS;

/** A point belongs to the pane whose centre is nearest. One half of one petal is mirrored all around. */
const PANES = (
  [
    [0, 0, AMBER],
    [0.3, 0, ROSE],
    [0.47, 1, VIOLET],
    [0.62, 0, TEAL],
    [0.8, 1, SKY],
    [0.92, 0, INDIGO],
    [1.05, 1, VIOLET],
    [1.25, 0, ROSE],
  ] as const
).map(([radius, side, color]) => ({
  x: radius * Math.cos(side * HALF_PETAL),
  y: radius * Math.sin(side * HALF_PETAL),
  color,
  // Half of such a pane lies in the mirror image, so the other mirror is one of its edges.
  side: radius > 0 ? side : undefined,
}));

/** The colour of the pane at a point from -1 to 1, and the distance to its nearest edge. */
function paneAt(x: number, y: number): { color: Color; edge: number } {
  const radius = Math.sqrt(x * x + y * y);
  const angle = Math.abs((Math.abs(Math.atan2(y, x)) % (2 * HALF_PETAL)) - HALF_PETAL);
  const [u, v] = [radius * Math.sin(Math.PI / 2 - HALF_PETAL + angle), radius * Math.sin(HALF_PETAL - angle)];
  const squared = (pane: { x: number; y: number }): number => (pane.x - u) ** 2 + (pane.y - v) ** 2;
  const nearest = PANES.reduce((best, pane) => (squared(pane) < squared(best) ? pane : best));
  let edge = 0.93 - Math.max(Math.abs(x), Math.abs(y));
  if (nearest.side !== undefined) edge = Math.min(edge, nearest.side ? v : radius * Math.sin(angle));
  for (const pane of PANES) {
    const apart = Math.sqrt((pane.x - nearest.x) ** 2 + (pane.y - nearest.y) ** 2);
    if (apart > 0) edge = Math.min(edge, (squared(pane) - squared(nearest)) / (2 * apart));
  }
  return { color: nearest.color, edge };
}

/** RGBA texels. Alpha is full for glass and zero for the bars between the panes. `size` must be even. */
export function paintRoseWindow(size: number): Uint8Array {
  const texels = new Uint8Array(size * size * 4);
  const last = size - 1;
  for (let row = 0; row < size / 2; row++) {
    for (let column = 0; column <= row; column++) {
      const { color, edge } = paneAt((2 * column) / last - 1, (2 * row) / last - 1);
      const glass = Math.min(Math.max(((edge - 0.014) * size) / 3 + 0.5, 0), 1);
      const glow = 0.6 + 0.45 * Math.sqrt(Math.min(Math.max(edge, 0) / 0.1, 1));
      const mixed = color.map(
        (value, at) => Math.min(value * glow, 255) * glass + (BRASS[at] ?? 0) * (1 - glass),
      );
      const texel = [...mixed, glass * 255];
      // An eighth of the square is enough: the rest is its reflections.
      for (const x of [column, last - column]) {
        for (const y of [row, last - row]) {
          texels.set(texel, (y * size + x) * 4);
          texels.set(texel, (x * size + y) * 4);
        }
      }
    }
  }
  return texels;
}
