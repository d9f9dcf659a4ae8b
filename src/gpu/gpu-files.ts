// The files that a GPU's driver opens besides its libraries, which a sandbox must therefore see.
import { readdirSync } from "node:fs";
import { kernelDriver } from "./drm-nodes.js";

export interface GpuFiles {
  /** It reads and writes these. */
  readonly devices: readonly string[];
  /** It only reads these, and some may not exist. */
  readonly data: readonly string[];
}

const SYSFS = ["/sys/dev/char", "/sys/devices", "/sys/bus"];

/** Debian reaches NVIDIA's libraries through links in /etc/alternatives. */
const NVIDIA_DATA = ["/sys/module/nvidia", "/usr/share/nvidia", "/etc/nvidia", "/etc/alternatives"];

/** NVIDIA's own driver uses the DRM node for buffers alone, and renders through these. The rest serve CUDA. */
const NVIDIA_DEVICE = /^nvidia(ctl|-modeset|\d+)$/;

export function gpuFiles(node: string | undefined): GpuFiles {
  if (node === undefined) return { devices: [], data: [] };
  // A container may not tell which driver it is.
  const mayBeNvidia = (kernelDriver(node) ?? "nvidia") === "nvidia";
  const nvidia = mayBeNvidia ? readdirSync("/dev").filter((name) => NVIDIA_DEVICE.test(name)) : [];
  return {
    devices: [node, ...nvidia.map((name) => `/dev/${name}`)],
    data: nvidia.length > 0 ? [...SYSFS, ...NVIDIA_DATA] : SYSFS,
  };
}
