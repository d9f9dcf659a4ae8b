import { Label, Overlay } from "mullion";
import { expect, test } from "vitest";
import { startView } from "../support/ui.js";

function countPixels(image, wanted) {
  let count = 0;
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) if (String(image.pixel(x, y)) === String(wanted)) count++;
  }
  return count;
}

test("a label draws its text on its background, and grows with the text", async () => {
  const { window } = await startView({ width: 300, height: 60 });
  const label = new Label(window, {
    text: "Hi",
    x: 5,
    y: 5,
    fontSize: 24,
    color: "red",
    background: "blue",
    padding: 4,
  });
  const before = await window.screenshot();
  const { width } = label.view.bounds;
  expect([before.pixel(4, 4), before.pixel(5, 5)]).toEqual([
    [0, 0, 0, 255],
    [0, 0, 255, 255],
  ]);
  expect(countPixels(before, [255, 0, 0, 255])).toBeGreaterThan(20);
  label.text = "Hi Hi Hi";
  expect(label.view.bounds.width).toBeGreaterThan(2 * width);
  expect(countPixels(await window.screenshot(), [255, 0, 0, 255])).toBeGreaterThan(
    2 * countPixels(before, [255, 0, 0, 255]),
  );
  label.text = "";
  expect(countPixels(await window.screenshot(), [255, 0, 0, 255])).toBe(0);
});

test("text is drawn anew at scale 2, and not stretched", async () => {
  const { window } = await startView({ width: 200, height: 100 });
  const small = new Label(window, { text: "Sharp", fontSize: 12, width: 100, height: 40 });
  const large = new Label(window, { text: "Sharp", fontSize: 24, width: 200, height: 80 });
  const expected = await large.view.screenshot();
  window.scale = 2;
  expect((await small.view.screenshot()).data).toEqual(expected.data);
});

test("an overlay keeps to its corner and above later views", async () => {
  const { window } = await startView({ width: 200, height: 100 });
  const overlay = new Overlay(window, {
    text: "status",
    corner: "bottom-right",
    margin: 0,
    radius: 0,
    background: "lime",
  });
  new Label(window, { text: "", width: 400, height: 400, background: "blue" }).view.raise();
  window.resize(300, 150);
  expect((await window.screenshot()).pixel(299, 149)).toEqual([0, 255, 0, 255]);
  await overlay.close();
  expect((await window.screenshot()).pixel(299, 149)).toEqual([0, 0, 255, 255]);
});

test("an overlay on a view goes where the view goes", async () => {
  const { ui, view } = await startView({ width: 200, height: 100 });
  const overlay = new Overlay(view, { text: "status", corner: "top-left" });
  view.setBounds({ x: 30, y: 20 });
  expect(overlay.view.bounds).toMatchObject({ x: 40, y: 30 });
  view.moveTo(await ui.createWindow());
  view.visible = false;
  expect([overlay.view.window, overlay.view.visible]).toEqual([view.window, false]);
  await view.close();
  expect(overlay.view.closed).toBe(true);
});

test.each(["top-left", "top-right"])(
  "an overlay at the %s is no wider than what it is over",
  async (corner) => {
    const { window } = await startView({ width: 200, height: 100 });
    const { view } = new Overlay(window, { text: "long ".repeat(20), corner });
    expect(view.bounds).toMatchObject({ x: 10, width: 180 });
    window.resize(300, 100);
    expect(view.bounds).toMatchObject({ x: 10, width: 280 });
  },
);
