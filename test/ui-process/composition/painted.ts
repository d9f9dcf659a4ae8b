import { TestClient } from "../../support/client.js";

export const [RED, GREEN, BLUE, WHITE, BLACK] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 255, 255],
  [0, 0, 0, 255],
];

const word = ([red, green, blue, alpha]) => ((alpha << 24) | (red << 16) | (green << 8) | blue) >>> 0;

/** A new view that a client has filled with a colour, or with what a function of x and y gives. */
export async function paintedView(window, options, fill) {
  const view = window.createView(options);
  const client = await TestClient.connect(window.ui);
  const surface = await client.surfaceIn(view);
  const colorAt = typeof fill === "function" ? (x, y) => word(fill(x, y)) : word(fill);
  client.draw(surface, client.buffer(view.bounds.width, view.bounds.height, colorAt));
  await client.roundtrip();
  return view;
}

/** Red and green above blue and white. */
export const quarters = (width, height) => (x, y) =>
  [RED, GREEN, BLUE, WHITE][Number(x >= width / 2) + 2 * Number(y >= height / 2)];

export async function pixelsOf(window, ...points) {
  const image = await window.screenshot();
  return points.map(([x, y]) => image.pixel(x, y));
}
