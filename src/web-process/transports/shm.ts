// What the transports over wl_shm share.
import type { Size } from "../../geometry.js";
import { PIXEL_FORMATS } from "../../pixel-format.js";
import type { WlBuffer, WlShm } from "../../wayland/generated/client.js";
import { type Device, openDevice } from "../gl/device.js";
import type { ShmTarget, ShmTargetFactory } from "../gl/render-target.js";
import { type SharedTarget, shareTarget, type Transport, type TransportOptions } from "./transport.js";

type ShmImage = Size & Pick<ShmTarget, "memory" | "offset" | "stride" | "format">;

export function createShmBuffer(shm: WlShm, image: ShmImage): WlBuffer {
  const { memory, offset, width, height, stride, format } = image;
  const pool = shm.createPool(memory.fd, memory.mapping.size);
  const buffer = pool.createBuffer(offset, width, height, stride, PIXEL_FORMATS[format].shm);
  pool.destroy();
  return buffer;
}

export function shareShmTarget(shm: WlShm, target: ShmTarget): SharedTarget {
  return shareTarget(target, createShmBuffer(shm, target));
}

export function openShmTransport(
  { embedder, device: node }: TransportOptions,
  openTargets: (device: Device) => ShmTargetFactory,
): Transport {
  const device = openDevice({ node });
  let createTarget: ShmTargetFactory;
  try {
    createTarget = openTargets(device);
  } catch (error) {
    device.close();
    throw error;
  }
  return {
    device,
    createTarget: (context, request) => shareShmTarget(embedder.shm, createTarget(context, request)),
  };
}
