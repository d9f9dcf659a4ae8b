import { setTimeout } from "node:timers";
import { mesaRelease } from "../../gpu/mesa-release.js";
import type { GlContext } from "../gl/context.js";
import { buildProgram, readKernel } from "./program.js";

/** Long enough that a loop of dispatches, which fills the slots anew anyway, does not pay for it. */
const DELAY_MS = 100;

/**
 * llvmpipe keeps a dispatch's buffers in its slots until another dispatch takes them. Since Mesa 24 that also
 * keeps their imported memory mapped, so a closed buffer would stay in an idle process, however large it is.
 */
export class DriverSlots {
  readonly #context: GlContext;
  #program: number | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(context: GlContext) {
    this.#context = context;
  }

  /** Call it when an imported buffer has been deleted. */
  emptySoon(): void {
    if ((mesaRelease(this.#context.device.info) ?? 0) < 24) return;
    this.#timer ??= setTimeout(() => this.#empty(), DELAY_MS).unref();
    this.#timer.refresh();
  }

  /** Dispatches a kernel that has a block for every slot, and does nothing. */
  #empty(): void {
    const gl = this.#context.use();
    const slots = this.#context.device.info.limits.maxComputeStorageBlocks;
    const text = `layout(local_size_x = 1) in;
      layout(std430, binding = 0) readonly buffer Slot { uint word; } slots[${slots}];
      void main() {}`;
    this.#program ??= buildProgram(gl, readKernel({ file: "empty kernel", source: text }, []));
    gl.useProgram(this.#program);
    gl.dispatchCompute(1, 1, 1);
    gl.finish();
  }
}
