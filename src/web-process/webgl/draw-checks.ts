// What WebGL checks before each draw and GLES does not. It runs thousands of times a frame, so it
// allocates nothing unless it refuses.
import { queryInteger } from "../gl/queries.js";
import { boundOutsideFeedback, checkNotCapturing } from "./buffer-bindings.js";
import * as GL from "./constants.js";
import { allows, hasDepth } from "./formats.js";
import { drawnFormat } from "./framebuffer-access.js";
import { availableBytes, type FramebufferRecord, isPowerOfTwo, type TextureRecord } from "./objects.js";
import type { Executable, Sampler } from "./reflection.js";
import { invalidOperation } from "./refusal.js";
import type { State } from "./state.js";
import { lastMipmapLevel } from "./texture-targets.js";

export function currentExecutable(state: State): Executable {
  const executable = state.program?.executable;
  if (!executable) throw invalidOperation("no linked program is in use");
  return executable;
}

/** Indices are not scanned: robust access keeps them inside their buffers, and `vertices` is then 1. */
export function checkAttributes(
  state: State,
  executable: Executable,
  vertices: number,
  instances: number,
): void {
  const { attributes, usedAttributes } = state.vertexArray;
  for (let index = 0; index < usedAttributes; index++) {
    const attribute = attributes[index];
    if (attribute?.enabled && !attribute.buffer)
      throw invalidOperation("an enabled vertex attribute has no buffer");
  }
  let perVertex = false;
  let perInstance = false;
  for (const { location, baseType } of executable.inputs) {
    const attribute = attributes[location];
    if (baseType !== (attribute?.enabled ? attribute.baseType : state.constantAttributeTypes[location])) {
      throw invalidOperation(`vertex attribute ${location} is not of the type that the shader declares`);
    }
    if (!attribute?.enabled || !attribute.buffer) continue;
    const { buffer, divisor, offset, step, bytes } = attribute;
    checkNotCapturing(state, buffer);
    if (divisor) perInstance = true;
    else perVertex = true;
    const count = divisor ? Math.ceil(instances / divisor) : vertices;
    if (vertices && instances && offset + (count - 1) * step + bytes > buffer.size) {
      throw invalidOperation(`the buffer of vertex attribute ${location} is too short for the draw`);
    }
  }
  if (state.version === 1 && perInstance && !perVertex)
    throw invalidOperation("WebGL 1 needs an attribute whose divisor is zero");
}

export function checkBlocks(state: State, { blocks }: Executable): void {
  for (const { name, target, binding, size } of blocks) {
    const range = state.bufferRanges.get(target)?.[binding];
    if (!range?.buffer) throw invalidOperation(`the block ${name} has no buffer at binding ${binding}`);
    if (availableBytes(range) < size)
      throw invalidOperation(`the block ${name} needs a buffer of ${size} bytes`);
    checkNotCapturing(state, range.buffer);
  }
}

export function checkOutputs(state: State, { outputs }: Executable): void {
  const count = state.drawFramebuffer?.drawBuffers.length ?? 1;
  for (let index = 0; index < count; index++) {
    const format = drawnFormat(state, index);
    if (!format || format.baseType === outputs[index]) continue;
    if (!state.colorMasks[index] || state.enabled.has(GL.RASTERIZER_DISCARD)) continue;
    const fault = outputs[index] ? "writes another type to" : "has no output for";
    throw invalidOperation(`the fragment shader ${fault} draw buffer ${index}`);
  }
}

export function checkStencil(state: State): void {
  const { front, back } = state.stencil;
  const clamp = (value: number): number => Math.max(0, Math.min(255, value));
  const masksDiffer = ((front.valueMask ^ back.valueMask) | (front.writeMask ^ back.writeMask)) & 0xff;
  if (!masksDiffer && clamp(front.reference) === clamp(back.reference)) return;
  const attachments = state.drawFramebuffer?.attachments;
  const hasBuffer = attachments
    ? attachments.has(GL.STENCIL_ATTACHMENT) || attachments.has(GL.DEPTH_STENCIL_ATTACHMENT)
    : state.owner.attributes.stencil;
  if (hasBuffer && state.enabled.has(GL.STENCIL_TEST)) {
    throw invalidOperation("the front and back stencil masks and references must be the same");
  }
}

const VERTICES_IN_PRIMITIVE = new Map<number, number>([
  [GL.POINTS, 1],
  [GL.LINES, 2],
  [GL.TRIANGLES, 3],
]);

/**
 * Returns how many vertices the draw will capture. `count` is undefined for one that cannot be captured.
 * `promised` is what earlier draws of the same call will capture.
 */
