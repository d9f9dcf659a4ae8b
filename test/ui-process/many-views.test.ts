// With many views, a window lays them out later than it is asked to. Nobody may be able to tell.
import fc from "fast-check";
import { expect, test } from "vitest";
import { tile } from "../../src/geometry.js";
import { RED, SOLID, sharedStage } from "../support/scenes.js";

const stage = sharedStage();
const SIZE = { width: 240, height: 120 };

test("bounds and order are right whenever they are read", async () => {
  const action = fc.constantFrom("create", "close", "raise", "lower", "pin", "tile", "read", "list");
  const run = async (steps) => {
    const window = await stage.ui.createWindow(SIZE);
    const arrivals = Array.from({ length: 30 }, () => window.createView());
    let order = [...arrivals];
    const pinned = new Set();
    for (const [what, pick] of steps) {
      const view = what === "create" ? window.createView() : arrivals[pick % arrivals.length];
      const others = order.filter((other) => other !== view);
      if (what === "create") arrivals.push(view);
      if (what === "close") arrivals.splice(arrivals.indexOf(view), 1)[0].close();
      if (what === "raise" || what === "lower") view[what]();
      if (what === "pin" || what === "tile") {
        view.setBounds(what === "pin" ? { x: 1, y: 1, width: 5, height: 5 } : null);
        pinned[what === "pin" ? "add" : "delete"](view);
      }
      const top = [...others, view];
      order = { create: top, raise: top, lower: [view, ...others], close: others }[what] ?? order;
      const tiled = arrivals.filter((each) => !pinned.has(each));
      if (what === "list") expect(window.views.map(({ id }) => id)).toEqual(order.map(({ id }) => id));
      if ((what === "read" || what === "create") && !pinned.has(view))
        expect(view.bounds).toEqual(tile(SIZE, tiled.length)[tiled.indexOf(view)]);
    }
    await window.close();
  };
  const steps = fc.array(fc.tuple(action, fc.nat()), { minLength: 10, maxLength: 25 });
  await fc.assert(fc.asyncProperty(steps, run), { seed: 1, numRuns: 60 });
});

test("a page, a screenshot and a listener all meet the new tiles", async () => {
  const { window, view, load } = await stage.open(SIZE);
  const crowd = Array.from({ length: 35 }, () => window.createView());
  const page = await load(SOLID);
  const last = crowd.at(-1);
  const heard = new Promise((resolve) => last.once("layout", resolve));
  last.mirror(view);
  for (const each of crowd.splice(0, 11)) each.close();
  expect((await page.call("sizes")).at(-1)).toEqual([48, 24]);
  await heard;
  for (const each of crowd.splice(0, 5)) each.close();
  expect((await window.screenshot()).pixel(195, 92)).toEqual(RED);
});
