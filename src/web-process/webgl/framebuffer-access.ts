// What every call that draws to or reads from a framebuffer does first.
import * as GL from "./constants.js";
import { EnumSet } from "./enum-set.js";
import { allows, FORMATS, hasDepth, hasStencil, type ImageFormat } from "./formats.js";
import { type Attachment, attachedImage, type FramebufferRecord, TextureRecord } from "./objects.js";
import { hex, invalidOperation, Refusal } from "./refusal.js";
import type { State } from "./state.js";
import { hasLevels, lastMipmapLevel } from "./texture-targets.js";

const TARGETS = new EnumSet("framebuffer target", {
  webgl: [GL.FRAMEBUFFER],
  webgl2: [GL.READ_FRAMEBUFFER, GL.DRAW_FRAMEBUFFER],
});

export const DEPTH_AND_STENCIL_POINTS: readonly number[] = [
  GL.DEPTH_ATTACHMENT,
  GL.STENCIL_ATTACHMENT,
  GL.DEPTH_STENCIL_ATTACHMENT,
];

/** Null for the default framebuffer. */
export function framebufferAt(state: State, target: number): FramebufferRecord | null {
  TARGETS.check(state, target);
  return target === GL.READ_FRAMEBUFFER ? state.readFramebuffer : state.drawFramebuffer;
}

export function sameImage(a: Attachment | undefined, b: Attachment | undefined): boolean {
  return !!a && a.object === b?.object && a.face === b.face && a.level === b.level && a.layer === b.layer;
}

function suitsPoint(state: State, point: number, format: ImageFormat): boolean {
  const depth = point === GL.DEPTH_ATTACHMENT || point === GL.DEPTH_STENCIL_ATTACHMENT;
  const stencil = point === GL.STENCIL_ATTACHMENT || point === GL.DEPTH_STENCIL_ATTACHMENT;
  if (state.version === 2 && (depth || stencil)) return depth ? hasDepth(format) : hasStencil(format);
  return (
    hasDepth(format) === depth && hasStencil(format) === stencil && allows(state.features, format.renderable)
  );
}

/** A face can be drawn to only as part of a whole cube, and a level below the base of a whole chain. */
function isUsableLevel({ object, level }: Attachment): boolean {
  if (!(object instanceof TextureRecord) || object.immutableLevels) return true;
  if (level === object.baseLevel) return level <= object.maxLevel && hasLevels(object, level);
  return level > object.baseLevel && level <= (lastMipmapLevel(object) ?? -1);
}

/** The rules that WebGL has and GLES 3.2 does not. */
function webglStatus(state: State, { attachments }: FramebufferRecord): number {
  const sizes = new Set<string>();
  for (const [point, attachment] of attachments) {
    const image = attachedImage(attachment);
    if (
      !image?.width ||
      !image.height ||
      !isUsableLevel(attachment) ||
      !suitsPoint(state, point, image.format)
    )
      return GL.FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
    sizes.add(`${image.width}x${image.height}`);
  }
  const [first, ...others] = DEPTH_AND_STENCIL_POINTS.flatMap((point) => attachments.get(point) ?? []);
  if (others.some((other) => state.version === 1 || !sameImage(first, other)))
    return GL.FRAMEBUFFER_UNSUPPORTED;
  if (sizes.size > 1) return GL.FRAMEBUFFER_INCOMPLETE_DIMENSIONS;
  const colors = [...attachments].filter(([point]) => !DEPTH_AND_STENCIL_POINTS.includes(point));
  const repeated = colors.some(([a, one]) => colors.some(([b, other]) => a !== b && sameImage(one, other)));
  return repeated ? GL.FRAMEBUFFER_UNSUPPORTED : GL.FRAMEBUFFER_COMPLETE;
}

export function framebufferStatus(state: State, target: number): number {
  const framebuffer = framebufferAt(state, target);
  if (!framebuffer) return GL.FRAMEBUFFER_COMPLETE;
  if (framebuffer.status.revision !== state.imageRevision) {
    const own = webglStatus(state, framebuffer);
    const value = own === GL.FRAMEBUFFER_COMPLETE ? state.gl.checkFramebufferStatus(target) : own;
    framebuffer.status = { value, revision: state.imageRevision };
  }
  return framebuffer.status.value;
}

export function checkComplete(state: State, target: number): void {
  const status = framebufferStatus(state, target);
  if (status !== GL.FRAMEBUFFER_COMPLETE) {
    throw new Refusal(
      GL.INVALID_FRAMEBUFFER_OPERATION,
      `the framebuffer is incomplete (status ${hex(status)})`,
    );
  }
}

/** Call it just before a command that draws. `overwritten` names the buffers that it replaces in full. */
export function beginDrawing(state: State, overwritten = 0): void {
  if (state.drawFramebuffer) {
    checkComplete(state, GL.FRAMEBUFFER);
  } else {
    state.drawingBuffer.prepare(overwritten);
    state.owner.noteDraw();
  }
}

/** The format of the image that a draw buffer writes to, if it does. */
export function drawnFormat(state: State, index: number): ImageFormat | undefined {
  const framebuffer = state.drawFramebuffer;
  if (!framebuffer)
    return index === 0 && state.defaultDrawBuffer === GL.BACK ? defaultFormat(state) : undefined;
  return attachedImage(framebuffer.attachments.get(framebuffer.drawBuffers[index] ?? GL.NONE))?.format;
}

function defaultFormat(state: State): ImageFormat | undefined {
  return FORMATS.get(state.owner.attributes.alpha ? GL.RGBA8 : GL.RGB8);
}

export const readTarget = ({ version }: State): number =>
  version === 2 ? GL.READ_FRAMEBUFFER : GL.FRAMEBUFFER;

export function readAttachment({ readFramebuffer }: State): Attachment | undefined {
  return readFramebuffer?.attachments.get(readFramebuffer.readBuffer);
}

/** The format of the image that pixels would be read from. Refuses if there is none. */
export function readFormat(state: State): ImageFormat {
  checkComplete(state, readTarget(state));
  const fromDefault = !state.readFramebuffer && state.defaultReadBuffer === GL.BACK;
  const format = fromDefault ? defaultFormat(state) : attachedImage(readAttachment(state))?.format;
  if (!format) throw invalidOperation("the framebuffer has no image to read from");
  return format;
}

/** Runs a command that reads pixels, once `readFormat` has allowed it. */
export function whileReading(state: State, read: () => void): void {
  if (state.readFramebuffer) read();
  else state.drawingBuffer.whileReadable(read);
}
