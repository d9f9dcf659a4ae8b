// WEBGL_multi_draw's gl_DrawID, which GLES lacks. It becomes a uniform that the page cannot see.

export const DRAW_ID_UNIFORM = "_webgl_DrawID";

const DIRECTIVE =
  /^[ \t]*#[ \t]*extension[ \t]+GL_ANGLE_multi_draw[ \t]*:[ \t]*(require|enable|warn|disable)\b/gm;

/** The line that the uniform can follow: past each #extension, and under as few #ifs as can be. */
function declarationLine(lines: readonly string[], firstUse: number): number {
  let best = { line: 0, depth: 0 };
  let depth = 0;
  for (const [line, text] of lines.slice(0, firstUse).entries()) {
    const directive = /^\s*#\s*(\w+)/.exec(text)?.[1] ?? "";
    depth += Number(directive.startsWith("if")) - Number(directive === "endif");
    if (directive === "extension" || depth < best.depth) best = { line, depth };
  }
  return best.line;
}

/** Only a vertex shader has gl_DrawID, but any may name the extension. */
export function withDrawId(source: string, isVertexShader: boolean): string {
  const lines = source.split("\n");
  const firstUse = lines.findIndex((line) => /\bgl_DrawID\b/.test(line));
  const declares = isVertexShader && firstUse >= 0 && source.search(DIRECTIVE) >= 0;
  if (declares) {
    const at = declarationLine(lines, firstUse) + 1;
    lines.splice(at, 0, `uniform highp int ${DRAW_ID_UNIFORM};`, `#line ${at + 1}`);
  }
  const define = (behavior: string): string =>
    behavior === "disable" ? "#undef gl_DrawID" : `#define gl_DrawID ${DRAW_ID_UNIFORM}`;
  return (
    lines
      .join("\n")
      .replace(DIRECTIVE, (_, behavior: string) => (declares ? define(behavior) : ""))
      // No shader may define a macro that starts with GL_, but this one is always 1.
      .replace(/\bGL_ANGLE_multi_draw\b/g, "GL_ES")
  );
}
