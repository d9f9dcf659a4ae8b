// WebGL's rules for shaders, applied to the text before the driver's compiler sees it. Lines keep their
// numbers. A forbidden word is spoilt, not refused, since it may lie in a branch of #if that is skipped.
import * as GL from "./constants.js";
import { withDrawId } from "./draw-id.js";
import type { Features } from "./enum-set.js";
import { withLateGlobals, withZeroedOutputs } from "./shader-start.js";
import { withZeroedVariables } from "./zeroed-variables.js";

export interface Translation {
  /** Forms of the shader to try, until one compiles. The last is the closest to what the author wrote. */
  readonly sources: Iterable<string>;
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

function stripComments(source: string): string {
  return source.replace(/\/\/(?:\\\n|[^\n])*|\/\*.*?\*\//gs, (comment, at: number) => {
    const breaks = comment.replace(/[^\n]/g, "");
    // A comment does not end a directive, so there its line breaks stay inside one.
    const inDirective = breaks && /^\s*#/.test(source.slice(source.lastIndexOf("\n", at) + 1, at));
    return inDirective ? `/*${breaks}*/` : ` ${breaks}`;
  });
}

/** std140 is WebGL's only layout of uniform blocks, and its default. */
function withStd140(source: string, notes: Set<string>): string {
  const blocks = /(?:\blayout\s*\(([^)]*)\)(\s*))?\b(uniform\s*(?:;|\w+\s*\{))/g;
  return source.replace(blocks, (declaration, layout: string | undefined, space = " ", rest: string) => {
    if (!/\b(shared|packed)\b/.test(layout ?? ""))
      return `layout(${layout ? `${layout}, ` : ""}std140)${space}${rest}`;
    notes.add("uniform blocks must have the layout std140");
    return SPOILER + declaration;
  });
}

/**
 * GLSL ES 1.00 lets #extension follow code, and Mesa does not, so such a directive moves to the top. The
 * version is spelt out too: without it, Mesa lets desktop GL's built-in variables in.
 */
function withEssl1Header(source: string): string {
  const start = /^(?:[ \t]*(?:#.*)?\n)*/.exec(source)?.[0] ?? "";
  let moved = "";
  const rest = source
    .slice(start.length)
    .replace(
      /^[ \t]*#[ \t]*extension[ \t]+(\w+)[ \t]*:[ \t]*(\w+)/gm,
      (_, name: string, behavior: string) => {
        if (SHADER_EXTENSIONS.has(name) && behavior !== "disable") moved += `#extension ${name} : enable\n`;
        return behavior === "require" && !SHADER_EXTENSIONS.has(name) ? `#error ${name}` : "";
      },
    );
  return `#version 100\n${moved}#line 1\n${start.replace(/^(\s*)#\s*version\s+100\b/, "$1")}${rest}`;
}

function versionProblem(source: string, version: string | undefined, features: Features): string | undefined {
  if (features.has("compute") || version === undefined || version === "100") return undefined;
  if (version !== "300" || !features.has("webgl2")) {
    return `version ${version} needs a "${version === "300" ? "webgl2" : "webgl2-compute"}" context`;
  }
  return /^[ \t]*#/.test(source) ? undefined : "#version 300 es must be on the first line";
}

function lengthProblem(source: string, features: Features): string | undefined {
  const limit = maxNameLength(features);
  return source.match(/\w+/g)?.some((word) => word.length > limit)
    ? `a name is longer than ${limit} characters`
    : undefined;
}

function wordProblem(word: string, features: Features): string | undefined {
  if (isReservedName(word)) return `the name ${word} is reserved`;
  if (features.has("webgl1") && (word === "while" || word === "do")) return `WebGL 1 has no ${word} loops`;
  return undefined;
}

function* formsOf(source: string, stage: number, isEssl1: boolean): Iterable<string> {
  const zeroed = withZeroedVariables(source);
  yield stage === GL.FRAGMENT_SHADER && !isEssl1 ? withZeroedOutputs(zeroed) : zeroed;
  if (isEssl1) yield withLateGlobals(zeroed);
  yield source;
}

export function translateShader(original: string, stage: number, features: Features): Translation {
  const text = original.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const stripped = stripComments(text);
  const version = /^\s*#\s*version\s+(\d+)/.exec(stripped)?.[1];
  const refusal = versionProblem(text, version, features) ?? lengthProblem(stripped, features);
  if (refusal) return { sources: [`#error ${refusal}\n`], notes: "" };

  const notes = new Set<string>();
  let source = stripped.replace(/[^\t-\r -~]/g, SPOILER).replace(/\b[A-Za-z_]\w*/g, (word) => {
    const problem = wordProblem(word, features);
    if (problem) {
      notes.add(problem);
      return SPOILER;
    }
    if (word === "gl_MaxDrawBuffers" && !features.has("webgl2") && !features.has("WEBGL_draw_buffers"))
      return "1";
    if (word === "GL_ANGLE_multi_draw" && features.has("WEBGL_multi_draw")) return word;
    if (word === "GL_ANGLE_clip_cull_distance" && features.has("WEBGL_clip_cull_distance"))
      return "GL_EXT_clip_cull_distance";
    // The driver defines a macro for each of its extensions, and a page may see only those it has enabled.
    const hidden =
      VENDOR_MACRO.test(word) && !features.has("compute") && !features.has(SHADER_EXTENSIONS.get(word) ?? "");
    return hidden ? `${word}_is_not_enabled` : word;
  });
  if (version === "300") source = withStd140(source, notes);
  if (features.has("WEBGL_multi_draw")) source = withDrawId(source, stage === GL.VERTEX_SHADER);
  const isEssl1 = version === undefined || version === "100";
  if (isEssl1) source = withEssl1Header(source);
  return {
    sources: formsOf(source, stage, isEssl1),
    notes: [...notes].map((note) => `WebGL: ${note}\n`).join(""),
  };
}
