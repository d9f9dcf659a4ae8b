// A scene of views and surfaces that fast-check changes at random.
import fc from "fast-check";
import { intersect, type Rect } from "../../../src/geometry.js";
import { PIXEL_FORMAT_NAMES } from "../../../src/pixel-format.js";
import type { GroupNode } from "../../../src/ui-process/graph/nodes.js";
import { draw, group, layer, noise, rect, shmBuffer, solid } from "./frames.js";

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const area = fc.record({
  x: between(-6, 40),
  y: between(-6, 30),
  width: between(1, 40),
  height: between(1, 30),
});
const change = <Kind extends string, Fields extends Record<string, fc.Arbitrary<unknown>>>(
  weight: number,
  kind: Kind,
  fields: Fields,
) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), view: fc.nat(99), surface: fc.nat(99), ...fields }),
});

export const anyChange = fc.oneof(
  change(4, "add", { area, format: between(0, 4), alone: fc.boolean() }),
  change(10, "draw", { areas: fc.array(area, { maxLength: 3 }) }),
  change(2, "move", { area }),
  change(1, "stretch", { area }),
  change(1, "crop", { fractions: fc.array(between(0, 7), { minLength: 4, maxLength: 4 }) }),
  change(1, "turn", { transform: between(0, 7) }),
  change(1, "promise", { areas: fc.array(area, { maxLength: 10 }), whole: fc.boolean() }),
  change(1, "fade", { opacity: fc.constantFrom(0, 0.3, 0.8, 1, 1) }),
  change(1, "clip", { area }),
  change(1, "raise view", {}),
  change(1, "lower surface", {}),
  change(1, "mirror", { area }),
  change(1, "remove", {}),
);
type Change = typeof anyChange extends fc.Arbitrary<infer Value> ? Value : never;

const EVERYWHERE = rect(-100, -100, 1000, 1000);

export class RandomScene {
  #seed = 0;

  constructor(private readonly root: GroupNode) {}

  apply(change: Change) {
    const { root } = this;
    const view = root.children[change.view % root.children.length];
    if (change.kind === "add") return this.#add(change, change.alone ? undefined : view);
    const shown = view?.inner.children[change.surface % view.inner.children.length];
    if (!shown) return;
    const { buffer } = shown.picture;
    const others = view.inner.children.filter((other) => other !== shown);
    switch (change.kind) {
      case "draw": {
        if (buffer.pixels.kind === "solid") return;
        const { bounds } = buffer;
        const areas = change.areas.map(({ x, y, width, height }) =>
          rect(x % bounds.width, y % bounds.height, 1 + (width % 9), 1 + (height % 9)),
        );
        for (const part of areas.flatMap((part) => intersect(part, bounds) ?? []))
          draw(buffer, part, noise(this.#seed++));
        return shown.picture.show(buffer, areas);
      }
      case "move":
        return shown.set({ target: { ...shown.settings.target, x: change.area.x, y: change.area.y } });
      case "stretch":
        return shown.set({ target: change.area });
      case "crop": {
        const [left, top, right, bottom] = change.fractions.map((part) => part / 16);
        const { width, height } = buffer;
        return shown.set({
          source: rect(left * width, top * height, (1 - left - right) * width, (1 - top - bottom) * height),
        });
      }
      case "turn":
        return shown.set({ transform: change.transform });
      case "promise":
        return shown.set({ opaque: change.whole ? [EVERYWHERE] : change.areas });
      case "fade":
        return view.set({ opacity: change.opacity });
      case "clip":
        return view.set({ clip: change.area });
      case "raise view":
        return Object.assign(root, { children: [...root.children.filter((other) => other !== view), view] });
      case "lower surface":
        return Object.assign(view.inner, { children: [shown, ...others] });
      case "mirror":
        return this.#addView(layer(shown, { target: change.area }));
      case "remove":
        return Object.assign(view.inner, { children: others });
    }
  }

  #add({ area, format }: { area: Rect; format: number }, view) {
    const name = PIXEL_FORMAT_NAMES[format];
    const colorAt = noise(this.#seed++);
    const buffer = name ? shmBuffer(area.width, area.height, name, colorAt) : solid(colorAt(0, 0));
    const shown = layer(buffer, { target: area });
    if (view) view.inner.children = [...view.inner.children, shown];
    else this.#addView(shown);
  }

  #addView(shown) {
    this.root.children = [...this.root.children, group([shown], { clip: EVERYWHERE })];
  }
}
