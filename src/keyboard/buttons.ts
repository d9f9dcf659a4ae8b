// Mouse buttons in Linux's numbers, which are on the wire, and in the DOM's.

/** Linux input codes, in the order of MouseEvent.button. */
export const BUTTON_CODES = {
  left: 0x110,
  middle: 0x112,
  right: 0x111,
  back: 0x113,
  forward: 0x114,
} as const;

const DOM_ORDER: readonly number[] = Object.values(BUTTON_CODES);

/** MouseEvent.button, or -1 for a button that the DOM has no number for. */
export function domButton(code: number): number {
  return DOM_ORDER.indexOf(code);
}

/** MouseEvent.buttons, whose bits happen to be in Linux's order. */
export function domButtons(codes: Iterable<number>): number {
  let buttons = 0;
  for (const code of codes) if (DOM_ORDER.includes(code)) buttons |= 1 << (code - BUTTON_CODES.left);
  return buttons;
}
