// What the file system tells about DRM nodes, without loading a driver.
import { closeSync, existsSync, openSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { messageOf } from "../errors.js";

const FOLDER = "/dev/dri";
const DRM_MAJOR = 226;

/** WSL2 has no render node. Its GPU is behind this device, which Mesa's d3d12 driver opens by itself. */
export const WSL_NODE = "/dev/dxg";

/** The render nodes, with that of the GPU that drives the screen first, and then WSL's device. */
export function renderNodes(): string[] {
  const drivesScreen = (node: string): number => {
    const device = deviceOf(node);
    return Number(
      device !== undefined && attempt(() => readFileSync(join(device, "boot_vga"), "utf8")) === "1\n",
    );
  };
  return allNodes()
    .filter((node) => basename(node).startsWith("renderD"))
    .sort((a, b) => drivesScreen(b) - drivesScreen(a))
    .concat(existsSync(WSL_NODE) ? WSL_NODE : []);
}

/** The node that has a device number, as Wayland names devices. */
export function nodeWithNumber(number: bigint | undefined): string | undefined {
  return allNodes().find((node) => attempt(() => statSync(node, { bigint: true }).rdev === number));
}

/** Whether two nodes, such as card0 and renderD128, belong to one GPU. */
export function sameGpu(a: string, b: string): boolean {
  return (deviceOf(a) ?? a) === (deviceOf(b) ?? b);
}

/** The name of the kernel's driver for the node's device. */
export function kernelDriver(node: string): string | undefined {
  const device = deviceOf(node);
  return device && basename(attempt(() => realpathSync(join(device, "driver"))) ?? device);
}

/** Why this process cannot open the node, with the remedy, or undefined if it can. */
export function accessObstacle(node: string): string | undefined {
  try {
    const { gid, mode } = statSync(node);
    if (drmMinor(node) === undefined && node !== WSL_NODE) return "it is not a DRM node";
    try {
      closeSync(openSync(node, "r+"));
      return undefined;
    } catch (error) {
      if (!hasCode(error, "EACCES")) throw error;
      if ((mode & 0o060) !== 0o060) return "permission denied, and no group may open it";
      const group = groupName(gid);
      return `permission denied; join the group ${group} (sudo usermod -aG ${group} $USER) and log in again`;
    }
  } catch (error) {
    return hasCode(error, "ENOENT") ? "there is no such file" : messageOf(error);
  }
}

function allNodes(): string[] {
  const names = existsSync(FOLDER) ? attempt(() => readdirSync(FOLDER)) : undefined;
  return (names ?? []).sort().map((name) => join(FOLDER, name));
}

function drmMinor(node: string): number | undefined {
  const stats = attempt(() => statSync(node));
  if (!stats?.isCharacterDevice() || ((stats.rdev >> 8) & 0xfff) !== DRM_MAJOR) return undefined;
  return (stats.rdev & 0xff) | ((stats.rdev >>> 12) & 0xfff00);
}

/** The GPU's folder in sysfs, which a container may lack. */
function deviceOf(node: string): string | undefined {
  const minor = drmMinor(node);
  return minor === undefined
    ? undefined
    : attempt(() => realpathSync(`/sys/dev/char/${DRM_MAJOR}:${minor}/device`));
}

function groupName(gid: number): string {
  const groups = (attempt(() => readFileSync("/etc/group", "utf8")) ?? "")
    .split("\n")
    .map((line) => line.split(":"));
  return groups.find((fields) => fields[2] === String(gid))?.[0] ?? String(gid);
}

function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && "code" in error && error.code === code;
}

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
