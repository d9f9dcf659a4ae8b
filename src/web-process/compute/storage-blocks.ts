import type { StorageBlock } from "../../compute/messages.js";
import { ShaderError } from "../../errors.js";
import type { Gl } from "../gl/addon.js";
import * as GL from "../gl/generated/constants.js";
import type { InterfaceBlock, ShaderSyntax } from "../glsl/syntax.js";
import { componentOffsets, listResources, type ProgramResource, typeOf } from "./resources.js";

/** Describes a program's storage blocks, and refuses those that could only give wrong answers. */
export function readStorageBlocks(
  gl: Gl,
  program: number,
  file: string,
  syntax: ShaderSyntax,
): StorageBlock[] {
  const declared = (name: string): InterfaceBlock | undefined =>
    syntax.blocks.find(
      (block) => block.qualifiers.storage === "buffer" && block.name === name.replace(/\[.*/, ""),
    );
  const statesPadding = [...syntax.blocks, ...syntax.defaults].some(({ qualifiers }) =>
    qualifiers.layout.has("std140"),
  );
  const variables = listResources(gl, program, GL.BUFFER_VARIABLE);
  const blocks = listResources(gl, program, GL.SHADER_STORAGE_BLOCK).map((block): StorageBlock => {
    // GL lists the members of an array of blocks only once.
    const first = block.name.replace(/\[\d+\]/g, "[0]");
    const owner = gl.getProgramResourceIndex(program, GL.SHADER_STORAGE_BLOCK, first);
    const members = variables.filter((variable) => variable.get(GL.BLOCK_INDEX) === owner);
    if (!statesPadding) refuseImplicitPadding(block, members, file);
    const scalars = new Set(members.map((member) => typeOf(member)?.scalar));
    return {
      name: block.name,
      binding: block.get(GL.BUFFER_BINDING),
      readonly: declared(block.name)?.qualifiers.words.has("readonly") ?? false,
      scalar: scalars.size === 1 ? [...scalars][0] : undefined,
      // BUFFER_DATA_SIZE will not do: it is rounded up to 16 bytes.
      minBytes: members.reduce((end, member) => Math.max(end, endOf(member)), 0),
      tail: findTail(members),
    };
  });
  refuseImplicitBindings(
    blocks,
    file,
    ({ name }) => declared(name)?.qualifiers.layout.has("binding") ?? true,
  );
  return blocks.sort((a, b) => a.binding - b.binding);
}

/** Whether the member is part of an element of an outer array, as in "bodies[0].mass". */
function isNested(member: ProgramResource): boolean {
  return /\]./.test(member.name);
}

/** The offset just past the member, taking an array of no fixed length to have one element. */
function endOf(member: ProgramResource): number {
  const span = (size: number, stride: number): number =>
    Math.max(member.get(size) - 1, 0) * member.get(stride);
  const type = typeOf(member);
  const outer = isNested(member) ? span(GL.TOP_LEVEL_ARRAY_SIZE, GL.TOP_LEVEL_ARRAY_STRIDE) : 0;
  const element = type ? Math.max(...componentOffsets(member, type)) + 4 : 0;
  return member.get(GL.OFFSET) + outer + span(GL.ARRAY_SIZE, GL.ARRAY_STRIDE) + element;
}

function findTail(members: readonly ProgramResource[]): StorageBlock["tail"] {
  const [first] = members
    .filter((member) => member.get(isNested(member) ? GL.TOP_LEVEL_ARRAY_SIZE : GL.ARRAY_SIZE) === 0)
    .sort((a, b) => a.get(GL.OFFSET) - b.get(GL.OFFSET));
  if (!first) return undefined;
  const stride = first.get(isNested(first) ? GL.TOP_LEVEL_ARRAY_STRIDE : GL.ARRAY_STRIDE);
  return { offset: first.get(GL.OFFSET), stride };
}

/** On some drivers the default layout gives each float of an array 16 bytes, so a kernel would see every fourth. */
function refuseImplicitPadding(
  block: ProgramResource,
  members: readonly ProgramResource[],
  file: string,
): void {
  const padded = members.find((member) => {
    const type = typeOf(member);
    return type?.columns === 1 && type.rows <= 2 && member.get(GL.ARRAY_STRIDE) === 16;
  });
  if (!padded) return;
  throw new ShaderError(
    `${file}: block ${block.name} pads each element of ${padded.name.replace(/\[0\]$/, "")} to 16 bytes. ` +
      "Declare it with layout(std430), or with layout(std140) if the padding is meant.",
  );
}

/** A block with no binding gets binding 0, so a kernel's input would also be its output. */
function refuseImplicitBindings(
  blocks: readonly StorageBlock[],
  file: string,
  statesBinding: (block: StorageBlock) => boolean,
): void {
  const atZero = blocks.filter(({ binding }) => binding === 0);
  const unbound = atZero.find((block) => !statesBinding(block));
  if (atZero.length < 2 || !unbound) return;
  throw new ShaderError(
    `${file}: blocks ${atZero.map(({ name }) => name).join(" and ")} would share binding 0. ` +
      `Give ${unbound.name} a binding of its own, as in layout(std430, binding = 1).`,
  );
}
