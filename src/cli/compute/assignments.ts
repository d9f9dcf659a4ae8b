// Options of the form NAME=VALUE, matched with a kernel's storage blocks and images.
import { InvalidArgumentError } from "../../errors.js";
import type { StorageBlock, StorageImage } from "../../index.js";

/** What a kernel keeps data in. */
export type KernelSlot = StorageBlock | StorageImage;

export const isImage = (slot: KernelSlot): slot is StorageImage => "format" in slot;

export interface Assignment {
  /** The option as it was written, for errors. */
  readonly written: string;
  readonly slot: KernelSlot | undefined;
  readonly value: string;
}

export function listSlots(slots: readonly KernelSlot[]): string {
  const describe = (slot: KernelSlot): string =>
    `${slot.name} (${isImage(slot) ? `${slot.format}, ` : ""}binding ${slot.binding})`;
  return slots.map(describe).join(", ") || "none";
}

/** Blocks and images are numbered apart, and the blocks come first. */
export function findSlot(key: string, slots: readonly KernelSlot[], written: string): KernelSlot {
  const slot = slots.find(({ name, binding }) => key === name || key === String(binding));
  if (slot) return slot;
  throw new InvalidArgumentError(
    `${written}: the kernel uses no block or image ${key}. It has ${listSlots(slots)}.`,
  );
}

export function parseAssignments(
  flag: string,
  texts: readonly string[] | undefined,
  slots: readonly KernelSlot[],
): Assignment[] {
  return (texts ?? []).map((text) => {
    const written = `${flag} ${text}`;
    const [, key, value = text] = /^([\w[\]]+)=(.*)$/s.exec(text) ?? [];
    return { written, slot: key === undefined ? undefined : findSlot(key, slots, written), value };
  });
}

/** Gives each assignment a slot of its own. Those that name none take the free ones in order. */
export function assignAll<Given extends Assignment>(
  assignments: readonly Given[],
  slots: readonly KernelSlot[],
): Map<KernelSlot, Given> {
  const taken = new Map<KernelSlot, Given>();
  const rivalFor = (slot: KernelSlot): Given | undefined =>
    [...taken].find(([other]) => isSameSlot(slot, other))?.[1];
  for (const given of assignments.toSorted((a, b) => Number(!a.slot) - Number(!b.slot))) {
    const slot = given.slot ?? slots.find((each) => !rivalFor(each));
    if (!slot) {
      throw new InvalidArgumentError(
        `${given.written}: no block or image is left for it. The kernel has ${listSlots(slots)}.`,
      );
    }
    const rival = rivalFor(slot);
    if (rival)
      throw new InvalidArgumentError(`${rival.written} and ${given.written} both fill ${slot.name}.`);
    taken.set(slot, given);
  }
  return taken;
}

/** Blocks that state the same binding are one buffer. */
export function isSameSlot(a: KernelSlot, b: KernelSlot): boolean {
  return a.binding === b.binding && isImage(a) === isImage(b);
}
