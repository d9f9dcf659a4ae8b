import { sameGpu } from "../../gpu/drm-nodes.js";
import { chooseGpu } from "../render/choose-gpu.js";
import type { GpuChoice } from "../render/renderer.js";
import type { Stage } from "../stage/stage.js";
import type { WebProcessOptions } from "./process-options.js";

/** The node that a web process renders on, and why it cannot use dma-bufs if it cannot. */
export async function chooseDevice(stage: Stage, options: WebProcessOptions): Promise<GpuChoice> {
  const wanted = await wantedDevice(stage, options);
  if (!options.sandbox || wanted.node === undefined || wanted.robust) return wanted;
  return { node: undefined, obstacle: `${wanted.node} lacks robust buffer access, which the sandbox needs` };
}

async function wantedDevice(stage: Stage, { device, transport }: WebProcessOptions): Promise<GpuChoice> {
  const own = stage.renderer.gpu;
  // Only llvmpipe has `direct`, so asking for that is asking for llvmpipe.
  if (device === undefined) return transport === "direct" ? { ...own, node: undefined } : own;
  const gpu = await chooseGpu(device, undefined, stage.env);
  if (typeof gpu === "string") return { node: undefined, obstacle: gpu };
  const obstacle =
    own.node !== undefined && sameGpu(own.node, gpu.node)
      ? own.obstacle
      : `the UI process renders on ${own.node ?? "no GPU"}, not on ${gpu.node}`;
  return { node: gpu.node, obstacle, robust: gpu.driver.robustAccess };
}
