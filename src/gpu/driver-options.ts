import { existsSync } from "node:fs";
import { WSL_NODE } from "./drm-nodes.js";

type DriverOptions = Readonly<Record<string, string>>;

/** On WSL, the display that has no DRM node can be either of two drivers, so the one that is wanted is named. */
function driverChoice(node: string | undefined): DriverOptions {
  if (node === WSL_NODE) return { GALLIUM_DRIVER: "d3d12" };
  return node === undefined && existsSync(WSL_NODE) ? { GALLIUM_DRIVER: "llvmpipe" } : {};
}

/**
 * Opens the display of a GPU's node, or with none that of the software driver. Mesa reads its options from the
 * environment meanwhile. Those of `defaults` give way to any that are set there already.
 */
export function withDriverOptions<Result>(
  node: string | undefined,
  openDisplay: (drmNode: string | undefined) => Result,
  defaults: DriverOptions = {},
): Result {
  const unset = Object.entries(defaults).filter(([name]) => process.env[name] === undefined);
  const options = { ...Object.fromEntries(unset), ...driverChoice(node) };
  const before = Object.keys(options).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, options);
  try {
    return openDisplay(node === WSL_NODE ? undefined : node);
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
