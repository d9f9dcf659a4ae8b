import { DriverError } from "../../errors.js";
import type { Host } from "../hosts/host.js";
import type { Renderer, RendererOptions } from "./renderer.js";
import { SoftwareRenderer } from "./software/software-renderer.js";

/** Chooses the UI process's renderer. */
export async function openRenderer(options: RendererOptions, _host: Host): Promise<Renderer> {
  if (options.renderer === "gles") throw new DriverError('There is no GLES renderer. Use "software".');
  return new SoftwareRenderer(options);
}
