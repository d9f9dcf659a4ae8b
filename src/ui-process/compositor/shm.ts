// wl_shm. libwayland has its own, but that hides the descriptor, which pass-through hands to the host.

import type { Budget } from "../../budget.js";
import { messageOf } from "../../errors.js";
import { BYTES_PER_PIXEL, formatWithCode, PIXEL_FORMATS } from "../../pixel-format.js";
import { type Mapping, system } from "../../system/system.js";
import { WlShmError } from "../../wayland/generated/enums.js";
import {
  type WlBuffer,
  WlShm,
  type WlShmPool,
  type WlShmPoolRequests,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import {
  ENCODED_FORMATS,
  encodedFormatWithCode,
  type MemoryPlane,
  planesOf,
} from "../buffers/encoded-formats.js";
import { type BufferPixels, PixelBuffer } from "../buffers/pixel-buffer.js";
import { implementBuffer } from "./buffer.js";
import type { Compositor } from "./compositor.js";
import { checkSize } from "./limits.js";
import { PoolSealing } from "./pool-sealing.js";

export function addShm(compositor: Compositor): void {
  compositor.server.addGlobal(WlShm, (shm) => {
    for (const format of Object.values(PIXEL_FORMATS)) shm.sendFormat(format.shm);
    for (const { fourcc } of Object.values(ENCODED_FORMATS)) shm.sendFormat(fourcc);
    shm.implement({
      createPool(pool, fd, size) {
        if (size <= 0) throw new ProtocolError(shm, WlShmError.invalidStride, `invalid pool size ${size}`);
        const budget = shm.client.budget;
        pool.implement(new Pool(pool, mapPool(shm, budget, fd, size), fd, budget, compositor.sealsPools));
      },
    });
  });
}

function mapPool(shm: WlShm, budget: Budget, fd: number, size: number): Mapping {
  budget.takeMapping(size);
  try {
    // Writable, as hosts map it: a pool that they would refuse is refused here first.
    return new (system().Mapping)(fd, size, true);
  } catch (error) {
    budget.giveBackMapping(size);
    throw new ProtocolError(shm, WlShmError.invalidFd, `cannot map the pool: ${messageOf(error)}`);
  }
}

class Pool implements WlShmPoolRequests {
  readonly #fd: number | undefined;
  /** The resource, and each buffer. */
  #users = 1;
  /** While we may yet seal its file ourselves. */
  #sealing: PoolSealing | undefined;

  constructor(
    private readonly resource: WlShmPool,
    private readonly memory: Mapping,
    fd: number,
    private readonly budget: Budget,
    seals: boolean,
  ) {
    resource.onDispose(() => this.#leave());
    const sealable = !memory.sealed && system().isSealable(fd);
    if (!(memory.sealed || sealable) || !budget.canSpare("descriptors")) return;
    // The descriptor is for a host or for a page that reads the view, and saves a copy.
    this.#fd = system().tieToThread(system().duplicate(fd));
    budget.take("descriptors");
    if (sealable && seals) this.#sealing = new PoolSealing(resource, this.#fd);
  }

  createBuffer(
    id: WlBuffer,
    offset: number,
    width: number,
    height: number,
    stride: number,
    code: number,
  ): void {
    const { memory, resource } = this;
    const size = { width, height };
    const [format, encoded] = [formatWithCode("shm", code), encodedFormatWithCode(code)];
    const planes = encoded
      ? planesOf(encoded, size, offset, stride)
      : [{ offset, stride, rows: height, rowLength: width * BYTES_PER_PIXEL }];
    const pixels: BufferPixels | undefined = encoded
      ? { kind: "encoded", format: encoded, memory, planes }
      : format && { kind: "shm", format, memory, offset, stride, fd: this.#fd };
    if (!pixels) {
      throw new ProtocolError(
        resource,
        WlShmError.invalidFormat,
        `unsupported format 0x${code.toString(16)}`,
      );
    }
    const end = Math.max(...planes.map((plane) => plane.offset + plane.stride * plane.rows));
    const problem = layoutProblem(planes, end <= memory.size, encoded ? 1 : BYTES_PER_PIXEL);
    if (problem) {
      const layout = `${width}x${height} with stride ${stride} at offset ${offset} of ${memory.size} bytes`;
      throw new ProtocolError(resource, WlShmError.invalidStride, `a buffer of ${layout} ${problem}`);
    }
    checkSize("buffer", width, height);

    const buffer = new PixelBuffer(size, pixels);
    this.#users++;
    buffer.onDispose.add(() => this.#leave());
    const validate = (): void => {
      if (memory.reaches(end)) return;
      throw new ProtocolError(id, WlShmError.invalidFd, "the file behind the buffer's pool is too short");
    };
    implementBuffer(
      id,
      buffer,
      memory.sealed ? {} : { validate, committed: () => this.#sealing?.attempt(buffer) === "later" },
    );
  }

  resize(size: number): void {
    const growth = size - this.memory.size;
    if (growth < 0) throw new ProtocolError(this.resource, WlShmError.invalidFd, "a pool cannot shrink");
    this.budget.take("mappedBytes", growth);
    try {
      this.memory.resize(size, this.#fd);
    } catch (error) {
      this.budget.giveBack("mappedBytes", growth);
      throw new ProtocolError(
        this.resource,
        WlShmError.invalidFd,
        `cannot grow the pool: ${messageOf(error)}`,
      );
    }
  }

  #leave(): void {
    if (--this.#users > 0) return;
    this.budget.giveBackMapping(this.memory.size);
    this.memory.close();
    if (this.#fd === undefined) return;
    this.budget.giveBack("descriptors");
    system().close(this.#fd);
  }
}

function layoutProblem(planes: readonly MemoryPlane[], fits: boolean, alignment: number): string | undefined {
  for (const { offset, stride, rows, rowLength } of planes) {
    if (rows <= 0 || rowLength <= 0) return "has no pixels";
    if (stride < rowLength) return "has rows shorter than its width";
    if (offset < 0 || !fits) return "does not fit in its pool";
    if (offset % alignment || stride % alignment) return "is not aligned to whole pixels";
  }
  return undefined;
}
