// A Debian system in a folder, made by mmdebstrap and entered with bubblewrap. Both run as root, through sudo if need be.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";

/** Whatever is bootstrapped or downloaded for the tests stays here. Delete it to start afresh. */
export const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "mullion");

export function asRoot(command: string[], options = {}) {
  const [file, ...args] = process.getuid?.() === 0 ? command : ["sudo", ...command];
  return execa(file, args, options);
}

/** Where `bootstrap` keeps the system. It exists only once it is whole. */
export function rootPath(suite: string, options: string[] = []) {
  const digest = createHash("sha1").update(options.join()).digest("hex").slice(0, 8);
  return join(CACHE, "roots", `${suite}-${digest}`);
}

/** The smallest Debian that has apt. `options` are mmdebstrap's. */
export async function bootstrap(suite: string, options: string[] = []) {
  const root = rootPath(suite, options);
  if (existsSync(root)) return root;
  mkdirSync(join(CACHE, "roots"), { recursive: true });
  const unfinished = `${root}.${process.pid}`;
  const quick = ["--dpkgopt=force-unsafe-io", "--dpkgopt=path-exclude=/usr/share/locale/*"];
  try {
    await asRoot(["mmdebstrap", "--variant=apt", ...quick, ...options, suite, unfinished]);
    await asRoot(["mv", "--no-target-directory", unfinished, root]);
  } finally {
    await asRoot(["rm", "-rf", "--one-file-system", unfinished]);
  }
  return root;
}

export interface Entry {
  cwd: string;
  /** All of the environment. */
  env: Record<string, string>;
  /** More arguments for bubblewrap, such as mounts. */
  args: string[];
}

/** The command that runs `command` as root in the system. It gets a /tmp of its own. */
export function inRoot(root: string, { cwd, env, args }: Entry, command: string[]) {
  const variables = Object.entries(env).flatMap((entry) => ["--setenv", ...entry]);
  // bwrap would cover parts of a /proc of its own, and then no sandbox inside could mount one.
  const kernel = [
    "--dev",
    "/dev",
    "--chmod",
    "1777",
    "/dev/shm",
    "--bind",
    "/proc",
    "/proc",
    "--ro-bind",
    "/sys",
    "/sys",
  ];
  return [
    ...["bwrap", "--bind", root, "/", "--die-with-parent", "--cap-add", "ALL", ...kernel],
    ...["--perms", "1777", "--tmpfs", "/tmp", ...args],
    ...["--clearenv", ...variables, "--chdir", cwd, "--", ...command],
  ];
}
