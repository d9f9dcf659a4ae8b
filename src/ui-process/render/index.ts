import { DriverError, messageOf } from "../../errors.js";
import { mappableModifiers } from "../../gpu/dmabuf.js";
import { WSL_NODE } from "../../gpu/drm-nodes.js";
import type { Host } from "../hosts/host.js";
import { chooseGpu, type UsableGpu } from "./choose-gpu.js";
import type { GpuChoice, Renderer, RendererOptions } from "./renderer.js";
import { MappedDmabufs } from "./software/mapped-dmabufs.js";
import { SoftwareRenderer } from "./software/software-renderer.js";

/** Chooses the device and the renderer. EGL is loaded only for the GLES renderer. */
export async function openRenderer(options: RendererOptions, host: Host): Promise<Renderer> {
  const gpu = await chooseGpu(options.device, host.device, options.env ?? process.env);
  // WSL's GPU shares no buffers, so compositing on it would only add two copies.
  const hardware = typeof gpu !== "string" && !gpu.driver.software && gpu.node !== WSL_NODE;
  if (options.renderer === "gles" || (options.renderer === "auto" && hardware)) {
    try {
      const { GlesRenderer } = await import("./gles/gles-renderer.js");
      return new GlesRenderer(choiceOf(gpu, "dmabuf"), host);
    } catch (cause) {
      if (options.renderer === "gles") {
        throw new DriverError(
          `The GLES renderer cannot start: ${messageOf(cause)}. Choose the renderer "software".`,
          { cause },
        );
      }
      process.emitWarning(
        `The GLES renderer cannot start, so the software one is used: ${messageOf(cause)}.`,
      );
    }
  }
  const choice = choiceOf(gpu, "mapping");
  const mappable = typeof gpu !== "string" && choice.obstacle === undefined;
  const dmabuf = mappable ? new MappedDmabufs(gpu.node, mappableModifiers(gpu.driver.software)) : undefined;
  return new SoftwareRenderer({ gpu: choice, dmabuf });
}

/** `need` is what the renderer must be able to do with a dma-buf. */
function choiceOf(gpu: UsableGpu | string, need: "dmabuf" | "mapping"): GpuChoice {
  return typeof gpu === "string"
    ? { node: undefined, obstacle: gpu }
    : { node: gpu.node, obstacle: gpu.obstacles[need], robust: gpu.driver.robustAccess };
}
