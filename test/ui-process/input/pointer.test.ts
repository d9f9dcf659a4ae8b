import { describe, expect, test } from "vitest";
import { WlSubcompositor } from "../../../src/wayland/generated/client.js";
import { coreOf, inputOf } from "../../support/cores.js";
import { startView } from "../../support/ui.js";
import { entered, LEFT, probe } from "./seat-probe.js";

/** Two views side by side, each 50x50 with a client of its own. */
async function twoViews() {
  const { ui, window, view: left } = await startView({ width: 100, height: 50 });
  const right = window.createView();
  const [a, b] = [await probe(left), await probe(right)];
  await Promise.all([a.events(), b.events()]);
  return { ui, window, left, right, a, b };
}

const pointerOnly = (events) => events.filter((event) => !/^(focus|blur)/.test(event));

function addSubsurface({ client, surface }, x, y) {
  const child = Object.assign(client.compositor.createSurface(), { label: "child" });
  const role = client.bind(WlSubcompositor).getSubsurface(child, surface);
  role.setPosition(x, y);
  client.draw(child, client.buffer(10, 10, 0xff00ff00));
  surface.commit();
  return { child, role };
}

describe("the pointer", () => {
  test("goes to the view under it, in that view's coordinates", async () => {
    const { window, a, b } = await twoViews();
    inputOf(window).pointerMotion(10, 20);
    inputOf(window).pointerMotion(11.5, 20);
    inputOf(window).pointerMotion(60, 5);
    inputOf(window).pointerLeave();
    expect(await a.events()).toEqual([...entered("main", 10, 20), "motion 11.5 20", "leave main"]);
    expect(await b.events()).toEqual([...entered("main", 10, 5), "leave main"]);
  });

  test("stays with the surface that it was pressed on", async () => {
    const { left, a, b } = await twoViews();
    await left.mouse.drag(10, 10, 70, 10, { steps: 2 });
    expect(await a.events()).toEqual([
      ...entered("main", 10, 10),
      "focus main",
      "press 0",
      "motion 40 10",
      "motion 70 10",
      "release 0",
      "leave main",
    ]);
    expect(await b.events()).toEqual(["blur", "enter main 20 10"]);
  });

  test("follows surfaces that map, move and die under it while it is still", async () => {
    const { left, right, a } = await twoViews();
    await left.mouse.move(15, 15);
    await a.events();
    const { child, role } = addSubsurface(a, 10, 10);
    expect(await a.events()).toEqual(["leave main", "enter child 5 5"]);
    role.setPosition(12, 12);
    a.surface.commit();
    expect(await a.events()).toEqual(["motion 3 3"]);
    child.destroy();
    expect(await a.events()).toEqual(["enter main 15 15"]);
    right.setBounds({ x: 55 });
    left.setBounds({ x: 5 });
    expect(await a.events()).toEqual(["motion 10 15"]);
    left.visible = false;
    expect(await a.events()).toContain("leave main");
  });

  test("passes through what an input region leaves out", async () => {
    const { left, a } = await twoViews();
    const { child } = addSubsurface(a, 10, 10);
    const region = a.client.compositor.createRegion();
    region.add(0, 0, 5, 10);
    child.setInputRegion(region);
    child.commit();
    a.surface.commit();
    await a.events();
    await left.mouse.move(14, 12);
    await left.mouse.move(15, 12);
    expect(await a.events()).toEqual([...entered("child", 4, 2), "leave child", ...entered("main", 15, 12)]);
  });

  test("is stopped by a view or a mirror above, unless that is transparent to input", async () => {
    const { window, left, right, a, b } = await twoViews();
    const cover = window.createView({ x: 0, y: 0, width: 50, height: 50 });
    cover.mirror(right);
    await left.mouse.click(5, 5);
    expect([await a.events(), await b.events()]).toEqual([[], []]);
    cover.inputTransparent = true;
    await left.mouse.click(5, 5);
    expect(pointerOnly(await a.events())).toEqual([...entered("main", 5, 5), "press 0", "release 0"]);
  });

  test("releases its buttons when the host takes it away", async () => {
    const { window, a } = await twoViews();
    inputOf(window).pointerMotion(1, 1);
    inputOf(window).pointerButton(LEFT, true);
    inputOf(window).pointerLeave();
    expect(pointerOnly(await a.events())).toEqual([
      ...entered("main", 1, 1),
      "press 0",
      "release 0",
      "leave main",
    ]);
  });

  test("is not left pressed by a view that closes", async () => {
    const { left, right, b } = await twoViews();
    await left.mouse.down();
    await left.close();
    await b.events();
    await right.mouse.click(1, 1);
    expect(await b.events()).toEqual(["motion 1 1", "press 0", "release 0"]);
  });

  test("is pressed where the user sees it, wherever an injection left it", async () => {
    const { window, left, b } = await twoViews();
    inputOf(window).pointerMotion(60, 5);
    await left.mouse.move(1, 1);
    await b.events();
    inputOf(window).pointerButton(LEFT, true);
    expect(await b.events()).toEqual([...entered("main", 10, 5), "press 0"]);
  });

  test("scrolls in the words of each version", async () => {
    const { window, view } = await startView();
    const modern = await probe(view);
    await view.mouse.move(1, 1);
    await modern.events();
    await view.mouse.wheel(-60, 120);
    inputOf(window).pointerScroll({ x: 0, y: 3, x120: 0, y120: 0, source: "finger" });
    inputOf(window).pointerScroll({ x: 0, y: 0, x120: 0, y120: 0, source: "finger" });
    expect(await modern.events()).toEqual([
      ...["source 0", "value120 0 120", "axis 0 15", "value120 1 -60", "axis 1 -7.5"],
      ...["source 1", "axis 0 3", "source 1", "stop 0", "stop 1"],
    ]);
    const old = await probe(view, { version: 5 });
    await view.mouse.move(2, 2);
    await old.events();
    await view.mouse.wheel(0, 80);
    await view.mouse.wheel(0, 80);
    expect(await old.events()).toEqual(["source 0", "axis 0 10", "source 0", "discrete 0 1", "axis 0 10"]);
  });
});

