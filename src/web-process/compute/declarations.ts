// What GL's reflection does not tell: the uniforms that the compiler dropped, and the declared lengths of arrays.
import type { Declaration } from "../../compute/messages.js";
import type { GlslVariable, ShaderSyntax } from "../glsl/syntax.js";

export interface Declarations {
  readonly uniforms: Declaration[];
  readonly members: Declaration[];
  /** The name that the code uses for a uniform block, by the block's own name. */
  readonly instances: Map<string, string>;
}

function describe({ name, type: { sizes } }: GlslVariable): Declaration {
  const lengths = sizes.map((size) => size ?? Number.POSITIVE_INFINITY);
  return { name, length: lengths.length > 0 ? Math.max(...lengths) : undefined };
}

export function readDeclarations({ declarations, structs, blocks }: ShaderSyntax): Declarations {
  const uniformBlocks = blocks.filter(({ qualifiers }) => qualifiers.storage === "uniform");
  const named = uniformBlocks.flatMap(({ name, struct, instance }) =>
    instance ? [{ name, struct, instance }] : [],
  );
  const uniforms = [
    ...declarations
      .flatMap(({ variables }) => variables)
      .filter(({ qualifiers }) => qualifiers.storage === "uniform"),
    ...uniformBlocks.flatMap(({ instance, struct }) => instance ?? [...struct.members.values()]),
  ];
  const holders = [...structs.filter(({ isBlock }) => !isBlock), ...named.map(({ struct }) => struct)];
  return {
    uniforms: uniforms.map(describe),
    members: holders.flatMap(({ members }) => Array.from(members.values(), describe)),
    instances: new Map(named.map(({ name, instance }) => [name, instance.name])),
  };
}
