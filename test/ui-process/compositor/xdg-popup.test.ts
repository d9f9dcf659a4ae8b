import { expect, test } from "vitest";
import { WlSeat } from "../../../src/wayland/generated/client.js";
import { startShell } from "../../support/shell-client.js";

const [RED, GREEN] = [0xffff0000, 0xff00ff00];
const isPopupAt = async (view, x, y) => (await view.screenshot()).pixel(x, y)[1] === 255;

test("a popup stays in the view even if it allows no adjustment", async () => {
  const { view, client } = await startShell();
  const menu = await client.popup(await client.window(RED), client.positioner(190, 95)).commit();
  expect(menu.last()).toMatchObject({ x: 160, y: 70, width: 40, height: 30 });
  await menu.draw(GREEN);
  expect([await isPopupAt(view, 160, 70), await isPopupAt(view, 159, 70)]).toEqual([true, false]);
  view.setBounds({ width: 100 });
  expect([await isPopupAt(view, 60, 70), await isPopupAt(view, 59, 70)]).toEqual([true, false]);
});

test("a reposition takes effect when it is answered", async () => {
  const { view, client } = await startShell();
  const menu = await client.popup(await client.window(RED)).commit();
  await menu.draw(GREEN);
  menu.role.reposition(client.positioner(100, 50), 7);
  await menu.commit();
  expect(menu.token).toBe(7);
  expect([await isPopupAt(view, 10, 10), await isPopupAt(view, 100, 50)]).toEqual([true, false]);
  await menu.draw(GREEN);
  expect([await isPopupAt(view, 10, 10), await isPopupAt(view, 100, 50)]).toEqual([false, true]);
});

test("only a reactive popup is configured again when the view shrinks", async () => {
  const { view, client } = await startShell();
  const window = await client.window(RED);
  const positioner = client.positioner(150, 0);
  const plain = await client.popup(window, positioner).commit();
  positioner.setReactive();
  const reactive = await client.popup(window, positioner).commit();
  view.setBounds({ width: 100 });
  await client.roundtrip();
  expect([plain.last().x, reactive.last().x]).toEqual([150, 60]);
});

async function openMenus() {
  const { view, client } = await startShell({ layout: "floating" });
  const window = await client.window(RED, { width: 100, height: 50 });
  const seat = client.bind(WlSeat);
  const seen = {};
  seat.getPointer().listen({ button: (serial) => (seen.serial = serial) });
  seat.getKeyboard().listen({ enter: (_, surface) => (seen.focus = surface) });
  await client.roundtrip();
  await view.mouse.click(55, 30);
  await client.roundtrip();
  const open = async (parent, serial = seen.serial) => {
    const menu = client.popup(parent);
    menu.role.grab(seat, serial);
    await menu.commit();
    if (!menu.done) await menu.draw(GREEN);
    await client.roundtrip();
    return menu;
  };
  const menu = await open(window);
  return { view, client, window, seen, open, menu, submenu: await open(menu) };
}

test("the topmost menu has the keyboard, and hands it back", async () => {
  const { client, seen, menu, submenu } = await openMenus();
  expect(seen.focus === submenu.surface).toBe(true);
  submenu.role.destroy();
  await expect.poll(() => seen.focus === menu.surface).toBe(true);
  expect(await client.error()).toBeUndefined();
});

test("a click outside dismisses the menus, innermost first", async () => {
  const { view, client, window, seen, open, menu, submenu } = await openMenus();
  await view.mouse.click(1, 1);
  await expect.poll(() => seen.focus === window.surface).toBe(true);
  expect(client.dismissed.map((each) => [menu, submenu].indexOf(each))).toEqual([1, 0]);
  expect(await isPopupAt(view, 65, 40)).toBe(false);
  expect((await open(submenu)).done).toBe(true);
});

test("a grab with no user action behind it is denied", async () => {
  const { window, open, menu } = await openMenus();
  expect((await open(window, 0xfffffff)).done).toBe(true);
  expect(menu.done).toBeUndefined();
});

test("a second submenu of one menu is an error", async () => {
  const { open, menu } = await openMenus();
  await expect(open(menu)).rejects.toMatchObject({ interface: "xdg_wm_base", code: 2 });
});
