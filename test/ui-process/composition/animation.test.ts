import { once } from "node:events";
import { ClosedError } from "mullion";
import { expect, test } from "vitest";
import { SOLID } from "../../support/scenes.js";
import { startView } from "../../support/ui.js";
import { BLACK, paintedView, pixelsOf, RED } from "./painted.js";

const LINEAR = { duration: 1000, easing: "linear" };

async function start() {
  const { ui, window } = await startView({ clock: "manual", width: 100, height: 40 });
  const view = await paintedView(window, { x: 0, y: 0, width: 10, height: 10 }, RED);
  return { window, view, step: (frames) => ui.clock.step(frames) };
}

test("under the manual clock every property moves exactly, and arrives with the last step", async () => {
  const { window, view, step } = await start();
  await step(7);
  const target = {
    opacity: 0,
    transform: { x: 40, rotate: 720 },
    cornerRadius: 4,
    shadow: { blur: 8, color: "#ff0000c8" },
  };
  let outcome;
  void view
    .animate({ ...target, bounds: { y: 20, width: 30 } }, LINEAR)
    .then((arrived) => (outcome = arrived));
  expect(view.opacity).toBe(1);
  await step(30);
  expect(view).toMatchObject({
    bounds: { x: 0, y: 10, width: 20, height: 10 },
    opacity: expect.closeTo(0.5, 9),
    transform: { x: expect.closeTo(20, 9), rotate: expect.closeTo(360, 9) },
    cornerRadius: expect.closeTo(2, 9),
    shadow: { blur: expect.closeTo(4, 9), color: "#ff000064" },
  });
  expect(await pixelsOf(window, [25, 15], [5, 5])).toEqual([[expect.closeTo(127.5, -0.1), 0, 0, 255], BLACK]);
  await step(29);
  expect(outcome).toBeUndefined();
  await step(1);
  expect([outcome, view.bounds]).toEqual([true, { x: 0, y: 20, width: 30, height: 10 }]);
  expect(view).toMatchObject(target);
});

// The curves of CSS Easing Functions, at half of the time.
test.each([
  [undefined, 0.8024],
  ["ease-in", 0.3154],
  ["ease-out", 0.6846],
  ["ease-in-out", 0.5],
  ["cubic-bezier(0, 1, 1, 1)", 0.875],
  [(time) => time ** 2, 0.25],
])("easing %s", async (easing, part) => {
  const { view, step } = await start();
  void view.animate({ transform: { x: 1 } }, { duration: 200, delay: 100, easing });
  await step(6);
  expect(view.transform?.x ?? 0).toBeCloseTo(0);
  await step(6);
  expect(view.transform.x).toBeCloseTo(part, 3);
});

test("a new animation takes over from the present value, and leaves the other properties running", async () => {
  const { view, step } = await start();
  const first = view.animate({ transform: { x: 60 }, opacity: 0 }, LINEAR);
  await step(30);
  const second = view.animate({ transform: null }, LINEAR);
  await step(15);
  expect([view.transform.x, view.opacity]).toEqual([expect.closeTo(22.5, 9), expect.closeTo(0.25, 9)]);
  await step(45);
  expect([await first, await second, view.transform, view.opacity]).toEqual([false, true, null, 0]);
});

test("an assignment, a signal or closing ends an animation where it is", async () => {
  const { window, view, step } = await start();
  const group = window.createGroup([view]);
  const stop = new AbortController();
  const outcomes = [
    view.animate({ opacity: 0 }, LINEAR),
    view.animate({ bounds: { x: 60 } }, LINEAR),
    view.animate({ cornerRadius: 60 }, { ...LINEAR, signal: stop.signal }),
    group.animate({ transform: { y: 60 } }, LINEAR),
  ];
  await step(15);
  view.opacity = 1;
  view.setBounds({ y: 1 });
  stop.abort();
  await step(15);
  expect([view.opacity, view.bounds.x, view.cornerRadius, group.transform.y]).toEqual([
    1,
    15,
    expect.closeTo(15),
    expect.closeTo(30),
  ]);
  outcomes.push(view.animate({ opacity: 0 }));
  await window.close();
  expect(await Promise.all(outcomes)).toEqual(Array(5).fill(false));
  await expect(view.animate({})).rejects.toThrow(ClosedError);
});

test("an easing that overshoots keeps values in range, and one that fails rejects its own animation", async () => {
  const { view, step } = await start();
  void view.animate({ opacity: 0, bounds: { width: 1 } }, { easing: () => 3 });
  const failed = view.animate({ cornerRadius: 1 }, { easing: () => Number.NaN }).catch(String);
  await step(1);
  expect([view.opacity, view.bounds.width, await failed]).toEqual([
    0,
    1,
    expect.stringMatching(/easing.*NaN/),
  ]);
  expect([await view.animate({ opacity: 1 }, { duration: 0 }), view.opacity]).toEqual([true, 1]);
  await expect(view.animate({}, { easing: "bounce" })).rejects.toThrow(/easing must be "linear"/);
  await expect(view.animate({}, { duration: Number.NaN })).rejects.toThrow(/duration/);
  await expect(view.animate({ rotate: 3 })).rejects.toThrow(/any of bounds, opacity, transform/);
});

test("the display clock moves a view whose process is stopped, in whichever window it is", async () => {
  const { ui, window, view, faults } = await startView({ clock: "display" });
  const other = await ui.createWindow({ width: 64, height: 48 });
  faults.pause((await view.load(SOLID, { props: { color: RED } })).process);
  const flight = view.animate({ transform: { x: 1000 } }, { duration: 1e6, easing: "linear" });
  for (const shown of [window, other]) {
    view.moveTo(shown);
    for (let frame = 0; frame < 3; frame++) {
      const before = view.transform?.x ?? 0;
      await once(shown, "frame");
      await once(shown, "frame");
      expect(view.transform.x).toBeGreaterThan(before);
    }
  }
  expect([await view.animate({ transform: { x: 20 } }, { duration: 50 }), await flight]).toEqual([
    true,
    false,
  ]);
  expect(await pixelsOf(other, [19, 5], [20, 5])).toEqual([BLACK, RED]);
});
