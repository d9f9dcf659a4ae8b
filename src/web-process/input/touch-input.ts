import type { WlTouch } from "../../wayland/generated/client.js";
import { DomPointer } from "./dom-pointer.js";
import type { FindRecipient } from "./recipient.js";

/** Turns a wl_touch's events into the DOM's pointer events. */
export function listenToTouch(touch: WlTouch, find: FindRecipient, modifiers: () => number): void {
  const fingers = new Map<number, DomPointer>();
  let lastPointerId = 1;

  touch.listen({
    down(_serial, time, surface, id, x, y) {
      const recipient = find(surface);
      if (!recipient) return;
      const isPrimary = ![...fingers.values()].some((other) => other.recipient === recipient);
      const identity = { pointerId: ++lastPointerId, pointerType: "touch", isPrimary } as const;
      const finger = new DomPointer(recipient, identity, { x, y }, modifiers);
      fingers.set(id, finger);
      finger.enter();
      finger.press(0, 1, time);
    },
    motion: (_time, id, x, y) => fingers.get(id)?.move({ x, y }),
    up(_serial, _time, id) {
      const finger = fingers.get(id);
      fingers.delete(id);
      finger?.release(0, 0);
      finger?.leave();
    },
    cancel() {
      for (const finger of fingers.values()) finger.leave();
      fingers.clear();
    },
  });
}
