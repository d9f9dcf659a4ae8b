import { mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../../src/system/addons.js";
import { writeFiles } from "../support/scenes.js";

/** A user's project with these files, in which the built kit and vitest are installed. */
export function project(files) {
  const folder = dirname(writeFiles(files));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(packageRoot, join(folder, "node_modules/mullion"));
  symlinkSync(realpathSync(join(packageRoot, "node_modules/vitest")), join(folder, "node_modules/vitest"));
  const node = (args, env) =>
    execa(process.execPath, args, {
      cwd: folder,
      env: { PATH: process.env.PATH, NO_COLOR: "1", ...env },
      extendEnv: false,
      reject: false,
      all: true,
    });
  return { folder, node };
}
