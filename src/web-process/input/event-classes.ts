// The classes of input events as globals, with the constructors that a browser gives them.
import { maskOfKey } from "../../keyboard/modifiers.js";
import {
  PageInputEvent,
  PageKeyboardEvent,
  PageMouseEvent,
  PagePointerEvent,
  PageWheelEvent,
  type PointerState,
} from "./events.js";

type Init = PointerEventInit & WheelEventInit & KeyboardEventInit;

function modifiersOf({ shiftKey, ctrlKey, altKey, metaKey }: Init): number {
  const held = Object.entries({ Shift: shiftKey, Control: ctrlKey, Alt: altKey, Meta: metaKey });
  return held.reduce((mask, [name, on]) => (on ? mask | maskOfKey(name) : mask), 0);
}

function stateOf(init: Init): PointerState {
  const { pointerId = 0, isPrimary = false, clientX: x = 0, clientY: y = 0, buttons = 0 } = init;
  const { button = 0, detail = 0, movementX = 0, movementY = 0 } = init;
  const pointerType = init.pointerType === "touch" ? "touch" : "mouse";
  const modifiers = modifiersOf(init);
  return {
    pointerId,
    pointerType,
    isPrimary,
    x,
    y,
    buttons,
    modifiers,
    button,
    detail,
    movementX,
    movementY,
  };
}

function constructedBy<Class extends object>(
  type: Class,
  create: (type: string, init: Init) => Event,
): Class {
  return new Proxy(type, {
    construct(_class, [name, init = {}]: [string, Init?]) {
      const bubbles = { value: Boolean(init.bubbles) };
      return Object.defineProperties(create(name, init), { type: { value: name }, bubbles });
    },
  });
}

export const INPUT_EVENT_CLASSES: Readonly<Record<string, { prototype: object }>> = {
  UIEvent: constructedBy(PageInputEvent, (type) => new PageInputEvent(type, 0)),
  MouseEvent: constructedBy(PageMouseEvent, (type, init) => new PageMouseEvent(type, stateOf(init))),
  PointerEvent: constructedBy(PagePointerEvent, (type, init) => new PagePointerEvent(type, stateOf(init))),
  WheelEvent: constructedBy(
    PageWheelEvent,
    (_type, init) => new PageWheelEvent(stateOf(init), init.deltaX ?? 0, init.deltaY ?? 0),
  ),
  KeyboardEvent: constructedBy(PageKeyboardEvent, (type, init) => {
    const { key = "", code = "", repeat } = init;
    return new PageKeyboardEvent(type, { key, code }, modifiersOf(init), repeat);
  }),
};
