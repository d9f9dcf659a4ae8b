// The GL half of the `readback` transport: one glReadPixels into the shared memory.
import { messageOf, TransportError } from "../../errors.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { SharedMemory } from "../../system/shared-memory.js";
import type { GlContext } from "./context.js";
import type { Device } from "./device.js";
import * as GL from "./generated/constants.js";
import { withTightPacking } from "./neutral-state.js";
import type { ShmTarget, ShmTargetFactory, TargetRequest } from "./render-target.js";
import { checkTargets } from "./target-check.js";

function createTarget(context: GlContext, { width, height, alpha }: TargetRequest): ShmTarget {
  const stride = width * BYTES_PER_PIXEL;
  const memory = new SharedMemory("mullion-readback", stride * height);
  return {
    width,
    height,
    alpha,
    memory,
    offset: 0,
    stride,
    format: alpha ? "abgr8888" : "xbgr8888",
    finishFrame() {
      const gl = context.use();
      const pixels = new Uint8Array(memory.mapping.bytes(), 0, stride * height);
      withTightPacking(gl, () => gl.readPixels(0, 0, width, height, GL.RGBA, GL.UNSIGNED_BYTE, pixels));
    },
    close: () => memory.close(),
  };
}

/** Runs the start-up check. Throws a TransportError that says why if `readback` does not work here. */
export function openReadbackTargets(device: Device): ShmTargetFactory {
  try {
    checkTargets(device.context, createTarget);
    return createTarget;
  } catch (cause) {
    throw new TransportError(messageOf(cause), { cause });
  }
}
