// WebGL's rules for shaders, applied to the text before the driver's compiler sees it. Lines keep their
// numbers. A forbidden word is spoilt, not refused, since it may lie in a branch of #if that is skipped.
import type { Features } from "./enum-set.js";

export interface Translation {
  readonly source: string;
  /** What to tell the author if the shader then fails to compile. */
  readonly notes: string;
}

/** GLSL's names for the extensions that a page can enable. */
const SHADER_EXTENSIONS = new Map([
  ["GL_OES_standard_derivatives", "OES_standard_derivatives"],
  ["GL_EXT_frag_depth", "EXT_frag_depth"],
  ["GL_EXT_draw_buffers", "WEBGL_draw_buffers"],
  ["GL_EXT_shader_texture_lod", "EXT_shader_texture_lod"],
]);

const VENDOR_MACRO = /^GL_(AMD|ANDROID|ANGLE|ARB|ARM|EXT|INTEL|KHR|MESA|NV|OES|OVR)_/;

/** No GLSL has this character. */
const SPOILER = "@";

export const maxNameLength = (features: Features): number => (features.has("webgl2") ? 1024 : 256);
export const isReservedName = (name: string): boolean => /^_?webgl_/.test(name);

function stripComments(source: string, continuesLines: boolean): string {
  const comments = continuesLines ? /\/\/(?:\\\n|[^\n])*|\/\*.*?\*\//gs : /\/\/[^\n]*|\/\*.*?\*\//gs;
  // A comment inside a directive does not end it, so the line breaks stay inside a comment.
  return source.replace(comments, (comment) =>
    comment.includes("\n") ? `/*${comment.replace(/[^\n]/g, "")}*/` : " ",
  );
}

function versionProblem(source: string, version: string | undefined, features: Features): string | undefined {
  if (features.has("compute") || version === undefined || version === "100") return undefined;
  if (version !== "300" || !features.has("webgl2")) {
    return `version ${version} needs a "${version === "300" ? "webgl2" : "webgl2-compute"}" context`;
  }
  return /^[ \t]*#/.test(source) ? undefined : "#version 300 es must be on the first line";
}

function wordProblem(word: string, features: Features): string | undefined {
  if (word.length > maxNameLength(features))
    return `a name is longer than ${maxNameLength(features)} characters`;
  if (isReservedName(word)) return `the name ${word} is reserved`;
  if (features.has("webgl1") && (word === "while" || word === "do")) return `WebGL 1 has no ${word} loops`;
  return undefined;
}

export function translateShader(original: string, features: Features): Translation {
  const text = original.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const stripped = stripComments(text, /^\s*#\s*version\s+3/.test(text));
  const version = /^(?:\s|\/\*\s*\*\/)*#\s*version\s+(\d+)/.exec(stripped)?.[1];
  const refusal = versionProblem(text, version, features);
  if (refusal) return { source: `#error ${refusal}\n`, notes: "" };

  const notes = new Set<string>();
  const source = stripped.replace(/[^\t-\r -~]/g, SPOILER).replace(/\b[A-Za-z_]\w*/g, (word) => {
    const problem = wordProblem(word, features);
    if (problem) {
      notes.add(`WebGL: ${problem}\n`);
      return SPOILER;
    }
    if (word === "gl_MaxDrawBuffers" && !features.has("webgl2") && !features.has("WEBGL_draw_buffers"))
      return "1";
    // The driver defines a macro for each of its extensions, and a page may see only those it has enabled.
    const hidden =
      VENDOR_MACRO.test(word) && !features.has("compute") && !features.has(SHADER_EXTENSIONS.get(word) ?? "");
    return hidden ? `${word}_is_not_enabled` : word;
  });
  return { source, notes: [...notes].join("") };
}
