import fc from "fast-check";
import { expect, test } from "vitest";
import { changedArea } from "../src/changed-area.js";
import { containsPoint, enclose } from "../src/geometry.js";

const [width, height] = [37, 11];
const point = fc.record({ x: fc.nat(width - 1), y: fc.nat(height - 1) });
const pixel = ({ x, y }) => ({ x, y, width: 1, height: 1 });
const rect = fc.tuple(point, point).map(([a, b]) => enclose(pixel(a), pixel(b)));

test("it is the bounds of the changed pixels that lie in the areas", () => {
  const changes = fc.array(fc.tuple(point, fc.nat(3)), { maxLength: 6 });
  const property = fc.property(changes, fc.option(fc.array(rect), { nil: undefined }), (changed, areas) => {
    const [a, b] = [0, 1].map(() => ({ width, height, data: new Uint8Array(width * height * 4) }));
    for (const [{ x, y }, channel] of changed) b.data[(y * width + x) * 4 + channel] = 1;
    const inside = changed
      .map(([at]) => pixel(at))
      .filter(({ x, y }) => areas?.some((area) => containsPoint(area, x, y)) ?? true);
    expect(changedArea(a, b, areas)).toEqual(inside.length > 0 ? inside.reduce(enclose) : undefined);
  });
  fc.assert(property, { numRuns: 1000 });
});
