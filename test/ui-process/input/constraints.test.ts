import { expect, test, vi } from "vitest";
import {
  ZwpPointerConstraintsV1,
  ZwpRelativePointerManagerV1,
} from "../../../src/wayland/generated/client.js";
import { coreOf, inputOf } from "../../support/cores.js";
import { startView } from "../../support/ui.js";
import { probe } from "./seat-probe.js";

const [ONESHOT, PERSISTENT] = [1, 2];

async function constrained(request, lifetime, rect?) {
  const started = await startView({ width: 100, height: 50 });
  const seat = await probe(started.view);
  const { client, surface, pointer, log } = seat;
  await started.view.mouse.move(10, 10);
  await seat.events();
  const region = rect ? client.compositor.createRegion() : null;
  region?.add(...rect);
  const factory = client.bind(ZwpPointerConstraintsV1);
  const [on, off] = [() => log("on"), () => log("off")];
  const constraint = factory[request](surface, pointer, region, lifetime);
  constraint.listen({ locked: on, confined: on, unlocked: off, unconfined: off });
  client
    .bind(ZwpRelativePointerManagerV1)
    .getRelativePointer(pointer)
    .listen({ relativeMotion: (_high, _low, x, y) => log("by", x, y) });
  return { ...started, seat, factory, constraint };
}

test("a locked pointer reports only how it moves, and comes free at the client's hint", async () => {
  const { window, view, seat, constraint } = await constrained("lockPointer", ONESHOT);
  const lockHost = vi.spyOn(coreOf(window).hostWindow, "lockPointer");
  expect(await seat.events()).toEqual(["on"]);
  await view.mouse.move(15, 8);
  inputOf(window).pointerRelativeMotion(500, 0);
  expect(await seat.events()).toEqual(["by 5 -2", "by 500 0"]);
  constraint.setCursorPositionHint(30, 30);
  seat.surface.commit();
  constraint.destroy();
  await seat.events();
  inputOf(window).pointerRelativeMotion(1, 1);
  expect(await seat.events()).toEqual(["by 1 1", "motion 31 31"]);
  expect(lockHost.mock.calls).toEqual([[true], [false]]);
});

test("a confined pointer slides along the edges of its region", async () => {
  const { window, seat } = await constrained("confinePointer", ONESHOT, [5, 5, 80, 20]);
  expect(await seat.events()).toEqual(["on"]);
  inputOf(window).pointerRelativeMotion(1000, 3);
  inputOf(window).pointerRelativeMotion(-1000, -1000);
  expect(await seat.events()).toEqual(["by 1000 3", "motion 84 13", "by -1000 -1000", "motion 5 5"]);
});

test("a confined pointer is under the host's again as soon as that is back inside", async () => {
  const { window, seat } = await constrained("confinePointer", ONESHOT, [5, 5, 20, 20]);
  await seat.events();
  inputOf(window).pointerMotion(90, 10);
  inputOf(window).pointerMotion(20, 10);
  expect(await seat.events()).toEqual(["by 80 0", "motion 24 10", "by -70 0", "motion 20 10"]);
});

test("a constraint waits for the pointer to reach its region, which changes with a commit", async () => {
  const { seat, constraint } = await constrained("lockPointer", ONESHOT, [50, 0, 10, 10]);
  constraint.setRegion(null);
  expect(await seat.events()).toEqual([]);
  seat.surface.commit();
  expect(await seat.events()).toEqual(["on"]);
});

test.each([
  [ONESHOT, ["focus main"]],
  [PERSISTENT, ["focus main", "on"]],
])("one of lifetime %i ends when the keyboard goes elsewhere", async (lifetime, onReturn) => {
  const { window, view, seat } = await constrained("lockPointer", lifetime);
  await seat.events();
  window.createView({ x: 90 }).focus();
  expect(await seat.events()).toEqual(["blur", "off"]);
  view.focus();
  expect(await seat.events()).toEqual(onReturn);
});

test("a second constraint on a surface is an error", async () => {
  const { seat, factory } = await constrained("lockPointer", ONESHOT);
  factory.confinePointer(seat.surface, seat.pointer, null, ONESHOT);
  expect(await seat.client.error()).toMatchObject({ interface: "zwp_pointer_constraints_v1", code: 1 });
});
