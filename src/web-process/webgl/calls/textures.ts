// Texture and sampler objects, and their parameters.
import { createName, deleteName, queryInteger } from "../../gl/queries.js";
import * as GL from "../constants.js";
import { EnumSet, run } from "../enum-set.js";
import { allows, hasDepth } from "../formats.js";
import { isPowerOfTwo, SamplerRecord, TextureRecord } from "../objects.js";
import { invalidEnum, invalidOperation, itemAt } from "../refusal.js";
import type { State } from "../state.js";
import { boundTexture, mipmapCount, mipmapOf, TEXTURE_TARGETS } from "../texture-targets.js";
import { detachFromBoundFramebuffers } from "./framebuffers.js";

const WRAPS: readonly number[] = [GL.TEXTURE_WRAP_S, GL.TEXTURE_WRAP_T, GL.TEXTURE_WRAP_R];
const FLOATS: readonly number[] = [GL.TEXTURE_MIN_LOD, GL.TEXTURE_MAX_LOD, GL.TEXTURE_MAX_ANISOTROPY_EXT];
const WRAP_MODES = new EnumSet("wrap mode", { webgl: [GL.REPEAT, GL.CLAMP_TO_EDGE, GL.MIRRORED_REPEAT] });

const SAMPLING = new EnumSet("parameter", {
  webgl: run(GL.TEXTURE_MAG_FILTER, 4),
  webgl2: [
    GL.TEXTURE_WRAP_R,
    GL.TEXTURE_MIN_LOD,
    GL.TEXTURE_MAX_LOD,
    GL.TEXTURE_COMPARE_MODE,
    GL.TEXTURE_COMPARE_FUNC,
  ],
  EXT_texture_filter_anisotropic: [GL.TEXTURE_MAX_ANISOTROPY_EXT],
});
const LEVELS = new EnumSet("parameter", { webgl2: [GL.TEXTURE_BASE_LEVEL, GL.TEXTURE_MAX_LEVEL] });

export function createTexture(state: State): WebGLTexture {
  return new TextureRecord(state, createName(state.gl.genTextures)).handle;
}

export function isTexture(state: State, texture: TextureRecord | null): boolean {
  return state.holds(texture);
}

export function deleteTexture(state: State, texture: TextureRecord | null): void {
  if (!state.mayDelete(texture)) return;
  texture.deleted = true;
  for (const { textures } of state.textureUnits) {
    if (textures.get(texture.target) === texture) textures.delete(texture.target);
  }
  detachFromBoundFramebuffers(state, texture);
  deleteName(state.gl.deleteTextures, texture.name);
}

export function activeTexture(state: State, name: number): void {
  const unit = state.textureUnits[name - GL.TEXTURE0];
  if (!unit) throw invalidEnum("texture unit", name);
  state.activeUnit = unit;
  state.gl.activeTexture(name);
}

export function bindTexture(state: State, target: number, texture: TextureRecord | null): void {
  const name = state.nameOf(texture);
  TEXTURE_TARGETS.check(state, target);
  if (texture) {
    if (texture.used && texture.target !== target)
      throw invalidOperation("the texture belongs to another target");
    texture.used = true;
    texture.target = target;
  }
  state.activeUnit.textures.set(target, texture);
  state.gl.bindTexture(target, name);
}

function setParameter(
  state: State,
  object: TextureRecord | SamplerRecord,
  name: number,
  value: number,
  set: () => void,
): void {
  if (WRAPS.includes(name)) WRAP_MODES.check(state, value);
  state.confirm(set);
  object.parameters.set(name, Math.round(value));
}

function setTextureParameter(
  state: State,
  target: number,
  name: number,
  value: number,
  set: State["gl"]["texParameteri"],
): void {
  const texture = boundTexture(state, TEXTURE_TARGETS, target);
  if (LEVELS.has(state, name)) state.imageRevision++;
  else SAMPLING.check(state, name);
  setParameter(state, texture, name, value, () => set(target, name, value));
}

export function texParameteri(state: State, target: number, name: number, value: number): void {
  setTextureParameter(state, target, name, value, state.gl.texParameteri);
}

