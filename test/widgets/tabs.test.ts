import { Tabs } from "mullion";
import { expect, test } from "vitest";
import { TestClient } from "../support/client.js";
import { startUI } from "../support/ui.js";
import { barOf } from "./bar.js";

const [red, green] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
];

async function start() {
  const ui = await startUI();
  const open = async () => new Tabs(await ui.createWindow({ width: 500, height: 120 }));
  const [tabs, other] = [await open(), await open()];
  const client = await TestClient.connect(ui);
  const add = async (title, color) => {
    const tab = tabs.add(title);
    client.draw(await client.surfaceIn(tab.view), client.buffer(8, 8, color));
    await client.roundtrip();
    return tab;
  };
  const shown = async ({ window }) => (await window.screenshot()).pixel(2, 40);
  return { tabs, other, shown, first: await add("One", 0xffff0000), second: await add("Two", 0xff00ff00) };
}

test("a click selects a tab, and its button closes it", async () => {
  const { tabs, first, second, shown } = await start();
  expect([tabs.selected, await shown(tabs)]).toEqual([first, red]);
  const before = await barOf(tabs).screenshot();
  await barOf(tabs).mouse.click(250, 19);
  expect([tabs.selected, first.view.visible, await shown(tabs)]).toEqual([second, false, green]);
  expect((await barOf(tabs).screenshot()).pixel(300, 19)).toEqual(before.pixel(110, 19));
  await barOf(tabs).mouse.click(370, 19);
  expect([tabs.all, second.view.closed, await shown(tabs)]).toEqual([[first], true, red]);
});

test("a tab that is dragged off the bar can move to another window with its content", async () => {
  const { tabs, other, first, second, shown } = await start();
  tabs.on("detach", (tab) => tab.moveTo(other));
  const { mouse } = barOf(tabs);
  await mouse.move(50, 19);
  await mouse.down();
  await mouse.move(50, 100);
  await mouse.up();
  expect([tabs.all, other.all]).toEqual([[second], [first]]);
  expect([await shown(tabs), await shown(other)]).toEqual([green, red]);
  other.window.resize(300, 200);
  expect(first.view.bounds).toEqual({ x: 0, y: 38, width: 300, height: 162 });
});
