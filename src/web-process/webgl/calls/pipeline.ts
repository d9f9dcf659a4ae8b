// The fixed stages' settings that WebGL narrows, or that draws are checked against.
import * as GL from "../constants.js";
import { EnumSet, hasAny, run } from "../enum-set.js";
import { invalidEnum, invalidOperation, invalidValue, itemAt } from "../refusal.js";
import type { State } from "../state.js";

export const CAPABILITIES = new EnumSet("capability", {
  webgl: [
    GL.BLEND,
    GL.CULL_FACE,
    GL.DEPTH_TEST,
    GL.DITHER,
    GL.POLYGON_OFFSET_FILL,
    GL.SAMPLE_ALPHA_TO_COVERAGE,
    GL.SAMPLE_COVERAGE,
    GL.SCISSOR_TEST,
    GL.STENCIL_TEST,
  ],
  webgl2: [GL.RASTERIZER_DISCARD],
  EXT_depth_clamp: [GL.DEPTH_CLAMP_EXT],
  WEBGL_clip_cull_distance: run(GL.CLIP_DISTANCE0_EXT, 8),
});

const EQUATIONS = new EnumSet("blend equation", {
  webgl: [GL.FUNC_ADD, GL.FUNC_SUBTRACT, GL.FUNC_REVERSE_SUBTRACT],
  "webgl2 EXT_blend_minmax": [GL.MIN, GL.MAX],
});

const FACTORS = [GL.ZERO, GL.ONE, ...run(GL.SRC_COLOR, 8), ...run(GL.CONSTANT_COLOR, 4)];
const SOURCE_FACTORS = new EnumSet("blend factor", { webgl: [...FACTORS, GL.SRC_ALPHA_SATURATE] });
const DESTINATION_FACTORS = new EnumSet("blend factor", { webgl: FACTORS, webgl2: [GL.SRC_ALPHA_SATURATE] });
const COMPARISONS = new EnumSet("comparison", { webgl: run(GL.NEVER, 8) });

const HINTS = new EnumSet("hint", {
  webgl: [GL.GENERATE_MIPMAP_HINT],
  "webgl2 OES_standard_derivatives": [GL.FRAGMENT_SHADER_DERIVATIVE_HINT],
});

export function enable(state: State, capability: number): void {
  CAPABILITIES.check(state, capability);
  state.enabled.add(capability);
  state.gl.enable(capability);
}

export function disable(state: State, capability: number): void {
  CAPABILITIES.check(state, capability);
  state.enabled.delete(capability);
  state.gl.disable(capability);
}

export function isEnabled(state: State, capability: number): boolean {
  CAPABILITIES.check(state, capability);
  return state.gl.isEnabled(capability);
}

export function enablei(state: State, capability: number, index: number): void {
  if (capability !== GL.BLEND) throw invalidEnum("indexed capability", capability);
  state.gl.enablei(capability, index);
}

export function disablei(state: State, capability: number, index: number): void {
  if (capability !== GL.BLEND) throw invalidEnum("indexed capability", capability);
  state.gl.disablei(capability, index);
}

export function blendColor(state: State, red: number, green: number, blue: number, alpha: number): void {
  const floats = hasAny(state.features, "webgl2 WEBGL_color_buffer_float EXT_color_buffer_half_float");
  const limit = (value: number): number => (floats ? value : Math.max(0, Math.min(1, value)));
  state.gl.blendColor(limit(red), limit(green), limit(blue), limit(alpha));
}

export function blendEquation(state: State, mode: number): void {
  blendEquationSeparate(state, mode, mode);
}

export function blendEquationSeparate(state: State, color: number, alpha: number): void {
  EQUATIONS.check(state, color);
  EQUATIONS.check(state, alpha);
  state.gl.blendEquationSeparate(color, alpha);
}

export function blendEquationi(state: State, index: number, mode: number): void {
  blendEquationSeparatei(state, index, mode, mode);
}

export function blendEquationSeparatei(state: State, index: number, color: number, alpha: number): void {
  EQUATIONS.check(state, color);
  EQUATIONS.check(state, alpha);
  state.gl.blendEquationSeparatei(index, color, alpha);
}