describe("a finger", () => {
  test("stays with its surface, and each has its own", async () => {
    const { left, right, a, b } = await twoViews();
    await left.touch.down(1, 2);
    await right.touch.down(3, 4);
    await left.touch.move(70, 2);
    await left.touch.up();
    await right.touch.up();
    expect(pointerOnly(await a.events())).toEqual(["touch 0 main 1 2", "slide 0 70 2", "lift 0"]);
    expect(pointerOnly(await b.events())).toEqual(["touch 1 main 3 4", "lift 1"]);
  });

  test("is lifted from a surface that is destroyed, and cancelled in a view that is hidden", async () => {
    const { left, a } = await twoViews();
    const { child } = addSubsurface(a, 0, 0);
    await a.events();
    await left.touch.down(1, 1);
    await left.touch.down(20, 20, { finger: 1 });
    await a.events();
    child.destroy();
    expect(await a.events()).toEqual(["lift 0"]);
    left.visible = false;
    await left.touch.up({ finger: 1 });
    expect(pointerOnly(await a.events())).toEqual(["cancel"]);
  });
});

describe("grabs", () => {
  test("a popup's keeps input from other clients, and ends with a press outside", async () => {
    const { ui, left, right, a, b } = await twoViews();
    await left.mouse.click(1, 1);
    await b.events();
    const { seat } = coreOf(ui).input;
    expect(seat.isUserAction(a.client.peer, a.serials.press)).toBe(true);
    expect(seat.isUserAction(b.client.peer, a.serials.press)).toBe(false);
    let dismissed = 0;
    seat.popupGrab.start(a.client.peer, () => dismissed++);
    await left.mouse.click(2, 2);
    await right.mouse.move(1, 1);
    expect([dismissed, await b.events()]).toEqual([0, []]);
    await right.mouse.click(1, 1);
    expect([dismissed, await b.events()]).toEqual([1, ["enter main 1 1"]]);
  });

  test("a gesture needs a button that is still down, and has the pointer until it is lifted", async () => {
    const { ui, left, a } = await twoViews();
    const seen = [];
    const gesture = { move: (offset) => seen.push(offset), end: (completed) => seen.push(completed) };
    await left.mouse.click(5, 5);
    expect(coreOf(ui).input.seat.startGesture(a.client.peer, a.serials.press, gesture)).toBe(false);
    await left.mouse.down();
    await a.events();
    expect(coreOf(ui).input.seat.startGesture(a.client.peer, a.serials.press, gesture)).toBe(true);
    await left.mouse.move(8, 4);
    await left.mouse.up();
    expect(seen).toEqual([{ x: 0, y: 0 }, { x: 3, y: -1 }, true]);
    expect(await a.events()).toEqual(["leave main", "enter main 8 4"]);
  });
});

