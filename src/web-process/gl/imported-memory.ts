// Makes shared memory the storage of a GL object, through GL_EXT_memory_object_fd. The descriptor's
// layout is private to llvmpipe and may change, so check the result before relying on it.
import { fstatSync, ftruncateSync, openSync } from "node:fs";
import { DriverError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import { mesaRelease } from "../../gpu/mesa-release.js";
import { BYTES_PER_PIXEL } from "../../pixel-format.js";
import { SharedMemory } from "../../system/shared-memory.js";
import { system } from "../../system/system.js";
import type { Gl } from "./addon.js";
import type { GlContext } from "./context.js";
import type { Device } from "./device.js";
import * as GL from "./generated/constants.js";
import { createName, deleteName, getInteger, queryInteger } from "./queries.js";

/** Importable memory starts with a header of this many bytes, which importing writes. The data follows. */
export const IMPORT_HEADER_BYTES = 4096;

/** llvmpipe wants some room after a buffer, so importing makes the file this much longer than its mapping. */
const SPARE_BYTES = 4096;

const TILE = 64;

/** The header names the driver by the first 16 bytes of a hash of "llvmpipe". Mesa 26 changed the hash. */
const SHA1_ID = "6cb9ee074a0bad7b012e1be9697e530f";
const BLAKE3_ID = "c327168fb2dded6a5decdc91380a7e01";

/** The id that each device takes, or null if it takes none. */
const driverIds = new WeakMap<Device, string | null>();

/** A sealed memfd and a writable mapping of all of it. */
export type ImportableMemory = Pick<SharedMemory, "fd" | "mapping">;

/** A texture or buffer whose storage is shared memory. The driver has a mapping of its own. */
export interface ImportedObject {
  readonly name: number;
  /** Deletes the object and unmaps its storage, so first detach it from every framebuffer and vertex array. */
  close(): void;
  /** The second half of `close`, for an owner that deletes the object itself. */
  unmap(): void;
}

/** Why this device cannot import shared memory, or undefined if it should be able to. */
export function importObstacle(device: Device): string | undefined {
  const { info, extensions } = device;
  if (!info.renderer.includes("llvmpipe")) return `the renderer is ${info.renderer}, not llvmpipe`;
  if (!extensions.has("GL_EXT_memory_object_fd")) return "the driver lacks GL_EXT_memory_object_fd";
  // These take their own record of an import for the imported memory, and so draw over the heap.
  const release = mesaRelease(info);
  if (release === 24.1 || release === 24.2) return `Mesa ${release} corrupts its heap when it imports memory`;
  if (!driverIdOf(device)) return `${info.version} refuses every header that Mullion knows`;
  return undefined;
}

function driverIdOf(device: Device): string | null {
  if (!driverIds.has(device)) {
    // Before Mesa 26 a refusal writes to freed memory, so the likelier id goes first.
    const ids = (mesaRelease(device.info) ?? 0) < 26 ? [SHA1_ID, BLAKE3_ID] : [BLAKE3_ID, SHA1_ID];
    driverIds.set(device, ids.find((id) => takesId(device.context, id)) ?? null);
  }
  return driverIds.get(device) ?? null;
}

function takesId(context: GlContext, driverId: string): boolean {
  const scratch = new SharedMemory("mullion-scratch", IMPORT_HEADER_BYTES + 4);
  try {
    const imported = tryImport(context, scratch, bufferStorage(context.use(), 4), driverId);
    imported?.close();
    context.use().getError();
    return imported !== undefined;
  } finally {
    scratch.close();
  }
}

function writeHeader({ fd, mapping }: ImportableMemory, driverId: string): void {
  const size = mapping.size + SPARE_BYTES;
  if (fstatSync(fd).size < size) ftruncateSync(fd, size);
  const header = Buffer.from(mapping.bytes(), 0, IMPORT_HEADER_BYTES);
  header.writeBigUInt64LE(BigInt(size), 0);
  header.writeBigUInt64LE(BigInt(IMPORT_HEADER_BYTES), 8);
  header.write(driverId, 16, "hex");
  // To unmap, llvmpipe finds its way back to the header through the word just before the data.
  header.writeBigUInt64LE(BigInt(IMPORT_HEADER_BYTES), IMPORT_HEADER_BYTES - 8);
}

/** llvmpipe seeks and reads, so two processes that import at once must not share a file position. */
function reopen(fd: number): number {
  try {
    return openSync(`/proc/self/fd/${fd}`, "r+");
  } catch {
    return system().duplicate(fd);
  }
}

interface Storage {
  readonly generate: Gl["genTextures"];
  readonly remove: Gl["deleteTextures"];
  /** Gives the object its storage, and tells whether that worked. */
  attach(name: number, memoryObject: number): boolean;
}

function importAs(context: GlContext, memory: ImportableMemory, storage: Storage): ImportedObject {
  const obstacle = importObstacle(context.device);
  if (obstacle) throw new DriverError(`Shared memory cannot be imported: ${obstacle}.`);
  const imported = tryImport(context, memory, storage, driverIdOf(context.device) ?? "");
  if (imported) return imported;
  const size = memory.mapping.size - IMPORT_HEADER_BYTES;
  throw new DriverError(`The driver refused to import ${size} bytes of shared memory.`);
}

function tryImport(
  context: GlContext,
  memory: ImportableMemory,
  storage: Storage,
  driverId: string,
): ImportedObject | undefined {
  const gl = context.use();
  writeHeader(memory, driverId);
  const memoryObject = createName(gl.createMemoryObjectsEXT);
  const size = memory.mapping.size - IMPORT_HEADER_BYTES;
  // The driver takes the descriptor over.
  gl.importMemoryFdEXT(memoryObject, size + SPARE_BYTES, GL.HANDLE_TYPE_OPAQUE_FD_EXT, reopen(memory.fd));
  const name = createName(storage.generate);
  let closed = false;
  const end = (remove: boolean): void => {
    if (closed || context.closed) return;
    closed = true;
    context.use().finish();
    if (remove) deleteName(storage.remove, name);
    deleteName(gl.deleteMemoryObjectsEXT, memoryObject);
  };
  if (storage.attach(name, memoryObject)) return { name, close: () => end(true), unmap: () => end(false) };
  end(true);
  return undefined;
}

/** A buffer object of `byteLength` bytes. The context's bindings are left as they were. */
export function importBuffer(
  context: GlContext,
  memory: ImportableMemory,
  byteLength: number,
): ImportedObject {
  return importAs(context, memory, bufferStorage(context.use(), byteLength));
}

function bufferStorage(gl: Gl, byteLength: number): Storage {
  return {
    generate: gl.genBuffers,
    remove: gl.deleteBuffers,
    attach(name, memoryObject) {
      const previous = getInteger(gl, GL.COPY_WRITE_BUFFER_BINDING);
      gl.bindBuffer(GL.COPY_WRITE_BUFFER, name);
      gl.bufferStorageMemEXT(GL.COPY_WRITE_BUFFER, byteLength, memoryObject, 0);
      const size = queryInteger((into) =>
        gl.getBufferParameteriv(GL.COPY_WRITE_BUFFER, GL.BUFFER_SIZE, into),
      );
      gl.bindBuffer(GL.COPY_WRITE_BUFFER, previous);
      return size === byteLength;
    },
  };
}

/** How much memory `importTexture` needs. llvmpipe pads an image to whole tiles at most, and unused pages are free. */
export function importedSize({ width, height }: Size, samples = 1): number {
  const tiles = Math.ceil(width / TILE) * Math.ceil(height / TILE);
  return IMPORT_HEADER_BYTES + tiles * TILE * TILE * BYTES_PER_PIXEL * samples;
}

/** A linear 2D texture, whose rows the driver pads. The context's bindings are left as they were. */
export function importTexture(
  context: GlContext,
  memory: ImportableMemory,
  { width, height }: Size,
  internalFormat: number,
  samples = 1,
): ImportedObject {
  const gl = context.use();
  const [target, binding] =
    samples > 1
      ? [GL.TEXTURE_2D_MULTISAMPLE, GL.TEXTURE_BINDING_2D_MULTISAMPLE]
      : [GL.TEXTURE_2D, GL.TEXTURE_BINDING_2D];
  return importAs(context, memory, {
    generate: gl.genTextures,
    remove: gl.deleteTextures,
    attach(name, memoryObject) {
      const previous = getInteger(gl, binding);
      gl.bindTexture(target, name);
      gl.texParameteri(target, GL.TEXTURE_TILING_EXT, GL.LINEAR_TILING_EXT);
      if (samples > 1)
        gl.texStorageMem2DMultisampleEXT(
          target,
          samples,
          internalFormat,
          width,
          height,
          true,
          memoryObject,
          0,
        );
      else gl.texStorageMem2DEXT(target, 1, internalFormat, width, height, memoryObject, 0);
      const stored = queryInteger((into) => gl.getTexParameteriv(target, GL.TEXTURE_IMMUTABLE_FORMAT, into));
      gl.bindTexture(target, previous);
      return stored !== 0;
    },
  });
}