function checkFactors(
  state: State,
  source: number,
  destination: number,
  sourceAlpha: number,
  destinationAlpha: number,
): void {
  for (const factor of [source, sourceAlpha]) SOURCE_FACTORS.check(state, factor);
  for (const factor of [destination, destinationAlpha]) DESTINATION_FACTORS.check(state, factor);
  const uses = (...factors: number[]): boolean => factors.includes(source) || factors.includes(destination);
  if (
    uses(GL.CONSTANT_COLOR, GL.ONE_MINUS_CONSTANT_COLOR) &&
    uses(GL.CONSTANT_ALPHA, GL.ONE_MINUS_CONSTANT_ALPHA)
  ) {
    throw invalidOperation("the constant colour and the constant alpha cannot be used together");
  }
}

type Factors = [source: number, destination: number, sourceAlpha: number, destinationAlpha: number];

export function blendFunc(state: State, source: number, destination: number): void {
  blendFuncSeparate(state, source, destination, source, destination);
}

export function blendFuncSeparate(state: State, ...factors: Factors): void {
  checkFactors(state, ...factors);
  state.gl.blendFuncSeparate(...factors);
}

export function blendFunci(state: State, index: number, source: number, destination: number): void {
  blendFuncSeparatei(state, index, source, destination, source, destination);
}

export function blendFuncSeparatei(state: State, index: number, ...factors: Factors): void {
  checkFactors(state, ...factors);
  state.gl.blendFuncSeparatei(index, ...factors);
}

type ColorMask = [red: boolean, green: boolean, blue: boolean, alpha: boolean];

const maskBits = (mask: ColorMask): number => mask.reduce((bits, on) => bits * 2 + Number(on), 0);

export function colorMask(state: State, ...mask: ColorMask): void {
  state.colorMasks.fill(maskBits(mask));
  state.gl.colorMask(...mask);
}

export function colorMaski(state: State, index: number, ...mask: ColorMask): void {
  itemAt(state.colorMasks, index, "draw buffer");
  state.colorMasks[index] = maskBits(mask);
  state.gl.colorMaski(index, ...mask);
}

export function depthMask(state: State, writes: boolean): void {
  state.depthMask = writes;
  state.gl.depthMask(writes);
}

export function clearDepth(state: State, depth: number): void {
  state.gl.clearDepthf(depth);
}

export function depthRange(state: State, near: number, far: number): void {
  if (near > far) throw invalidOperation("the near end is beyond the far end");
  state.gl.depthRangef(near, far);
}

export function clipControl(state: State, origin: number, depthMode: number): void {
  state.gl.clipControlEXT(origin, depthMode);
}

export function viewport(state: State, x: number, y: number, width: number, height: number): void {
  if ((width | height) < 0) throw invalidValue("the size is negative");
  state.viewportOrigin = [x, y];
  state.gl.viewport(x, y, width, height);
}

export function lineWidth(state: State, width: number): void {
  if (!(width > 0)) throw invalidValue("the width must be positive");
  state.gl.lineWidth(width);
}

export function hint(state: State, target: number, mode: number): void {
  HINTS.check(state, target);
  state.gl.hint(target, mode);
}

function stencilFaces({ stencil }: State, face: number): State["stencil"]["front"][] {
  if (face === GL.FRONT_AND_BACK) return [stencil.front, stencil.back];
  if (face !== GL.FRONT && face !== GL.BACK) throw invalidEnum("face", face);
  return [face === GL.FRONT ? stencil.front : stencil.back];
}

export function stencilFunc(state: State, comparison: number, reference: number, mask: number): void {
  stencilFuncSeparate(state, GL.FRONT_AND_BACK, comparison, reference, mask);
}

export function stencilFuncSeparate(
  state: State,
  face: number,
  comparison: number,
  reference: number,
  valueMask: number,
): void {
  COMPARISONS.check(state, comparison);
  for (const side of stencilFaces(state, face)) Object.assign(side, { reference, valueMask });
  state.gl.stencilFuncSeparate(face, comparison, reference, valueMask);
}

export function stencilMask(state: State, mask: number): void {
  stencilMaskSeparate(state, GL.FRONT_AND_BACK, mask);
}

export function stencilMaskSeparate(state: State, face: number, mask: number): void {
  for (const side of stencilFaces(state, face)) side.writeMask = mask;
  state.gl.stencilMaskSeparate(face, mask);
}
