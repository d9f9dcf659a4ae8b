// A scene of views and surfaces that fast-check changes at random.
import fc from "fast-check";
import { intersect, type Rect } from "../../../src/geometry.js";
import { PIXEL_FORMAT_NAMES } from "../../../src/pixel-format.js";
import type { Frame, Layer, Transform } from "../../../src/ui-process/buffers/frame.js";
import { type Color, draw, noise, rect, shmBuffer, solid } from "./frames.js";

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

class Surface {
  readonly history: Rect[][] = [];
  damageSince(serial: number) {
    return this.history.length - serial > 3 ? undefined : this.history.slice(serial).flat();
  }
}

type Shown = Omit<Layer, "serial" | "owner"> & { owner: Surface };
const EVERYWHERE = rect(-100, -100, 1000, 1000);

export class RandomScene {
  #views: { clip: Rect; opacity: number; layers: Shown[] }[] = [];
  #seed = 0;

  frame(width: number, height: number, background: Color): Frame {
    const groups = this.#views.map((view) => ({
      ...view,
      key: view,
      layers: view.layers.map((shown) => ({ ...shown, serial: shown.owner.history.length })),
    }));
    return { width, height, background, groups };
  }

  apply(change: Change) {
    const views = this.#views;
    const view = views[change.view % views.length];
    if (change.kind === "add") return this.#add(change, change.alone ? undefined : view);
    const index = change.surface % view?.layers.length;
    const shown = view?.layers[index];
    if (!shown) return;
    const { buffer, target } = shown;
    const update = (fields: Partial<Shown>) => view.layers.splice(index, 1, { ...shown, ...fields });
    switch (change.kind) {
      case "draw": {
        if (buffer.pixels.kind === "solid") return;
        const whole = rect(0, 0, buffer.width, buffer.height);
        const areas = change.areas.map(({ x, y, width, height }) =>
          rect(x % whole.width, y % whole.height, 1 + (width % 9), 1 + (height % 9)),
        );
        for (const part of areas.flatMap((part) => intersect(part, whole) ?? []))
          draw(buffer, part, noise(this.#seed++));
        return shown.owner.history.push(areas);
      }
      case "move":
        return update({ target: { ...target, x: change.area.x, y: change.area.y } });
      case "stretch":
        return update({ target: change.area });
      case "crop": {
        const [left, top, right, bottom] = change.fractions.map((part) => part / 16);
        const { width, height } = buffer;
        return update({
          source: rect(left * width, top * height, (1 - left - right) * width, (1 - top - bottom) * height),
        });
      }
      case "turn":
        return update({ transform: change.transform as Transform });
      case "promise":
        return update({ opaque: change.whole ? [EVERYWHERE] : change.areas });
      case "fade":
        return Object.assign(view, { opacity: change.opacity });
      case "clip":
        return Object.assign(view, { clip: change.area });
      case "raise view":
        return views.push(...views.splice(views.indexOf(view), 1));
      case "lower surface":
        return view.layers.unshift(...view.layers.splice(index, 1));
      case "mirror":
        return views.push({ clip: EVERYWHERE, opacity: 1, layers: [{ ...shown, target: change.area }] });
      case "remove":
        return view.layers.splice(index, 1);
    }
  }

  #add({ area, format }: { area: Rect; format: number }, view: { layers: Shown[] } | undefined) {
    const name = PIXEL_FORMAT_NAMES[format];
    const colorAt = noise(this.#seed++);
    const buffer = name ? shmBuffer(area.width, area.height, name, colorAt) : solid(colorAt(0, 0));
    const source = rect(0, 0, buffer.width, buffer.height);
    const shown = { owner: new Surface(), buffer, source, transform: 0, target: area, opaque: [] } as const;
    if (view) view.layers.push(shown);
    else this.#views.push({ clip: EVERYWHERE, opacity: 1, layers: [shown] });
  }
}
