// Options of the form BLOCK=VALUE, matched with a kernel's storage blocks.
import type { StorageBlock } from "../../compute/messages.js";
import { InvalidArgumentError } from "../../errors.js";

export interface Assignment {
  /** The option as it was written, for errors. */
  readonly written: string;
  readonly block: StorageBlock | undefined;
  readonly value: string;
}

export function listBlocks(blocks: readonly StorageBlock[]): string {
  return blocks.map(({ name, binding }) => `${name} (binding ${binding})`).join(", ") || "none";
}

export function parseAssignments(
  flag: string,
  texts: readonly string[] | undefined,
  blocks: readonly StorageBlock[],
): Assignment[] {
  return (texts ?? []).map((text) => {
    const written = `${flag} ${text}`;
    const [, key, value = text] = /^([\w[\]]+)=(.*)$/s.exec(text) ?? [];
    if (key === undefined) return { written, block: undefined, value };
    const block = blocks.find(({ name, binding }) => key === name || key === String(binding));
    if (block) return { written, block, value };
    throw new InvalidArgumentError(
      `${written}: the kernel has no block ${key}. It has ${listBlocks(blocks)}.`,
    );
  });
}

/** Gives every binding exactly one of the assignments. Those that name no block take the free ones in order. */
export function assignAll<Source extends Assignment>(
  sources: readonly Source[],
  blocks: readonly StorageBlock[],
): (Source & { readonly block: StorageBlock })[] {
  const taken = new Map<number, Source & { readonly block: StorageBlock }>();
  const firstFree = (): StorageBlock | undefined => blocks.find(({ binding }) => !taken.has(binding));
  for (const source of sources.toSorted((a, b) => Number(!a.block) - Number(!b.block))) {
    const block = source.block ?? firstFree();
    if (!block) {
      throw new InvalidArgumentError(
        `${source.written}: no block is left for it. The kernel has ${listBlocks(blocks)}.`,
      );
    }
    const rival = taken.get(block.binding);
    if (rival)
      throw new InvalidArgumentError(`${rival.written} and ${source.written} both fill ${block.name}.`);
    taken.set(block.binding, { ...source, block });
  }
  const unbound = firstFree();
  if (!unbound) return [...taken.values()].sort((a, b) => a.block.binding - b.block.binding);
  const { name } = unbound;
  throw new InvalidArgumentError(
    `Block ${listBlocks([unbound])} is unbound. Add --input ${name}=FILE or --zeros ${name}=LENGTH.`,
  );
}
