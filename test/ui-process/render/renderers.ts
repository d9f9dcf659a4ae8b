import { afterAll, afterEach } from "vitest";
import type { Host } from "../../../src/ui-process/hosts/host.js";
import { openRenderer } from "../../../src/ui-process/render/index.js";
import type { RendererName } from "../../../src/ui-process/render/renderer.js";
import { dropBuffers } from "./frames.js";

export const RENDERERS: RendererName[] = ["software", "gles"];

/** A renderer on the processor, for the rest of the suite. */
export async function useRenderer(name: RendererName) {
  const host = { name: "headless", device: undefined } as Host;
  const renderer = await openRenderer({ renderer: name, device: "software" }, host);
  afterEach(dropBuffers);
  afterAll(() => renderer.close());
  return renderer;
}
