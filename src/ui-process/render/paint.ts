// Paints outside the run of a window's frames: for screenshots, cursors and the sharing checker.
import { DriverError, messageOf } from "../../errors.js";
import type { Shared } from "../../system/addons.js";
import type { PixelRows } from "../../system/pixels-addon.js";
import { frames } from "../buffers/frame-loop.js";
import { Layers, type Viewpoint } from "../graph/layers.js";
import type { GraphNode } from "../graph/nodes.js";
import type { Renderer } from "./renderer.js";

/** Draws every layer into writable memory of the stack's size, as "argb8888". */
export function paintStack(renderer: Renderer, stack: Shared<"stack">, target: PixelRows): void {
  try {
    frames().paintAll(stack, renderer.painter, target);
  } catch (cause) {
    const name = renderer.name === "gles" ? "GLES" : "software";
    throw new DriverError(`The ${name} renderer cannot draw the picture: ${messageOf(cause)}.`, { cause });
  }
}

/** The same for one node alone, whatever it lies in. */
export function paintNode(renderer: Renderer, node: GraphNode, from: Viewpoint, target: PixelRows): void {
  const layers = new Layers(node, from);
  try {
    layers.update([node], true);
    paintStack(renderer, layers.stack, target);
  } finally {
    layers.close();
  }
}
