// The GL half of the `dmabuf` transport: the GPU renders into GBM buffers.
import { DriverError, messageOf, TransportError } from "../../errors.js";
import { type DmabufLayout, mappableModifiers } from "../../gpu/dmabuf.js";
import { WSL_NODE } from "../../gpu/drm-nodes.js";
import { BYTES_PER_PIXEL, PIXEL_FORMATS, type PixelFormat } from "../../pixel-format.js";
import { type GbmBuffer, glAddon } from "./addon.js";
import type { GlContext } from "./context.js";
import type { Device } from "./device.js";
import * as GL from "./generated/constants.js";
import { withFramebuffers, withTightPacking } from "./neutral-state.js";
import { createName, deleteName, getInteger } from "./queries.js";
import type { RenderTarget, TargetRequest } from "./render-target.js";
import { drawCheckPattern, findCheckPattern } from "./target-check.js";

export interface DmabufTarget extends RenderTarget {
  /** Its descriptors are open until the target closes. */
  readonly layout: DmabufLayout;
}

export type DmabufTargetFactory = (context: GlContext, request: TargetRequest) => DmabufTarget;

/** Which modifiers the reader of the buffers accepts for a format. */
export type AcceptedModifiers = (fourcc: number) => readonly bigint[];

/** Every driver and compositor has these two. */
const formatFor = (alpha: boolean): PixelFormat => (alpha ? "argb8888" : "xrgb8888");

function importTexture(context: GlContext, layout: DmabufLayout): number {
  const gl = context.use();
  const previous = getInteger(gl, GL.TEXTURE_BINDING_2D);
  const texture = createName(gl.genTextures);
  gl.bindTexture(GL.TEXTURE_2D, texture);
  try {
    glAddon().attachDmabuf(context.device.display, layout);
    return texture;
  } catch (error) {
    deleteName(gl.deleteTextures, texture);
    throw error;
  } finally {
    gl.bindTexture(GL.TEXTURE_2D, previous);
  }
}

function allocate(
  { display, info }: Device,
  { width, height, alpha }: TargetRequest,
  accepted?: AcceptedModifiers,
): GbmBuffer {
  const format = formatFor(alpha);
  const { fourcc } = PIXEL_FORMATS[format];
  const theirs = accepted?.(fourcc);
  const modifiers = glAddon()
    .importableModifiers(display, fourcc)
    .filter((modifier) => theirs?.includes(modifier) ?? true);
  if (modifiers.length === 0)
    throw new DriverError(`${info.node} has no layout of ${format} that can be shared`);
  try {
    return new (glAddon().GbmBuffer)(display, width, height, fourcc, modifiers);
  } catch (error) {
    throw new DriverError(
      `${info.node} cannot allocate a buffer of ${width}x${height} (${messageOf(error)})`,
    );
  }
}

function createTarget(
  context: GlContext,
  request: TargetRequest,
  accepted?: AcceptedModifiers,
): DmabufTarget {
  const { software, version } = context.device.info;
  // Mesa's GPU drivers put a fence in the buffer, for which the compositor waits. Others promise nothing.
  const fenced = !software && version.includes("Mesa");
  const buffer = allocate(context.device, request, accepted);
  try {
    const texture = importTexture(context, buffer);
    return {
      width: request.width,
      height: request.height,
      alpha: request.alpha,
      layout: buffer,
      texture,
      finishFrame: () => (fenced ? context.use().flush() : context.use().finish()),
      close() {
        if (!context.closed) deleteName(context.use().deleteTextures, texture);
        buffer.close();
      },
    };
  } catch (error) {
    buffer.close();
    throw error;
  }
}

/** Imports the buffer anew, as its reader will, and returns its pixels as RGBA. */
function readThroughImport(context: GlContext, layout: DmabufLayout): Uint8Array {
  const { width, height } = layout;
  const texture = importTexture(context, layout);
  const gl = context.use();
  const framebuffer = createName(gl.genFramebuffers);
  const pixels = new Uint8Array(width * height * BYTES_PER_PIXEL);
  withFramebuffers(gl, () => {
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, framebuffer);
    gl.framebufferTexture2D(GL.READ_FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.TEXTURE_2D, texture, 0);
    withTightPacking(gl, () => gl.readPixels(0, 0, width, height, GL.RGBA, GL.UNSIGNED_BYTE, pixels));
  });
  deleteName(gl.deleteFramebuffers, framebuffer);
  deleteName(gl.deleteTextures, texture);
  return pixels;
}

function checkWith(
  context: GlContext,
  create: DmabufTargetFactory,
  find: (target: DmabufTarget) => void,
): void {
  for (const alpha of [true, false]) {
    const target = drawCheckPattern(context, alpha, create);
    try {
      find(target);
    } finally {
      target.close();
    }
  }
}

/** Runs the start-up check. Throws a TransportError that says why if GL cannot draw in dma-bufs here. */
export function openDmabufTargets(device: Device, accepted?: AcceptedModifiers): DmabufTargetFactory {
  if (!device.info.node) throw new TransportError("no DRM device is in use");
  if (device.info.node === WSL_NODE) throw new TransportError("WSL's GPU has no DRM node");
  for (const name of ["EGL_EXT_image_dma_buf_import", "GL_OES_EGL_image"]) {
    if (!device.extensions.has(name)) throw new TransportError(`the driver lacks ${name}`);
  }
  const create: DmabufTargetFactory = (context, request) => createTarget(context, request, accepted);
  try {
    checkWith(device.context, create, ({ layout, alpha }) => {
      const pixels = readThroughImport(device.context, layout);
      findCheckPattern(pixels, layout.width * BYTES_PER_PIXEL, alpha ? "abgr8888" : "xbgr8888");
    });
  } catch (cause) {
    throw new TransportError(messageOf(cause), { cause });
  }
  return create;
}

/** Throws unless the processor can read what GL draws in a linear dma-buf. */
export function checkDmabufMapping(device: Device): void {
  const linear = mappableModifiers(device.info.software);
  const create: DmabufTargetFactory = (context, request) => createTarget(context, request, () => linear);
  checkWith(device.context, create, ({ layout, alpha }) => {
    const [plane] = layout.planes;
    if (!plane) throw new DriverError("the buffer has no plane");
    const bytes = glAddon().readDmabuf(plane.fd, plane.offset + plane.stride * layout.height);
    findCheckPattern(bytes.subarray(plane.offset), plane.stride, formatFor(alpha));
  });
}
