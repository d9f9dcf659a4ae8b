import { createName, deleteName, queryInteger } from "../../gl/queries.js";
import * as GL from "../constants.js";
import { EnumSet, run } from "../enum-set.js";
import { allows, FORMATS, type ImageFormat, sizedFormat } from "../formats.js";
import { initializeRenderbuffer } from "../initial-contents.js";
import { imageBytes, RenderbufferRecord } from "../objects.js";
import { invalidEnum, invalidOperation } from "../refusal.js";
import type { State } from "../state.js";
import { detachFromBoundFramebuffers } from "./framebuffers.js";

const WEBGL1_FORMATS = new EnumSet("renderbuffer format", {
  webgl: [GL.RGBA4, GL.RGB5_A1, GL.RGB565, GL.DEPTH_COMPONENT16, GL.STENCIL_INDEX8],
  EXT_sRGB: [GL.SRGB8_ALPHA8],
  WEBGL_color_buffer_float: [GL.RGBA32F],
  EXT_color_buffer_half_float: [GL.RGBA16F],
});

const PARAMETERS = new EnumSet("renderbuffer parameter", {
  webgl: [...run(GL.RENDERBUFFER_WIDTH, 3), ...run(GL.RENDERBUFFER_RED_SIZE, 6)],
  webgl2: [GL.RENDERBUFFER_SAMPLES],
});

function checkTarget(target: number): void {
  if (target !== GL.RENDERBUFFER) throw invalidEnum("renderbuffer target", target);
}

function boundRenderbuffer(state: State, target: number): RenderbufferRecord {
  checkTarget(target);
  if (!state.renderbuffer) throw invalidOperation("no renderbuffer is bound");
  return state.renderbuffer;
}

function renderableFormat(state: State, name: number): ImageFormat {
  const format =
    state.version === 1 && WEBGL1_FORMATS.has(state, name)
      ? FORMATS.get(name)
      : sizedFormat(state.features, name);
  if (!format || !allows(state.features, format.renderable)) throw invalidEnum("renderbuffer format", name);
  return format;
}

export function createRenderbuffer(state: State): WebGLRenderbuffer {
  return new RenderbufferRecord(state, createName(state.gl.genRenderbuffers)).handle;
}

export function isRenderbuffer(state: State, renderbuffer: RenderbufferRecord | null): boolean {
  return state.holds(renderbuffer);
}

export function deleteRenderbuffer(state: State, renderbuffer: RenderbufferRecord | null): void {
  if (!state.mayDelete(renderbuffer)) return;
  renderbuffer.deleted = true;
  if (state.renderbuffer === renderbuffer) state.renderbuffer = null;
  detachFromBoundFramebuffers(state, renderbuffer);
  deleteName(state.gl.deleteRenderbuffers, renderbuffer.name);
}

export function bindRenderbuffer(
  state: State,
  target: number,
  renderbuffer: RenderbufferRecord | null,
): void {
  const name = state.nameOf(renderbuffer);
  checkTarget(target);
  if (renderbuffer) renderbuffer.used = true;
  state.renderbuffer = renderbuffer;
  state.gl.bindRenderbuffer(target, name);
}

export function renderbufferStorage(
  state: State,
  target: number,
  format: number,
  width: number,
  height: number,
): void {
  renderbufferStorageMultisample(state, target, 0, format, width, height);
}

export function renderbufferStorageMultisample(
  state: State,
  target: number,
  samples: number,
  internalFormat: number,
  width: number,
  height: number,
): void {
  const renderbuffer = boundRenderbuffer(state, target);
  const packed = internalFormat === GL.DEPTH_STENCIL;
  const format = (packed && FORMATS.get(GL.DEPTH24_STENCIL8)) || renderableFormat(state, internalFormat);
  if (samples > 0 && (packed || format.baseType !== GL.FLOAT))
    throw invalidOperation("this format cannot be multisampled");
  state.confirm(() => state.gl.renderbufferStorageMultisample(target, samples, format.sized, width, height));
  renderbuffer.image = {
    width,
    height,
    depth: 1,
    format,
    internalFormat: state.version === 1 ? internalFormat : format.sized,
  };
  renderbuffer.samples = samples;
  renderbuffer.weigh(imageBytes(renderbuffer.image) * (samples || 1));
  state.imageRevision++;
  initializeRenderbuffer(state, renderbuffer.name, renderbuffer.image);
}

export function getRenderbufferParameter(state: State, target: number, name: number): number {
  const { image } = boundRenderbuffer(state, target);
  PARAMETERS.check(state, name);
  if (name === GL.RENDERBUFFER_INTERNAL_FORMAT) return image?.internalFormat ?? GL.RGBA4;
  return queryInteger((into) => state.gl.getRenderbufferParameteriv(target, name, into));
}

export function getInternalformatParameter(
  state: State,
  target: number,
  internalFormat: number,
  name: number,
): Int32Array {
  checkTarget(target);
  const unsized = internalFormat === GL.RGB || internalFormat === GL.RGBA;
  const { baseType } = renderableFormat(state, unsized ? GL.RGBA8 : internalFormat);
  if (name !== GL.SAMPLES) throw invalidEnum("format parameter", name);
  const count = queryInteger((into) =>
    state.gl.getInternalformativ(target, internalFormat, GL.NUM_SAMPLE_COUNTS, 1, into),
  );
  const samples = new Int32Array(baseType === GL.FLOAT ? count : 0);
  if (samples.length) state.gl.getInternalformativ(target, internalFormat, name, samples.length, samples);
  return samples;
}
