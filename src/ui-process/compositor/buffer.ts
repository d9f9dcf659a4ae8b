import { WlBuffer } from "../../wayland/generated/server.js";
import type { Client } from "../../wayland/server-client.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";

/** What a kind of buffer adds to a commit. */
export interface BufferChecks {
  /** Throws a ProtocolError if the buffer can no longer be used. */
  validate?(): void;
  /**
   * Returns true if the client's drawing has finished. Otherwise calls `finished` later, unless the buffer
   * is disposed of first; the commit is held until then.
   */
  pollFence?(finished: () => void): boolean;
}

export interface ClientBuffer {
  readonly buffer: PixelBuffer;
  readonly checks: BufferChecks;
}

const buffers = new WeakMap<WlBuffer, ClientBuffer>();

/** Gives a wl_buffer its pixels, which live on while a surface or a host still shows them. */
export function implementBuffer(resource: WlBuffer, buffer: PixelBuffer, checks: BufferChecks = {}): void {
  buffers.set(resource, { buffer, checks });
  resource.onDispose(() => buffer.drop());
  buffer.onRelease.add(() => resource.sendRelease());
}

/** Undefined if the resource is gone, or if creating it failed. */
export function bufferOf(resource: WlBuffer): ClientBuffer | undefined {
  return resource.alive ? buffers.get(resource) : undefined;
}

export function buffersOf(client: Client): Map<PixelBuffer, WlBuffer> {
  const found = new Map<PixelBuffer, WlBuffer>();
  for (const resource of client.resources) {
    if (!(resource instanceof WlBuffer)) continue;
    const buffer = bufferOf(resource)?.buffer;
    if (buffer) found.set(buffer, resource);
  }
  return found;
}
