// Turns a shader that is written for WebGL into one that means the same to the driver.

import { parse } from "../../glsl/parser.js";
import { lineAt } from "../../glsl/parser-state.js";
import { type Preprocessed, preprocess } from "../../glsl/preprocessor.js";
import { GlslError, type Problem } from "../../glsl/problems.js";
import { type DriverCode, Rewrite } from "../../glsl/rewrite.js";
import type { ShaderSyntax } from "../../glsl/syntax.js";
import { isName, type Token, tokenAt } from "../../glsl/tokens.js";
import * as GL from "../constants.js";
import type { Features } from "../enum-set.js";
import { addDrawId, maskClipDistances } from "./added-uniforms.js";
import { setInitialValues } from "./initial-values.js";
import { interfaceOf, type ShaderInterface } from "./link-rules.js";
import { driverWord, isReservedName, maxNameLength } from "./names.js";
import { findViolations, type ReadLimit } from "./rules.js";
import { enabledShaderExtensions, readExtensions } from "./shader-extensions.js";

export interface TranslationTarget {
  readonly stage: number;
  readonly features: Features;
  /** A "webgl2-compute" context may use them all. */
  readonly driverExtensions: Iterable<string>;
  readonly limit: ReadLimit;
}

export interface Translation {
  readonly code: DriverCode;
  /** The rules that it breaks. A browser would refuse it, and the driver may not. */
  readonly violations: readonly Problem[];
  /** Undefined if no rules apply to its link. */
  readonly linkable: ShaderInterface | undefined;
  /** Whether gl_FragColor goes to every draw buffer. */
  readonly broadcasts: boolean;
}

/** Throws a GlslError for a shader that the driver must not see. */
export function translateShader(source: string, target: TranslationTarget): Translation {
  const { stage, features, limit } = target;
  const available = new Set([
    ...enabledShaderExtensions(features),
    ...(features.has("compute") ? target.driverExtensions : []),
  ]);
  const preprocessed = preprocess(source[0] === "\uFEFF" ? source.slice(1) : source, {
    defaultVersion: "100",
    maxNameLength: maxNameLength(features),
    extensions: available,
  });
  const version = checkVersion(preprocessed, features);
  const extensions = readExtensions(preprocessed, available);
  const tokens = preprocessed.tokens.map((token) => translateToken(token, target));
  const parsed = parse(tokens, version);
  const syntax = parsed instanceof GlslError ? undefined : parsed;
  const rewrite = new Rewrite(tokens);
  if (syntax) {
    if (stage === GL.VERTEX_SHADER && extensions.enabled.has("GL_ANGLE_multi_draw"))
      addDrawId(syntax, rewrite);
    if (stage === GL.VERTEX_SHADER && extensions.enabled.has("GL_ANGLE_clip_cull_distance"))
      maskClipDistances(syntax, rewrite);
    if (version === 300) useStd140(syntax, rewrite);
    setInitialValues(syntax, stage, rewrite);
  }
  // No browser has the later versions.
  const ruled = version <= 300 ? syntax : undefined;
  return {
    code: rewrite.finish({ ...preprocessed, extensions: extensions.directives }, syntax),
    violations: [
      ...(version <= 300 ? preprocessed.violations : []),
      ...extensions.violations,
      ...(parsed instanceof GlslError && version <= 300 ? [parsed] : []),
      ...(ruled ? findViolations(ruled, stage, limit) : []),
    ],
    linkable: ruled && interfaceOf(ruled, stage),
    broadcasts: extensions.enabled.has("GL_EXT_draw_buffers"),
  };
}

function checkVersion({ version: { at, number } }: Preprocessed, features: Features): number {
  if (features.has("compute") || number === 100) return number;
  if (number !== 300 || !features.has("webgl2")) {
    throw new GlslError(
      at,
      `version ${number} needs a "${number === 300 ? "webgl2" : "webgl2-compute"}" context`,
    );
  }
  if (at.line !== 1) throw new GlslError(at, "#version 300 es must be on the first line");
  return number;
}

function translateToken(token: Token, { features, limit }: TranslationTarget): Token {
  const { text } = token;
  if (!isName(text)) return token;
  if (isReservedName(text)) throw new GlslError(token, `the name ${text} is reserved`);
  if ((text === "while" || text === "do") && features.has("webgl1"))
    throw new GlslError(token, `WebGL 1 has no ${text} loops`);
  if (text === "gl_MaxDrawBuffers") {
    const several = features.has("webgl2") || features.has("WEBGL_draw_buffers");
    return tokenAt(String(several ? limit(GL.MAX_DRAW_BUFFERS) : 1), token);
  }
  const word = driverWord(text);
  return word === text ? token : tokenAt(word, token);
}

/** std140 is WebGL's only layout of uniform blocks, and its default. */
function useStd140(syntax: ShaderSyntax, rewrite: Rewrite): void {
  for (const { start, qualifiers } of [...syntax.blocks, ...syntax.defaults]) {
    if (qualifiers.layout.has("shared") || qualifiers.layout.has("packed")) {
      throw new GlslError(lineAt(syntax, start), "uniform blocks must have the layout std140");
    }
  }
  if (syntax.blocks.length > 0) rewrite.insert(0, "layout(std140) uniform;");
}
