/** The masks and layout index of an xkb state. */
export interface Modifiers {
  readonly depressed: number;
  readonly latched: number;
  readonly locked: number;
  readonly group: number;
}

export const NO_MODIFIERS: Modifiers = { depressed: 0, latched: 0, locked: 0, group: 0 };

/** Every keymap begins with X11's eight modifiers, in this order. These are their DOM names. */
export const MODIFIER_MASKS = {
  Shift: 1 << 0,
  CapsLock: 1 << 1,
  Control: 1 << 2,
  Alt: 1 << 3,
  NumLock: 1 << 4,
  Meta: 1 << 6,
  AltGraph: 1 << 7,
} as const;

const MASK_OF_NAME: ReadonlyMap<string, number> = new Map(Object.entries(MODIFIER_MASKS));

/** The modifiers that a press turns on or off. The rest are on while their keys are held. */
export const LOCK_MASK = MODIFIER_MASKS.CapsLock | MODIFIER_MASKS.NumLock;

/** Zero for a KeyboardEvent.key that is no modifier. */
export function maskOfKey(key: string): number {
  return MASK_OF_NAME.get(key) ?? 0;
}

/** Which modifier keys are held, as DOM events say it. */
export interface ModifierKeys {
  /** Whether Shift is held. */
  readonly shiftKey: boolean;
  /** Whether Control is held. */
  readonly ctrlKey: boolean;
  /** Whether Alt is held. */
  readonly altKey: boolean;
  /** Whether the Meta key, also called Super, is held. */
  readonly metaKey: boolean;
}

export function activeMask({ depressed, latched, locked }: Modifiers): number {
  return depressed | latched | locked;
}

export function modifierKeys(mask: number): ModifierKeys {
  return {
    shiftKey: (mask & MODIFIER_MASKS.Shift) !== 0,
    ctrlKey: (mask & MODIFIER_MASKS.Control) !== 0,
    altKey: (mask & MODIFIER_MASKS.Alt) !== 0,
    metaKey: (mask & MODIFIER_MASKS.Meta) !== 0,
  };
}

export function sameModifiers(a: Modifiers, b: Modifiers): boolean {
  return (
    a.depressed === b.depressed && a.latched === b.latched && a.locked === b.locked && a.group === b.group
  );
}
