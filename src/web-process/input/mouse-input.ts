import { domButton, domButtons } from "../../keyboard/buttons.js";
import type { WlPointer } from "../../wayland/generated/client.js";
import { WlPointerAxis, WlPointerButtonState } from "../../wayland/generated/enums.js";
import { DomPointer } from "./dom-pointer.js";
import { PageWheelEvent } from "./events.js";
import { deliver, type FindRecipient } from "./recipient.js";

const MOUSE = { pointerId: 1, pointerType: "mouse", isPrimary: true } as const;

/** Turns a wl_pointer's events into the DOM's. Returns a way to the mouse, while it is over a page. */
export function listenToMouse(
  pointer: WlPointer,
  find: FindRecipient,
  modifiers: () => number,
): () => DomPointer | undefined {
  let mouse: DomPointer | undefined;
  const held = new Set<number>();
  // By axis, since the last frame. A wheel's own count wins over the distance that comes with it.
  const distances = new Map<number, number>();
  const wheelSteps = new Map<number, number>();
  const delta = (axis: number): number => wheelSteps.get(axis) ?? distances.get(axis) ?? 0;

  pointer.listen({
    enter(_serial, surface, x, y) {
      const recipient = find(surface);
      mouse = recipient && new DomPointer(recipient, MOUSE, { x, y }, modifiers);
      mouse?.enter();
    },
    leave() {
      mouse?.leave();
      mouse = undefined;
      held.clear();
    },
    motion: (_time, x, y) => mouse?.move({ x, y }),
    button(_serial, time, code, state) {
      const button = domButton(code);
      if (button < 0) return;
      if (state === WlPointerButtonState.pressed) mouse?.press(button, domButtons(held.add(code)), time);
      else if (held.delete(code)) mouse?.release(button, domButtons(held));
    },
    axis: (_time, axis, value) => distances.set(axis, value),
    axisValue120: (axis, value) => wheelSteps.set(axis, value),
    frame() {
      const [x, y] = [delta(WlPointerAxis.horizontalScroll), delta(WlPointerAxis.verticalScroll)];
      distances.clear();
      wheelSteps.clear();
      if (mouse && (x || y)) deliver(mouse.recipient, new PageWheelEvent(mouse.state, x, y));
    },
  });
  return () => mouse;
}
