import { queryInteger } from "../../gl/queries.js";
import * as GL from "../constants.js";
import { EnumSet, run } from "../enum-set.js";
import { framebufferAt } from "../framebuffer-access.js";
import { type Attachment, attachedImage, type FramebufferRecord, TextureRecord } from "../objects.js";
import { invalidEnum, invalidOperation } from "../refusal.js";
import type { State } from "../state.js";
import { targetOf } from "../texture-targets.js";
import { checkAttachmentPoint } from "./framebuffers.js";

const OF_TEXTURES = new EnumSet("attachment parameter", {
  webgl: [GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE],
  webgl2: [GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER],
});

const OF_FORMATS = new EnumSet("attachment parameter", {
  webgl2: run(GL.FRAMEBUFFER_ATTACHMENT_RED_SIZE, 6),
  "webgl2 EXT_sRGB": [GL.FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING],
  "webgl2 WEBGL_color_buffer_float EXT_color_buffer_half_float": [GL.FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE],
});

const DEFAULT_POINTS = new Map([
  [GL.BACK, GL.COLOR_ATTACHMENT0],
  [GL.DEPTH, GL.DEPTH_ATTACHMENT],
  [GL.STENCIL, GL.STENCIL_ATTACHMENT],
]);

function askDriver(state: State, target: number, point: number, name: number): number {
  OF_FORMATS.check(state, name);
  return queryInteger((into) =>
    state.confirm(() => state.gl.getFramebufferAttachmentParameteriv(target, point, name, into)),
  );
}

function ofNothing(state: State, name: number): number | null {
  if (name === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) return GL.NONE;
  if (state.version === 1) throw invalidEnum("parameter of an empty attachment", name);
  if (name === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) return null;

  throw invalidOperation("nothing is attached there");
}

function ofDefault(state: State, target: number, buffer: number, name: number): number | null {
  if (state.version === 1) throw invalidOperation("no framebuffer is bound");
  const point = DEFAULT_POINTS.get(buffer);
  if (!point) throw invalidEnum("attachment of the default framebuffer", buffer);
  const { depth, stencil } = state.owner.attributes;
  if ((buffer === GL.DEPTH && !depth) || (buffer === GL.STENCIL && !stencil)) return ofNothing(state, name);
  if (name === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) return GL.FRAMEBUFFER_DEFAULT;
  state.drawingBuffer.prepare();
  return askDriver(state, target, point, name);
}

function attachmentAt(
  state: State,
  { attachments }: FramebufferRecord,
  point: number,
): Attachment | undefined {
  checkAttachmentPoint(state, point);
  if (state.version === 1 || point !== GL.DEPTH_STENCIL_ATTACHMENT) return attachments.get(point);
  const depth = attachments.get(GL.DEPTH_ATTACHMENT);
  const stencil = attachments.get(GL.STENCIL_ATTACHMENT);
  if (depth?.object !== stencil?.object) throw invalidOperation("the depth and stencil attachments differ");
  return depth;
}

export function getFramebufferAttachmentParameter(
  state: State,
  target: number,
  point: number,
  name: number,
): unknown {
  const framebuffer = framebufferAt(state, target);
  if (!framebuffer) return ofDefault(state, target, point, name);
  const attachment = attachmentAt(state, framebuffer, point);
  if (!attachment) return ofNothing(state, name);
  const { object, face, level, layer } = attachment;
  if (name === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) return object.handle;
  const isTexture = object instanceof TextureRecord;
  if (name === GL.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) return isTexture ? GL.TEXTURE : GL.RENDERBUFFER;
  if (isTexture && OF_TEXTURES.has(state, name)) {
    if (name === GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE)
      return targetOf(face) === GL.TEXTURE_CUBE_MAP ? face : 0;
    return name === GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL ? level : layer;
  }
  OF_FORMATS.check(state, name);
  const both = point === GL.DEPTH_STENCIL_ATTACHMENT;
  if (both && name === GL.FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)
    throw invalidOperation("depth and stencil are of different types");
  if (attachedImage(attachment)) return askDriver(state, target, both ? GL.DEPTH_ATTACHMENT : point, name);
  return name === GL.FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING ? GL.LINEAR : 0;
}
