// The systems that the main suite runs on besides the one that CI has. Between them they have every maintained Node.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { asRoot, bootstrap, CACHE, inRoot, rootPath } from "../support/debian-root.js";

/** Runs a command in the copy of the checkout. */
export type Run = (command: string[], options?: object) => ReturnType<typeof execa>;

/** Makes the system if it is not in the cache. */
type System = (checkout: string) => Promise<Run>;

const SYSTEM_PATH = "/usr/local/bin:/usr/bin:/usr/sbin";

/** What npm tells a script would lead the other system's npm back to this one's Node. */
const OWN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|NODE$|INIT_CWD$)/.test(name)),
);

async function condaPrefix(packages: string[]) {
  const prefix = join(CACHE, "conda", packages.join("+").replaceAll("=", "-"));
  if (existsSync(join(prefix, "bin/node"))) return prefix;
  const args = ["create", "--yes", "--quiet", "--prefix", prefix, "--override-channels", "-c", "conda-forge"];
  await execa("micromamba", [...args, ...packages]).catch((error) => {
    throw error.code === "ENOENT"
      ? new Error("micromamba is not on PATH. Install it from conda-forge.")
      : error;
  });
  return prefix;
}

/** Conda's Node looks for libraries in its own prefix first, and so do the addons that it loads. */
function fromConda(...packages: string[]): System {
  return async (cwd) => {
    const prefix = await condaPrefix(packages);
    const env = {
      ...OWN_ENV,
      PATH: `${prefix}/bin:${process.env.PATH}`,
      PKG_CONFIG_PATH: `${prefix}/lib/pkgconfig:${prefix}/share/pkgconfig`,
    };
    return ([file, ...args], options) => execa(file, args, { cwd, env, extendEnv: false, ...options });
  };
}

async function newestDebianRoot() {
  const suites = ["unstable", "testing", "stable"];
  const cached = suites.map((suite) => rootPath(suite)).find(existsSync);
  if (cached) return cached;
  for (const suite of suites) {
    try {
      return await bootstrap(suite);
    } catch (error) {
      const reason = /^E: .*/m.exec(error.stderr)?.[0] ?? error.shortMessage;
      console.error(`Debian ${suite} cannot be bootstrapped: ${reason}`);
    }
  }
  throw new Error("No Debian can be bootstrapped.");
}

/** The build installs the Debian packages that it needs there, as it does for a newcomer. */
function newestDebian(node: string): System {
  return async (cwd) => {
    const [root, prefix] = [await newestDebianRoot(), await condaPrefix([node])];
    const env = { PATH: `${prefix}/bin:${SYSTEM_PATH}`, HOME: "/root", LANG: "C.UTF-8" };
    const network = ["/etc/resolv.conf", "/etc/hosts"].flatMap((path) => ["--ro-bind", path, path]);
    const args = ["--ro-bind", prefix, prefix, "--bind", cwd, cwd, ...network];
    return (command, options) => asRoot(inRoot(root, { cwd, env, args }, command), options);
  };
}

export const SYSTEMS: Record<string, System> = {
  node22: fromConda("nodejs=22"),
  debian: newestDebian("nodejs=24"),
  conda: fromConda("nodejs=26", "mesalib", "libgles", "wayland", "wayland-protocols"),
};
