import { join } from "node:path";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { packageRoot } from "../../src/system/addons.js";

/** Runs the built command line with no display, unless `env` names one. It resolves whatever the status. */
export function mullion(args, { env, ...options } = {}) {
  const child = execa(process.execPath, [join(packageRoot, "dist/cli/main.js"), ...args], {
    reject: false,
    env: { DISPLAY: undefined, WAYLAND_DISPLAY: undefined, ...env },
    ...options,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}
