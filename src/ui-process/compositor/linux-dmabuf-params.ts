// zwp_linux_buffer_params_v1: gathers the planes of a dma-buf, checks them and makes a wl_buffer.
import { fstatSync } from "node:fs";
import type { Budget } from "../../budget.js";
import { messageOf } from "../../errors.js";
import type { Size } from "../../geometry.js";
import { joinModifier } from "../../gpu/dmabuf.js";
import { formatWithCode } from "../../pixel-format.js";
import { system } from "../../system/system.js";
import {
  ZwpLinuxBufferParamsV1Error as ParamsError,
  ZwpLinuxBufferParamsV1Flags,
} from "../../wayland/generated/enums.js";
import {
  WlBuffer,
  type ZwpLinuxBufferParamsV1,
  type ZwpLinuxBufferParamsV1Requests,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { DmabufImport } from "../buffers/dmabuf-import.js";
import { type DmabufPixels, type DmabufPlane, PixelBuffer } from "../buffers/pixel-buffer.js";
import { implementBuffer } from "./buffer.js";
import { DmabufFence } from "./dmabuf-fence.js";
import { checkSize } from "./limits.js";

const MAX_PLANES = 4;
const Y_INVERT = ZwpLinuxBufferParamsV1Flags.yInvert;

interface ImportedDmabuf {
  readonly buffer: PixelBuffer;
  readonly fence: DmabufFence;
}

export class DmabufParams implements ZwpLinuxBufferParamsV1Requests {
  /** By index. It owns their descriptors until a buffer takes them. */
  readonly #planes = new Map<number, DmabufPlane>();
  #modifier = 0n;
  #used = false;

  constructor(
    private readonly resource: ZwpLinuxBufferParamsV1,
    private readonly importer: DmabufImport,
    private readonly budget: Budget,
  ) {
    resource.onDispose(() => closePlanes([...this.#planes.values()], budget));
  }

  add(
    fd: number,
    index: number,
    offset: number,
    stride: number,
    modifierHigh: number,
    modifierLow: number,
  ): void {
    this.#assertUnused();
    if (index >= MAX_PLANES)
      throw this.#error("planeIdx", `plane ${index} is past the last, ${MAX_PLANES - 1}`);
    if (this.#planes.has(index)) throw this.#error("planeSet", `plane ${index} is already set`);
    const modifier = joinModifier(modifierHigh, modifierLow);
    if (this.#planes.size > 0 && modifier !== this.#modifier) {
      throw this.#error("invalidFormat", "every plane must have the same modifier");
    }
    this.#modifier = modifier;
    this.budget.take("descriptors");
    try {
      this.#planes.set(index, { fd: system().tieToThread(system().duplicate(fd)), offset, stride });
    } catch (error) {
      this.budget.giveBack("descriptors");
      throw ProtocolError.exhausted(messageOf(error));
    }
  }

  create(width: number, height: number, fourcc: number, flags: number): void {
    const imported = this.#import({ width, height }, fourcc, flags);
    if (typeof imported === "string") {
      this.resource.sendFailed();
      return;
    }
    const id = this.resource.client.createResource(WlBuffer, 1);
    implement(id, imported);
    this.resource.sendCreated(id);
  }

  createImmed(id: WlBuffer, width: number, height: number, fourcc: number, flags: number): void {
    const imported = this.#import({ width, height }, fourcc, flags);
    if (typeof imported === "string")
      throw this.#error("invalidWlBuffer", `cannot import the dma-buf: ${imported}`);
    implement(id, imported);
  }

  /** Throws at a client's mistake, and returns the reason for a failure that the client could not foresee. */
  #import(size: Size, fourcc: number, flags: number): ImportedDmabuf | string {
    this.#assertUnused();
    this.#used = true;
    const pixels = { ...this.#check(size, fourcc), upsideDown: flags === Y_INVERT };
    if ((flags & ~Y_INVERT) !== 0) return "interlaced buffers are not supported";

    const { budget } = this;
    const { planes } = pixels;
    const bytes = (planes[0]?.offset ?? 0) + (planes[0]?.stride ?? 0) * size.height;
    budget.takeMapping(bytes);
    this.#planes.clear();
    const buffer = new PixelBuffer(size, pixels);
    const fence = new DmabufFence(planes.map(({ fd }) => fd));
    buffer.onDispose.add(() => {
      fence.close();
      closePlanes(planes, budget);
      budget.giveBackMapping(bytes);
    });
    try {
      this.importer.import(buffer);
      return { buffer, fence };
    } catch (error) {
      buffer.drop();
      return messageOf(error);
    }
  }

  #check({ width, height }: Size, fourcc: number): Omit<DmabufPixels, "upsideDown"> {
    const planes = Array.from({ length: Math.max(this.#planes.size, 1) }, (_, index) => {
      const plane = this.#planes.get(index);
      if (!plane) throw this.#error("incomplete", `plane ${index} is missing`);
      return plane;
    });
    const modifier = this.#modifier;
    const format = formatWithCode("fourcc", fourcc);
    const advertised = this.importer.formats.some(
      (entry) => entry.format === format && entry.modifier === modifier,
    );
    if (!format || !advertised) {
      throw this.#error(
        "invalidFormat",
        `format 0x${fourcc.toString(16)} with modifier 0x${modifier.toString(16)} was not advertised`,
      );
    }
    if (width <= 0 || height <= 0) throw this.#error("invalidDimensions", `invalid size ${width}x${height}`);
    checkSize("buffer", width, height);
    for (const [index, { fd, offset, stride }] of planes.entries()) {
      // Only the driver knows how many rows the later planes have, which hold a modifier's own data.
      const end = offset + stride * (index === 0 ? height : 1);
      const { size } = fstatSync(fd);
      if (stride === 0 || end > size || end >= 2 ** 32) {
        throw this.#error(
          "outOfBounds",
          `plane ${index}, with stride ${stride} at offset ${offset}, does not fit in ${size} bytes`,
        );
      }
    }
    return { kind: "dmabuf", format, modifier, planes };
  }

  #assertUnused(): void {
    if (this.#used) throw this.#error("alreadyUsed", "these parameters have already made a buffer");
  }

  #error(name: keyof typeof ParamsError, message: string): ProtocolError {
    return new ProtocolError(this.resource, ParamsError[name], message);
  }
}

function implement(id: WlBuffer, { buffer, fence }: ImportedDmabuf): void {
  implementBuffer(id, buffer, { pollFence: (finished) => fence.poll(finished) });
}

function closePlanes(planes: readonly DmabufPlane[], budget: Budget): void {
  for (const { fd } of planes) system().close(fd);
  budget.giveBack("descriptors", planes.length);
}
