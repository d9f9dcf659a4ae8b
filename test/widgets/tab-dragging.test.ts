import { Tabs } from "mullion";
import { expect, onTestFinished, test } from "vitest";
import { startSway } from "../support/sway.js";
import { startUI } from "../support/ui.js";
import { startXvfb } from "../support/xvfb.js";
import { barOf } from "./bar.js";

const titlesOf = (...sets) => sets.map((tabs) => tabs.all.map(({ title }) => title).join(""));
const labelsIn = ({ window }) => window.views.filter(({ name }) => name === "label");

async function start(options) {
  const ui = await startUI(options);
  const open = async (x, titles) => {
    const tabs = new Tabs(await ui.createWindow({ x, y: 0, width: 400, height: 200 }));
    for (const title of titles) tabs.add(title);
    tabs.on("detach", () => tabs.add("!"));
    return tabs;
  };
  return [await open(0, "abc"), await open(400, "xy")];
}

test("a tab is reordered along its bar, and its image follows the pointer to another window", async () => {
  const [left, right] = await start();
  const { mouse } = barOf(left);
  await mouse.move(20, 19);
  await mouse.down();
  await mouse.move(200, 19);
  expect([titlesOf(left), labelsIn(left)[0].bounds.x]).toEqual([["bac"], 185]);
  await mouse.move(650, 19);
  expect([labelsIn(left), labelsIn(right)[0].bounds.x]).toEqual([[], 235]);
  await mouse.up();
  expect([titlesOf(left, right), right.selected.title, labelsIn(right)]).toEqual([["bc", "xay"], "a", []]);
});

test("a tab that is closed on its way leaves no image", async () => {
  const [left, right] = await start();
  const { mouse } = barOf(left);
  await mouse.move(20, 19);
  await mouse.down();
  await mouse.move(450, 19);
  await left.selected.close();
  await mouse.up();
  expect([titlesOf(left, right), labelsIn(right)]).toEqual([["bc", "xy"], []]);
});

test.for(["x11", "wayland"])(
  "on %s a tab that is dropped on another window's bar moves there",
  async (host) => {
    const xvfb = await startXvfb({ width: 800, height: 200 });
    const sway = host === "wayland" ? await startSway({ width: 800, height: 200, inside: xvfb }) : undefined;
    onTestFinished(async () => {
      await sway?.stop();
      await xvfb.stop();
    });
    const [left, right] = await start({ host, env: (sway ?? xvfb).env });
    await expect.poll(async () => (await xvfb.screenshot()).pixel(402, 2)).toEqual([0x12, 0x15, 0x2b]);
    const hover = (x) => xvfb.run("xdotool", "mousemove", x, 19, "mousemove", x + 1, 19);
    await expect.poll(() => hover(20).then(() => barOf(left).hovered && left.window.width)).toBe(400);
    await xvfb.run("xdotool", ..."mousedown 1 mousemove 60 19 mousemove 420 19 mouseup 1".split(" "));
    await expect.poll(() => titlesOf(left, right)).toEqual(["bc", "axy"]);
  },
);
