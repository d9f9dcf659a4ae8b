// What WebGL has and the driver lacks or gets wrong, made up for by uniforms that the page cannot see.
import { ADDED, type Rewrite } from "../../glsl/rewrite.js";
import type { ShaderSyntax } from "../../glsl/syntax.js";

/** WEBGL_multi_draw's gl_DrawID. */
export const DRAW_ID_UNIFORM = `${ADDED}DrawID`;
/** A bit for each CLIP_DISTANCEi_WEBGL that is enabled. */
export const CLIP_MASK_UNIFORM = `${ADDED}ClipMask`;

export function addDrawId({ expressions }: ShaderSyntax, rewrite: Rewrite): void {
  const uses = expressions.filter(({ kind, text }) => kind === "name" && text === "gl_DrawID");
  if (uses.length > 0) rewrite.insert(0, `uniform highp int ${DRAW_ID_UNIFORM};`);
  for (const { position } of uses) rewrite.replace(position, DRAW_ID_UNIFORM);
}

/** llvmpipe clips by every distance that a shader writes while none is enabled. A distance of zero keeps a vertex. */
export function maskClipDistances({ expressions }: ShaderSyntax, rewrite: Rewrite): void {
  let count = 0;
  for (const {
    kind,
    operands: [array, index],
  } of expressions) {
    if (array?.kind !== "name" || array.text !== "gl_ClipDistance") continue;
    count = Math.max(count, array.type?.sizes[0] ?? (kind === "index" ? (index?.value?.[0] ?? -1) + 1 : 0));
  }
  if (count === 0) return;
  rewrite.insert(0, `uniform highp int ${CLIP_MASK_UNIFORM};`);
  for (let index = 0; index < Math.min(count, 32); index++) {
    rewrite.afterMain(`if ((${CLIP_MASK_UNIFORM} & ${1 << index}) == 0) gl_ClipDistance[${index}] = 0.0;`);
  }
}