export function texParameterf(state: State, target: number, name: number, value: number): void {
  setTextureParameter(state, target, name, value, state.gl.texParameterf);
}

function queryFloat(query: (into: Float32Array) => void): number {
  const into = new Float32Array(4);
  query(into);
  return into[0] ?? 0;
}

export function getTexParameter(state: State, target: number, name: number): number | boolean {
  const { immutableLevels } = boundTexture(state, TEXTURE_TARGETS, target);
  if (state.version === 2 && name === GL.TEXTURE_IMMUTABLE_FORMAT) return immutableLevels > 0;
  if (state.version === 2 && name === GL.TEXTURE_IMMUTABLE_LEVELS) return immutableLevels;
  if (!LEVELS.has(state, name)) SAMPLING.check(state, name);
  if (FLOATS.includes(name)) return queryFloat((into) => state.gl.getTexParameterfv(target, name, into));
  return queryInteger((into) => state.gl.getTexParameteriv(target, name, into));
}

export function generateMipmap(state: State, target: number): void {
  const texture = boundTexture(state, TEXTURE_TARGETS, target);
  const { baseImage, baseLevel, maxLevel, immutableLevels } = texture;
  if (!baseImage?.width || !baseImage.height || !baseImage.depth)
    throw invalidOperation("the texture's base level is empty");
  const { format, internalFormat } = baseImage;
  const unsized = internalFormat === format.format;
  if (
    hasDepth(format) ||
    !allows(state.features, format.filterable) ||
    !(unsized || allows(state.features, format.renderable))
  ) {
    throw invalidOperation("mipmaps can be made only of formats that can be filtered and drawn to");
  }
  if (state.version === 1 && (!unsized || !isPowerOfTwo(baseImage))) {
    throw invalidOperation("WebGL 1 makes mipmaps only of linear images whose sizes are powers of two");
  }
  state.confirm(() => state.gl.generateMipmap(target));
  const count = immutableLevels ? 0 : Math.min(mipmapCount(baseImage, target), maxLevel - baseLevel);
  for (const face of texture.faces) {
    for (const steps of run(1, Math.max(0, count)))
      texture.setImage(face, baseLevel + steps, mipmapOf(baseImage, face, steps));
  }
}

export function createSampler(state: State): WebGLSampler {
  return Object.assign(new SamplerRecord(state, createName(state.gl.genSamplers)), { used: true }).handle;
}

export function isSampler(state: State, sampler: SamplerRecord | null): boolean {
  return state.holds(sampler);
}

export function deleteSampler(state: State, sampler: SamplerRecord | null): void {
  if (!state.mayDelete(sampler)) return;
  sampler.deleted = true;
  for (const unit of state.textureUnits) if (unit.sampler === sampler) unit.sampler = null;
  deleteName(state.gl.deleteSamplers, sampler.name);
}

export function bindSampler(state: State, unit: number, sampler: SamplerRecord | null): void {
  const name = state.nameOf(sampler);
  itemAt(state.textureUnits, unit, "texture unit").sampler = sampler;
  state.gl.bindSampler(unit, name);
}

function samplerName(state: State, sampler: SamplerRecord, parameter: number): number {
  const name = state.nameOf(sampler);
  SAMPLING.check(state, parameter);
  return name;
}

export function samplerParameteri(
  state: State,
  sampler: SamplerRecord,
  parameter: number,
  value: number,
): void {
  const name = samplerName(state, sampler, parameter);
  setParameter(state, sampler, parameter, value, () => state.gl.samplerParameteri(name, parameter, value));
}

export function samplerParameterf(
  state: State,
  sampler: SamplerRecord,
  parameter: number,
  value: number,
): void {
  const name = samplerName(state, sampler, parameter);
  setParameter(state, sampler, parameter, value, () => state.gl.samplerParameterf(name, parameter, value));
}

export function getSamplerParameter(state: State, sampler: SamplerRecord, parameter: number): number {
  const name = samplerName(state, sampler, parameter);
  if (FLOATS.includes(parameter))
    return queryFloat((into) => state.gl.getSamplerParameterfv(name, parameter, into));
  return queryInteger((into) => state.gl.getSamplerParameteriv(name, parameter, into));
}
