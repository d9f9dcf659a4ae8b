import { ALL_BUFFER_BITS } from "../../gl/neutral-state.js";
import { blit } from "../clipped-blit.js";
import * as GL from "../constants.js";
import {
  beginDrawing,
  checkComplete,
  drawnFormat,
  readAttachment,
  readFormat,
  sameImage,
} from "../framebuffer-access.js";
import { type FramebufferRecord, RenderbufferRecord } from "../objects.js";
import { invalidEnum, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";

const ONTO_ITSELF = "an image would be copied onto itself";

function checkColor(state: State): void {
  const { readFramebuffer, drawFramebuffer } = state;
  const read = readAttachment(state);
  const resolves = readFramebuffer
    ? read?.object instanceof RenderbufferRecord && read.object.samples > 0
    : state.owner.attributes.antialias;
  for (const [index, point] of (drawFramebuffer?.drawBuffers ?? [GL.BACK]).entries()) {
    const format = drawnFormat(state, index);
    if (!format) continue;
    if (readFormat(state).sized !== format.sized && resolves)
      throw invalidOperation("samples can be resolved only into their own format");
    if (sameImage(read, drawFramebuffer?.attachments.get(point))) throw invalidOperation(ONTO_ITSELF);
  }
}

function checkDepthOrStencil(state: State, point: number, inDefault: boolean): void {
  const { readFramebuffer: from, drawFramebuffer: to } = state;
  const has = (framebuffer: FramebufferRecord | null): boolean =>
    framebuffer?.attachments.has(point) ?? inDefault;
  if (has(to) && !has(from))
    throw invalidOperation("the read framebuffer lacks a buffer that the mask names");
  if (sameImage(from?.attachments.get(point), to?.attachments.get(point)))
    throw invalidOperation(ONTO_ITSELF);
}

export function blitFramebuffer(state: State, ...values: Parameters<State["gl"]["blitFramebuffer"]>): void {
  const [fromX0, fromY0, fromX1, fromY1, toX0, toY0, toX1, toY1, mask, filter] = values;
  if (filter !== GL.NEAREST && filter !== GL.LINEAR) throw invalidEnum("filter", filter);
  if (mask & ~ALL_BUFFER_BITS) throw invalidValue("the mask has bits that name no buffer");
  const sides = [fromX1 - fromX0, fromY1 - fromY0, toX1 - toX0, toY1 - toY0];
  if (sides.some((side) => Math.abs(side) >= 2 ** 31)) throw invalidValue("a rectangle is too large");
  checkComplete(state, GL.READ_FRAMEBUFFER);
  checkComplete(state, GL.DRAW_FRAMEBUFFER);
  if (mask && !state.readFramebuffer && !state.drawFramebuffer) throw invalidOperation(ONTO_ITSELF);
  const { depth, stencil } = state.owner.attributes;
  if (mask & GL.COLOR_BUFFER_BIT) checkColor(state);
  if (mask & GL.DEPTH_BUFFER_BIT) checkDepthOrStencil(state, GL.DEPTH_ATTACHMENT, depth);
  if (mask & GL.STENCIL_BUFFER_BIT) checkDepthOrStencil(state, GL.STENCIL_ATTACHMENT, stencil);
  if (!state.readFramebuffer) state.drawingBuffer.prepare();
  beginDrawing(state);
  blit(state, [fromX0, fromX1, toX0, toX1], [fromY0, fromY1, toY0, toY1], mask, filter);
}
