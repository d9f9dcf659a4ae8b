// zwlr_screencopy_manager_v1: one capture of an output at a time, into shared memory.
import { intersect, type Rect, type Size } from "../../../geometry.js";
import { BYTES_PER_PIXEL, PIXEL_FORMATS } from "../../../pixel-format.js";
import { ZwlrScreencopyFrameV1Error } from "../../../wayland/generated/enums.js";
import {
  type WlBuffer,
  type WlOutput,
  type ZwlrScreencopyFrameV1,
  type ZwlrScreencopyFrameV1Requests,
  ZwlrScreencopyManagerV1,
  type ZwlrScreencopyManagerV1Requests,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import { Output } from "../output.js";
import type { ProgramGlobals } from "../program-globals.js";
import { type Camera, type Framing, pixelSizeOf } from "./camera.js";
import { CopyQueue, targetIn } from "./copy-queue.js";

export function addScreencopy(globals: ProgramGlobals): void {
  globals.add(ZwlrScreencopyManagerV1, (factory, view) =>
    factory.implement(new Screencopy(factory, CopyQueue.of(view))),
  );
}

interface CapturedPart {
  readonly output: Output;
  /** Of the output, or all of it. */
  readonly region: Rect | undefined;
  readonly withCursor: boolean;
}

/** Undefined if the region lies outside the output. */
function framingOf({ output: { area }, region }: CapturedPart): Framing | undefined {
  const inside = region ? intersect({ ...region, x: area.x + region.x, y: area.y + region.y }, area) : area;
  return inside && { ...inside, scale: area.scale };
}

const keyOf = ({ region, withCursor }: CapturedPart): string => JSON.stringify([region, withCursor]);

/** Damage counts from the last copy through the same object, so that keeps its last camera on each output. */
class Screencopy implements ZwlrScreencopyManagerV1Requests {
  readonly #kept = new Map<Output, { readonly key: string; readonly camera: Camera }>();

  constructor(
    private readonly resource: ZwlrScreencopyManagerV1,
    readonly queue: CopyQueue,
  ) {
    resource.onDispose(() => {
      for (const { camera } of this.#kept.values()) queue.close(camera);
      this.#kept.clear();
    });
  }

  captureOutput(frame: ZwlrScreencopyFrameV1, cursor: number, output: WlOutput): void {
    this.#offer(frame, cursor, output, undefined);
  }

  captureOutputRegion(
    frame: ZwlrScreencopyFrameV1,
    cursor: number,
    output: WlOutput,
    x: number,
    y: number,
    width: number,
    height: number,
  ): void {
    this.#offer(frame, cursor, output, { x, y, width, height });
  }

  lend(part: CapturedPart, first: Framing): Camera {
    for (const [output, { camera }] of this.#kept)
      if (output.removed && this.#kept.delete(output)) this.queue.close(camera);
    const kept = this.#kept.get(part.output);
    if (kept?.key !== keyOf(part))
      return this.queue.open((screen) => screen.film(() => framingOf(part) ?? first, part.withCursor));
    this.#kept.delete(part.output);
    return kept.camera;
  }

  takeBack(part: CapturedPart, camera: Camera): void {
    const spare = this.resource.alive ? this.#kept.get(part.output)?.camera : camera;
    if (spare) this.queue.close(spare);
    if (this.resource.alive) this.#kept.set(part.output, { key: keyOf(part), camera });
  }

  #offer(frame: ZwlrScreencopyFrameV1, cursor: number, resource: WlOutput, region: Rect | undefined): void {
    const output = Output.of(resource);
    const part = output && { output, region, withCursor: cursor !== 0 };
    const framing = part && framingOf(part);
    if (part && framing) frame.implement(new ScreencopyFrame(frame, this, part, framing));
    else frame.sendFailed();
  }
}

class ScreencopyFrame implements ZwlrScreencopyFrameV1Requests {
  readonly #size: Size;
  #used = false;

  constructor(
    private readonly resource: ZwlrScreencopyFrameV1,
    private readonly factory: Screencopy,
    private readonly part: CapturedPart,
    private readonly framing: Framing,
  ) {
    const { width, height } = pixelSizeOf(framing);
    this.#size = { width, height };
    resource.sendBuffer(PIXEL_FORMATS.xrgb8888.shm, width, height, width * BYTES_PER_PIXEL);
    resource.sendBufferDone();
  }

  copy(buffer: WlBuffer): void {
    this.#copy(buffer, false);
  }

  copyWithDamage(buffer: WlBuffer): void {
    this.#copy(buffer, true);
  }

  #copy(buffer: WlBuffer, waitsForDamage: boolean): void {
    const { resource, factory, part } = this;
    if (this.#used)
      throw new ProtocolError(
        resource,
        ZwlrScreencopyFrameV1Error.alreadyUsed,
        "a frame is copied only once",
      );
    this.#used = true;
    if (!targetIn(buffer, this.#size)) {
      const wanted = `the buffer must be ${this.#size.width}x${this.#size.height} of xrgb8888 in shared memory`;
      throw new ProtocolError(resource, ZwlrScreencopyFrameV1Error.invalidBuffer, wanted);
    }
    const camera = factory.lend(part, this.framing);
    const finish = (): void => {
      withdraw();
      stopWaiting();
      factory.takeBack(part, camera);
    };
    const stopWaiting = resource.onDispose(finish);
    const withdraw = factory.queue.add({
      camera,
      output: part.output,
      buffer,
      waitsForDamage,
      failed() {
        finish();
        resource.sendFailed();
      },
      done(damage, time) {
        finish();
        resource.sendFlags(0);
        if (waitsForDamage)
          for (const { x, y, width, height } of damage) resource.sendDamage(x, y, width, height);
        resource.sendReady(...time);
      },
    });
  }
}
