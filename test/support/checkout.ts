import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../../src/system/addons.js";

/** The files that a clone would have if everything were committed now. */
export async function checkoutFiles(cwd = packageRoot) {
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const { stdout } = await execa("git", args, { cwd });
  return stdout.split("\0").filter((name) => name && existsSync(join(cwd, name)));
}

/** Copies those into a repository. They keep their times, so that `make` compiles only what has changed. */
export async function copyCheckout(folder: string) {
  await execa("git", ["init", folder]);
  const files = await checkoutFiles();
  const gone = (await checkoutFiles(folder)).filter((name) => !files.includes(name));
  if (gone.length > 0) await execa("rm", ["--", ...gone], { cwd: folder });
  for (const name of files) cpSync(join(packageRoot, name), join(folder, name), { preserveTimestamps: true });
}
