import { ClosedError, InvalidArgumentError } from "mullion";
import { expect, test } from "vitest";
import { startView } from "../../support/ui.js";

const names = ({ views }) => views.map(({ name }) => name).join("");

async function start() {
  const { ui, window, view } = await startView({ width: 120, height: 60 });
  await view.close();
  return { ui, window, views: [..."abcd"].map((name) => window.createView({ name })) };
}

test("a group takes its topmost view's place, and its views are stacked among themselves", async () => {
  const {
    window,
    views: [a, b, c, d],
  } = await start();
  const group = window.createGroup([c, a]);
  expect([names(window), names(group), a.group, b.group, window.groups]).toEqual([
    "bacd",
    "ac",
    group,
    undefined,
    [group],
  ]);
  a.raise();
  expect(names(window)).toBe("bcad");
  group.raise();
  a.lower();
  expect(names(window)).toBe("bdac");
  group.lower();
  group.add(d);
  expect(names(window)).toBe("acdb");
  group.remove(a, b);
  expect([names(window), names(group)]).toEqual(["cdab", "cd"]);
  group.close();
  expect([names(window), c.group, window.groups]).toEqual(["cdab", undefined, []]);
});

test("tiled views keep their tiles in a group, and share its bounds once it has some", async () => {
  const {
    window,
    views: [a, b, c],
  } = await start();
  const group = window.createGroup([a, b]);
  expect(b.bounds).toEqual({ x: 60, y: 0, width: 60, height: 30 });
  group.setBounds({ x: 10, width: 40 });
  expect([b.bounds, c.bounds]).toEqual([
    { x: 20, y: 0, width: 20, height: 60 },
    { x: 0, y: 0, width: 60, height: 60 },
  ]);
  expect(b.toWindow({ x: 1, y: 2 })).toEqual({ x: 31, y: 2 });
  group.setBounds(null);
  window.resize(200, 60);
  expect([group.bounds.width, b.bounds.x]).toEqual([200, 100]);
});

test("a view leaves its group when it closes, moves away or joins another", async () => {
  const {
    ui,
    window,
    views: [a, b, c, d],
  } = await start();
  const group = window.createGroup([a, b, c, d]);
  group.visible = false;
  await expect(b.mouse.click(1, 1)).rejects.toThrow(/hidden/);
  await a.close();
  b.moveTo(await ui.createWindow());
  await b.mouse.click(1, 1);
  const other = window.createGroup([c]);
  expect([names(group), names(other), b.group]).toEqual(["d", "c", undefined]);
  expect(() => group.add(b)).toThrow(InvalidArgumentError);
  expect(() => group.add(a)).toThrow(ClosedError);
  expect(() => window.createGroup(d)).toThrow(/an array/);
  await window.close();
  expect(() => group.raise()).toThrow(ClosedError);
});