describe("a view's own events", () => {
  test("report the mouse and fingers, even in a view that shows nothing", async () => {
    const { window, view } = await startView({ width: 100, height: 50 });
    const bar = window.createView({ x: 10, y: 10, width: 20, height: 20 });
    const seen = [];
    for (const type of ["pointerdown", "pointerup", "pointermove", "pointerleave"]) {
      bar.on(type, (e) =>
        seen.push([type, e.pointerType, e.x, e.y, e.button, e.buttons, e.shiftKey].join(" ")),
      );
    }
    await view.keyboard.down("Shift");
    await bar.mouse.drag(1, 2, 40, 2, { steps: 1, button: "right" });
    await view.keyboard.up("Shift");
    await bar.touch.tap(3, 4);
    expect(seen).toEqual([
      "pointermove mouse 1 2 -1 0 true",
      "pointerdown mouse 1 2 2 2 true",
      "pointermove mouse 40 2 -1 2 true",
      "pointerup mouse 40 2 2 0 true",
      "pointerleave mouse 40 2 -1 0 true",
      "pointerdown touch 3 4 0 1 false",
      "pointerup touch 3 4 0 0 false",
      "pointerleave touch 3 4 -1 0 false",
    ]);
  });

  test("may close the view that they come from", async () => {
    const { view } = await startView();
    await probe(view);
    view.on("pointerdown", () => view.close());
    await view.mouse.click(1, 1);
    expect(view.closed).toBe(true);
  });
});

test.each([
  [(view) => view.mouse.click(64, 0), "ERR_INVALID_ARGUMENT", /\(64, 0\) is outside view 1, which is 64x48/],
  [(view) => view.mouse.move(Number.NaN, 0), "ERR_INVALID_ARGUMENT", /x must be a number/],
  [
    (view) => view.mouse.click(1, 1, { button: "first" }),
    "ERR_INVALID_ARGUMENT",
    /button must be one of "left"/,
  ],
  [(view) => view.mouse.move(1, 1, { steps: 0 }), "ERR_INVALID_ARGUMENT", /steps must be/],
  [(view) => view.mouse.wheel(0), "ERR_INVALID_ARGUMENT", /deltaY must be/],
  [(view) => view.touch.up(), "ERR_INVALID_STATE", /Finger 0 is not down/],
  [(view) => view.touch.down(1, 1).then(() => view.touch.tap(1, 1)), "ERR_INVALID_STATE", /already down/],
  [(view) => Object.assign(view, { visible: false }).mouse.click(1, 1), "ERR_INVALID_STATE", /is hidden/],
  [(view) => view.close().then(() => view.mouse.up()), "ERR_CLOSED", /is closed/],
  [(view) => view.mouse.click(1, 1, { signal: AbortSignal.abort() }), "ERR_ABORTED", /to handle its input/],
])("refuses %s", async (call, code, message) => {
  const { view } = await startView();
  await expect(call(view)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});
