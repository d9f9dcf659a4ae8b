// The GL half of the `direct` transport: llvmpipe renders straight into the shared memory.
import { messageOf, TransportError } from "../../errors.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { pixelsAddon } from "../../system/pixels-addon.js";
import { SharedMemory } from "../../system/shared-memory.js";
import type { GlContext } from "./context.js";
import type { Device } from "./device.js";
import { DirectSamples } from "./direct-samples.js";
import * as GL from "./generated/constants.js";
import { IMPORT_HEADER_BYTES, importedSize, importObstacle, importTexture } from "./imported-memory.js";
import type { ShmTarget, ShmTargetFactory, TargetRequest } from "./render-target.js";
import { checkTargets } from "./target-check.js";

/** What the start-up check has found out about the driver. */
interface ImageLayout {
  readonly rowAlignment: number;
  readonly samplesWork?: boolean;
}

function strideOf(width: number, { rowAlignment }: ImageLayout): number {
  return Math.ceil((width * BYTES_PER_PIXEL) / rowAlignment) * rowAlignment;
}

/** A colour as llvmpipe stores it. Adding 2^15 in single precision rounds to a 256th, with halves to even. */
function wordOf(color: Float32Array): number {
  let word = 0;
  for (let channel = 0; channel < 4; channel++) {
    const value = Math.min(Math.max(color[channel] || 0, 0), 1);
    word |= ((Math.fround(Math.fround(value * (255 / 256)) + 2 ** 15) - 2 ** 15) * 256) << (8 * channel);
  }
  return word >>> 0;
}

function createTarget(context: GlContext, request: TargetRequest, layout: ImageLayout): ShmTarget {
  const { width, height, alpha } = request;
  const memory = new SharedMemory("mullion-direct", importedSize(request));
  try {
    const texture = importTexture(context, memory, request, alpha ? GL.RGBA8 : GL.RGB8);
    const stride = strideOf(width, layout);
    const pixels = { memory: memory.mapping, offset: IMPORT_HEADER_BYTES, stride };
    return {
      width,
      height,
      alpha,
      memory,
      offset: IMPORT_HEADER_BYTES,
      stride,
      format: alpha ? "abgr8888" : "xbgr8888",
      texture: texture.name,
      // llvmpipe clears a pixel at a time.
      fill: (color) => pixelsAddon().fill(pixels, width, height, wordOf(color)),
      resolving: layout.samplesWork
        ? { pixels, createSamples: () => new DirectSamples(context, request, stride) }
        : undefined,
      finishFrame: () => context.use().finish(),
      close() {
        texture.close();
        memory.close();
      },
    };
  } catch (error) {
    memory.close();
    throw error;
  }
}

/** The stride of an image one pixel wide: where a pixel written to its second row turns up. */
function probeRowAlignment(context: GlContext): number {
  const probe = createTarget(context, { width: 1, height: 2, alpha: true }, { rowAlignment: 1 });
  try {
    const gl = context.use();
    gl.bindTexture(GL.TEXTURE_2D, probe.texture ?? 0);
    gl.texSubImage2D(GL.TEXTURE_2D, 0, 0, 1, 1, 1, GL.RGBA, GL.UNSIGNED_BYTE, new Uint8Array(4).fill(255));
    gl.bindTexture(GL.TEXTURE_2D, 0);
    gl.finish();
    const alignment = new Uint8Array(probe.memory.mapping.bytes(), probe.offset).indexOf(255);
    if (alignment <= 0) throw new Error("a pixel written by GL did not reach the shared memory");
    return alignment;
  } finally {
    probe.close();
  }
}

/** Runs the start-up check. Throws a TransportError that says why if `direct` does not work here. */
export function openDirectTargets(device: Device): ShmTargetFactory {
  const obstacle = importObstacle(device);
  if (obstacle) throw new TransportError(obstacle);
  try {
    const rowAlignment = probeRowAlignment(device.context);
    const samplesWork = DirectSamples.work(device.context, (width) => strideOf(width, { rowAlignment }));
    const create: ShmTargetFactory = (context, request) =>
      createTarget(context, request, { rowAlignment, samplesWork });
    checkTargets(device.context, create);
    return create;
  } catch (cause) {
    throw new TransportError(messageOf(cause), { cause });
  }
}
