import { createName, deleteName } from "../../gl/queries.js";
import * as GL from "../constants.js";
import { hasAny } from "../enum-set.js";
import { DEPTH_AND_STENCIL_POINTS, framebufferAt, framebufferStatus } from "../framebuffer-access.js";
import { type Attachment, FramebufferRecord, RenderbufferRecord, type TextureRecord } from "../objects.js";
import { checkNotNegative, invalidEnum, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";
import { checkLevel, FLAT_FACES, isVolume, targetOf } from "../texture-targets.js";

export function createFramebuffer(state: State): WebGLFramebuffer {
  return new FramebufferRecord(state, createName(state.gl.genFramebuffers)).handle;
}

export function isFramebuffer(state: State, framebuffer: FramebufferRecord | null): boolean {
  return state.holds(framebuffer);
}

function bind(state: State, target: number, framebuffer: FramebufferRecord | null): void {
  if (target !== GL.READ_FRAMEBUFFER) state.drawFramebuffer = framebuffer;
  if (target !== GL.DRAW_FRAMEBUFFER) state.readFramebuffer = framebuffer;
  state.gl.bindFramebuffer(target, framebuffer?.name ?? state.drawingBuffer.framebuffer);
}

export function bindFramebuffer(state: State, target: number, framebuffer: FramebufferRecord | null): void {
  state.nameOf(framebuffer);
  framebufferAt(state, target);
  if (framebuffer) framebuffer.used = true;
  bind(state, target, framebuffer);
}

export function deleteFramebuffer(state: State, framebuffer: FramebufferRecord | null): void {
  if (!state.mayDelete(framebuffer)) return;
  framebuffer.deleted = true;
  if (state.drawFramebuffer === framebuffer) bind(state, GL.DRAW_FRAMEBUFFER, null);
  if (state.readFramebuffer === framebuffer) bind(state, GL.READ_FRAMEBUFFER, null);
  deleteName(state.gl.deleteFramebuffers, framebuffer.name);
}

export function checkFramebufferStatus(state: State, target: number): number {
  return framebufferStatus(state, target);
}

function isColorPoint(state: State, point: number): boolean {
  const count = hasAny(state.features, "webgl2 WEBGL_draw_buffers") ? state.limits.colorAttachments : 1;
  return point >= GL.COLOR_ATTACHMENT0 && point < GL.COLOR_ATTACHMENT0 + count;
}

export function checkAttachmentPoint(state: State, point: number): void {
  if (!isColorPoint(state, point) && !DEPTH_AND_STENCIL_POINTS.includes(point))
    throw invalidEnum("attachment", point);
}

/** The driver refuses a level that can never exist, and a deleted object's name may be another's by now. */
function canAttach({ object, level }: Attachment): boolean {
  return (
    !object.deleted &&
    (object instanceof RenderbufferRecord || !object.immutableLevels || level < object.immutableLevels)
  );
}

function attachInDriver(
  { gl }: State,
  target: number,
  point: number,
  attachment: Attachment | undefined,
): void {
  if (!attachment || !canAttach(attachment)) {
    gl.framebufferRenderbuffer(target, point, GL.RENDERBUFFER, 0);
    return;
  }
  const { object, face, level, layer } = attachment;
  if (object instanceof RenderbufferRecord)
    gl.framebufferRenderbuffer(target, point, GL.RENDERBUFFER, object.name);
  else if (isVolume(face)) gl.framebufferTextureLayer(target, point, object.name, level, layer);
  else gl.framebufferTexture2D(target, point, face, object.name, level);
}

function attach(state: State, target: number, point: number, attachment: Attachment | undefined): void {
  const attachments = framebufferAt(state, target)?.attachments;
  checkAttachmentPoint(state, point);
  if (!attachments) throw invalidOperation("the default framebuffer's attachments cannot be changed");
  // In WebGL 1 DEPTH_STENCIL_ATTACHMENT is a point of its own, and in WebGL 2 short for the two others.
  const pair = [GL.DEPTH_ATTACHMENT, GL.STENCIL_ATTACHMENT];
  const points = point === GL.DEPTH_STENCIL_ATTACHMENT ? pair : [point];
  for (const each of state.version === 2 ? points : [point]) {
    if (attachment) attachments.set(each, attachment);
    else attachments.delete(each);
  }
  for (const each of points) {
    const shared = pair.includes(each) ? attachments.get(GL.DEPTH_STENCIL_ATTACHMENT) : undefined;
    attachInDriver(state, target, each, shared ?? attachments.get(each));
  }
  state.imageRevision++;
}

export function detachFromBoundFramebuffers(state: State, object: TextureRecord | RenderbufferRecord): void {
  for (const target of state.version === 1 ? [GL.FRAMEBUFFER] : [GL.DRAW_FRAMEBUFFER, GL.READ_FRAMEBUFFER]) {
    for (const [point, attachment] of framebufferAt(state, target)?.attachments ?? []) {
      if (attachment.object === object) attach(state, target, point, undefined);
    }
  }
}

export function framebufferRenderbuffer(
  state: State,
  target: number,
  point: number,
  kind: number,
  object: RenderbufferRecord | null,
): void {
  state.nameOf(object);
  if (kind !== GL.RENDERBUFFER) throw invalidEnum("renderbuffer target", kind);
  if (object && !object.used) throw invalidOperation("the renderbuffer has never been bound");
  attach(state, target, point, object ? { object, face: 0, level: 0, layer: 0 } : undefined);
}

export function framebufferTexture2D(
  state: State,
  target: number,
  point: number,
  face: number,
  object: TextureRecord | null,
  level: number,
): void {
  state.nameOf(object);
  FLAT_FACES.check(state, face);
  if (object) {
    if (object.target !== targetOf(face)) throw invalidOperation("the texture belongs to another target");
    checkLevel(state, face, level);
    if (level && !hasAny(state.features, "webgl2 OES_fbo_render_mipmap"))
      throw invalidValue("the level must be zero");
  }
  attach(state, target, point, object ? { object, face, level, layer: 0 } : undefined);
}

export function framebufferTextureLayer(
  state: State,
  target: number,
  point: number,
  object: TextureRecord | null,
  level: number,
  layer: number,
): void {
  state.nameOf(object);
  if (object) {
    if (!isVolume(object.target)) throw invalidOperation("the texture has no layers");
    checkLevel(state, object.target, level);
    const layers = object.target === GL.TEXTURE_3D ? state.limits.volumeSize : state.limits.arrayLayers;
    if (layer < 0 || layer >= layers) throw invalidValue(`there can be no layer ${layer}`);
  }
  attach(state, target, point, object ? { object, face: object.target, level, layer } : undefined);
}

/** The default framebuffer is a framebuffer object to the driver. */
function driverBuffer(buffer: number): number {
  if (buffer !== GL.BACK && buffer !== GL.NONE)
    throw invalidOperation("the default framebuffer has only BACK and NONE");
  return buffer === GL.BACK ? GL.COLOR_ATTACHMENT0 : GL.NONE;
}

function checkColorBuffer(buffer: number): void {
  const attachment = buffer >= GL.COLOR_ATTACHMENT0 && buffer <= GL.COLOR_ATTACHMENT31;
  if (!attachment && buffer !== GL.NONE && buffer !== GL.BACK) throw invalidEnum("colour buffer", buffer);
}

export function drawBuffers(state: State, buffers: number[]): void {
  const { gl, drawFramebuffer } = state;
  if (buffers.length > state.limits.drawBuffers)
    throw invalidValue(`there are at most ${state.limits.drawBuffers} draw buffers`);
  for (const buffer of buffers) checkColorBuffer(buffer);
  if (drawFramebuffer) {
    if (buffers.some((buffer, index) => buffer !== GL.NONE && buffer !== GL.COLOR_ATTACHMENT0 + index)) {
      throw invalidOperation("draw buffer N must be NONE or COLOR_ATTACHMENTN");
    }
    gl.drawBuffers(buffers.length, Uint32Array.from(buffers));
    drawFramebuffer.drawBuffers = buffers;
  } else {
    const [buffer] = buffers;
    if (buffer === undefined || buffers.length > 1)
      throw invalidOperation("the default framebuffer has one draw buffer");
    gl.drawBuffers(1, Uint32Array.of(driverBuffer(buffer)));
    state.defaultDrawBuffer = buffer;
  }
}

export function readBuffer(state: State, buffer: number): void {
  const { gl, readFramebuffer } = state;
  checkColorBuffer(buffer);
  if (readFramebuffer) {
    if (buffer !== GL.NONE && !isColorPoint(state, buffer))
      throw invalidOperation("the framebuffer has no such buffer");
    gl.readBuffer(buffer);
    readFramebuffer.readBuffer = buffer;
  } else {
    gl.readBuffer(driverBuffer(buffer));
    state.defaultReadBuffer = buffer;
  }
}

/** Keeping the contents is allowed, and spares initialising them again. So this only checks. */
export function invalidateFramebuffer(state: State, target: number, points: number[]): void {
  const framebuffer = framebufferAt(state, target);
  for (const point of points) {
    const tooHigh =
      point <= GL.COLOR_ATTACHMENT31 && point >= GL.COLOR_ATTACHMENT0 + state.limits.colorAttachments;
    if (framebuffer && tooHigh) throw invalidOperation("the framebuffer has no such attachment");
    if (framebuffer) checkAttachmentPoint(state, point);
    else if (point < GL.COLOR || point > GL.STENCIL) throw invalidEnum("attachment", point);
  }
}

export function invalidateSubFramebuffer(
  state: State,
  target: number,
  points: number[],
  _x: number,
  _y: number,
  width: number,
  height: number,
): void {
  checkNotNegative("the size", width, height);
  invalidateFramebuffer(state, target, points);
}
