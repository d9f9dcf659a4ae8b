import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { coreOf } from "../support/cores.js";
import { boundsOf, find, seen, startProgram } from "./looking.js";

const [MENU, BORDER, ENABLED_ITEM, SELECTED_TEXT, SELECTED_ROW] = [
  0xff00ff, 0xffff00, 0x00ffff, 0x00ff00, 0xff8000,
];

/** Gives the parts that the tests look for colours of their own. */
const STYLE = `
  * { transition: none; border-radius: 0; }
  menu, popover contents { background: #ff00ff; padding: 6px; border: 2px solid #ffff00; }
  menuitem:not(:disabled), modelbutton:not(:disabled) { background: #00ffff; }
  textview selection { background-color: #00ff00; }
  treeview:selected, row:selected { background: #ff8000; }
`;

describe.each([3, 4])("GTK %i", (version) => {
  function prepare(home) {
    const folder = join(home, `gtk-${version}.0`);
    mkdirSync(folder);
    writeFileSync(join(folder, "gtk.css"), STYLE);
    writeFileSync(join(folder, "settings.ini"), "[Settings]\ngtk-enable-animations=false\n");
  }
  const startDemo = (options) => startProgram(`gtk${version}-demo`, [], { prepare, ...options });

  test("fills the view, follows its size, and takes clicks and keys", async () => {
    const { window, view, app } = await startDemo();
    const corners = (image) => [image.pixel(0, 0)[3], image.pixel(image.width - 1, image.height - 1)[3]];
    await seen(view, corners).toEqual([255, 255]);
    window.resize(700, 500);
    await expect.poll(() => app.windows[0].bounds).toEqual({ x: 0, y: 0, width: 700, height: 500 });
    await seen(view, corners).toEqual([255, 255]);

    const first = await find(view, SELECTED_ROW);
    await view.mouse.click(150, first.y + first.height * 1.5);
    await seen(view, (image) => boundsOf(image, SELECTED_ROW)?.y).toBeGreaterThan(first.y);
    await view.keyboard.press("ArrowUp");
    await seen(view, (image) => boundsOf(image, SELECTED_ROW)?.y).toBe(first.y);

    app.closeWindows();
    expect(await app.exited).toEqual({ code: 0, signal: null });
  });

  test("a menu at the view's edge is all there, and can be clicked", async () => {
    const { view } = await startDemo();
    await find(view, SELECTED_ROW);
    await view.mouse.click(610, 380, { button: "right" });
    // Its border shows on all four sides.
    await seen(view, (image) => {
      const [inner, outer] = [boundsOf(image, MENU), boundsOf(image, BORDER)];
      return inner && outer && [outer.width - inner.width, outer.height - inner.height];
    }).toEqual([4, 4]);
    // In text that cannot be edited, the one item that is enabled is Select All.
    const item = await find(view, ENABLED_ITEM);
    await view.mouse.move(item.x + item.width / 2, item.y + item.height / 2, { steps: 5 });
    await view.mouse.down();
    await view.mouse.up();
    await find(view, SELECTED_TEXT);
    await seen(view, (image) => boundsOf(image, MENU)).toBeUndefined();
  });

  test("draws at twice the size at scale 2", async () => {
    const { window, view } = await startDemo();
    const row = await find(view, SELECTED_ROW);
    window.scale = 2;
    await expect.poll(() => coreOf(view).nodes.mapped[0].layout.settings.scale).toBe(2);
    await seen(view, (image) => boundsOf(image, SELECTED_ROW)?.y).toBe(row.y * 2);
  });
});
