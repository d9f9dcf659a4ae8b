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
  /** It has been committed. Returns true to be called again at its next commit. */
  committed?(): boolean;
}

const buffers = new WeakMap<WlBuffer, PixelBuffer>();
const checksByBuffer = new WeakMap<PixelBuffer, BufferChecks>();

/**
 * Gives a wl_buffer its pixels, which live on while a surface or a host still shows them. The checks run for
 * its first commit, and for any that native code finds unfinished or cut short.
 */
export function implementBuffer(resource: WlBuffer, buffer: PixelBuffer, checks: BufferChecks = {}): void {
  buffers.set(resource, buffer);
  checksByBuffer.set(buffer, checks);
  resource.client.server.native.serveBuffer(resource.handle, buffer.native);
  resource.onDispose(() => buffer.drop());
}

export function checksOf(buffer: PixelBuffer | null | undefined): BufferChecks {
  return (buffer && checksByBuffer.get(buffer)) ?? {};
}

/** Undefined if the resource is gone, or if creating it failed. */
export function bufferOf(resource: WlBuffer): PixelBuffer | undefined {
  return resource.alive ? buffers.get(resource) : undefined;
}

export function buffersOf(client: Client): Map<PixelBuffer, WlBuffer> {
  const found = new Map<PixelBuffer, WlBuffer>();
  for (const resource of client.resources) {
    const buffer = resource instanceof WlBuffer && bufferOf(resource);
    if (buffer) found.set(buffer, resource);
  }
  return found;
}
