// Runs a script of test/drm/guest in an emulated machine that has DRM devices.
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { packageRoot } from "../../src/system/addons.js";

export const GUEST_TIMEOUT_MS = 25 * 60_000;

/** Inside the package, so that the guest sees it and the bundle finds the addons. */
const OUTPUT = join(packageRoot, "build/drm-guest");
const source = (name: string) => join(packageRoot, "test/drm", name);

/**
 * Emulation is slow, so one boot runs every check of a script and reports what each saw. The returned
 * function gives that by the check's name, or throws the check's error.
 */
export async function runInGuest(script: string) {
  mkdirSync(OUTPUT, { recursive: true });
  const program = join(OUTPUT, `${script}.mjs`);
  await build({
    entryPoints: [source(`guest/${script}.ts`)],
    outfile: program,
    bundle: true,
    packages: "external",
    alias: { vitest: source("guest/check.ts") },
    format: "esm",
    platform: "node",
    target: "node20",
  });

  const node = realpathSync(process.execPath);
  const folders = [dirname(node), realpathSync(join(packageRoot, "node_modules"))];
  const unseen = folders.filter(
    (folder) => !folder.startsWith("/usr/") && !folder.startsWith(`${packageRoot}/`),
  );
  const only = process.env.DRM_CHECKS ?? "";
  const { stdout, stderr, exitCode } = await execa(source("drm-vm.sh"), [node, program, only], {
    cwd: packageRoot,
    env: {
      DRM_VM_SHARE: unseen.join(":"),
      DRM_VM_TIMEOUT: String(GUEST_TIMEOUT_MS / 1000 - 30),
    },
    stderr: ["pipe", "inherit"],
    reject: false,
  });
  writeFileSync(join(OUTPUT, `${script}.log`), stdout);
  const reports = stdout
    .split("\n")
    .filter((line) => line.startsWith('{"check"'))
    .map((line) => JSON.parse(line));
  return {
    exitCode,
    seen(name: string) {
      const report = reports.find(({ check }) => check === name);
      if (!report)
        throw new Error(`The guest ended with status ${exitCode} before "${name}":\n${stderr.slice(-2000)}`);
      if (report.error) throw new Error(`In the guest: ${report.error}`);
      return report.seen;
    },
  };
}

/** Compiles one of the guest's C files into the folder of its scripts. */
export async function compileForGuest(name: string, ...flags: string[]) {
  mkdirSync(OUTPUT, { recursive: true });
  await execa("cc", [
    "-Wall",
    "-Wextra",
    "-Werror",
    source(`guest/${name}.c`),
    "-o",
    join(OUTPUT, name),
    ...flags,
  ]);
}