export function checkFeedback(
  state: State,
  mode: number,
  count: number | undefined,
  instances: number,
  promised = 0,
): number {
  const { capture, ranges } = state.feedback;
  if (!capture || capture.paused) return 0;
  if (ranges.some(({ buffer }) => buffer && boundOutsideFeedback(state, buffer))) {
    throw invalidOperation("a transform feedback buffer is also bound to another target");
  }
  // With more stages the count cannot be known, and the driver drops what does not fit.
  if (state.features.has("stages")) return 0;
  if (count === undefined) throw invalidOperation("transform feedback cannot capture an indexed draw");
  if (mode !== capture.mode) throw invalidOperation("the mode is not that of beginTransformFeedback");
  const vertices = (count - (count % (VERTICES_IN_PRIMITIVE.get(mode) ?? 1))) * instances;
  if (promised + vertices > capture.verticesLeft)
    throw invalidOperation("the transform feedback buffers are too short for the draw");
  return vertices;
}

type Parameters = ReadonlyMap<number, number>;

function usesMipmaps(parameters: Parameters): boolean {
  const filter = parameters.get(GL.TEXTURE_MIN_FILTER);
  return filter !== GL.NEAREST && filter !== GL.LINEAR;
}

function filters(parameters: Parameters): boolean {
  const filter = parameters.get(GL.TEXTURE_MIN_FILTER);
  return (
    parameters.get(GL.TEXTURE_MAG_FILTER) !== GL.NEAREST ||
    (filter !== GL.NEAREST && filter !== GL.NEAREST_MIPMAP_NEAREST)
  );
}

function checkNoLoop(
  { attachments }: FramebufferRecord,
  texture: TextureRecord,
  parameters: Parameters,
): void {
  for (const { object, level } of attachments.values()) {
    if (object !== texture || level < texture.baseLevel) continue;
    // An incomplete texture is not sampled at all.
    if (level <= (usesMipmaps(parameters) ? (lastMipmapLevel(texture) ?? -1) : texture.baseLevel)) {
      throw invalidOperation("the draw samples a texture that it also draws to");
    }
  }
}

function checkSampledType(sampler: Sampler, texture: TextureRecord, parameters: Parameters): void {
  const format = texture.baseImage?.format;
  if (!format) return;
  const compares = hasDepth(format) && !!parameters.get(GL.TEXTURE_COMPARE_MODE);
  if (sampler.sampledType === (compares ? 0 : format.baseType)) return;
  // A texture that is incomplete reads as black through any sampler.
  if (filters(parameters) && (format.baseType !== GL.FLOAT || (hasDepth(format) && !compares))) return;
  throw invalidOperation(`the texture on unit ${sampler.unit} is not of the type that its sampler reads`);
}

/** Whether WebGL counts as incomplete a texture that GLES would sample. */
function mustReadBlack(state: State, texture: TextureRecord, parameters: Parameters): boolean {
  const image = texture.baseImage;
  if (!image) return false;
  if (filters(parameters) && !allows(state.features, image.format.filterable)) return true;
  if (state.version === 2 || isPowerOfTwo(image)) return false;
  const clamps = (name: number): boolean => parameters.get(name) === GL.CLAMP_TO_EDGE;
  return usesMipmaps(parameters) || !clamps(GL.TEXTURE_WRAP_S) || !clamps(GL.TEXTURE_WRAP_T);
}

/** Returns the samplers whose textures must be unbound during the draw, if there are any. */
export function checkTextures(state: State, executable: Executable): Sampler[] | undefined {
  if (executable.samplersStale) {
    const program = state.program?.name ?? 0;
    for (const sampler of executable.samplers) {
      sampler.unit = queryInteger((into) => state.gl.getUniformiv(program, sampler.location, into));
    }
    executable.samplersStale = false;
  }
  let black: Sampler[] | undefined;
  for (const sampler of executable.samplers) {
    const unit = state.textureUnits[sampler.unit];
    const texture = unit?.textures.get(sampler.target);
    if (!texture) continue;
    const { parameters } = unit?.sampler ?? texture;
    if (state.drawFramebuffer) checkNoLoop(state.drawFramebuffer, texture, parameters);
    if (state.version === 2) checkSampledType(sampler, texture, parameters);
    if (texture.restricted && mustReadBlack(state, texture, parameters)) black = [...(black ?? []), sampler];
  }
  return black;
}

/** Unbinds the samplers' textures, or binds them again. */
export function showTextures(state: State, samplers: readonly Sampler[], shown: boolean): void {
  const { gl, textureUnits } = state;
  for (const { unit, target } of samplers) {
    gl.activeTexture(GL.TEXTURE0 + unit);
    gl.bindTexture(target, (shown && textureUnits[unit]?.textures.get(target)?.name) || 0);
  }
  gl.activeTexture(GL.TEXTURE0 + textureUnits.indexOf(state.activeUnit));
}
