// The systems that the main suite runs on besides the one that CI has. Between them they have every maintained Node.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../../src/system/addons.js";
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
const condaEnv = (prefix: string, path: string) => ({
  PATH: `${prefix}/bin:${path}`,
  PKG_CONFIG_PATH: `${prefix}/lib/pkgconfig:${prefix}/share/pkgconfig`,
});

function onThisSystem(prefix: string, cwd: string): Run {
  const env = { ...OWN_ENV, ...condaEnv(prefix, process.env.PATH) };
  return ([file, ...args], options) => execa(file, args, { cwd, env, extendEnv: false, ...options });
}

/** The build installs the Debian packages that it needs there, as it does for a newcomer. */
function onDebian(root: string, prefix: string, cwd: string): Run {
  const env = { ...condaEnv(prefix, SYSTEM_PATH), HOME: "/root", LANG: "C.UTF-8" };
  const network = ["/etc/resolv.conf", "/etc/hosts"].flatMap((path) => ["--ro-bind", path, path]);
  const args = ["--ro-bind", prefix, prefix, "--bind", cwd, cwd, ...network];
  return (command, options) => asRoot(inRoot(root, { cwd, env, args }, command), options);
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

/** Takes everything that stable's backports have, a newer Mesa above all. */
const BACKPORTS = `--customize-hook=cd "$1/etc/apt" &&
  sed -n '1s/ stable / stable-backports /p' sources.list > sources.list.d/backports.list &&
  printf 'Package: *\\nPin: release a=stable-backports\\nPin-Priority: 500\\n' > preferences.d/backports`;

/** conda-forge has built its Mesa without OpenGL ES so far. For as long as it does, Debian's backport stands in. */
async function newestLibraries(cwd: string) {
  const packages = ["nodejs=26", "wayland", "wayland-protocols"];
  const withMesa = await condaPrefix([...packages, "mesalib", "libgles"]);
  const { stdout } = await onThisSystem(withMesa, packageRoot)(["node", "dist/cli/main.js", "info"]);
  if (!stdout.includes("built without OpenGL ES")) return onThisSystem(withMesa, cwd);
  console.error("conda-forge's Mesa has no OpenGL ES, so Mesa comes from Debian's backports.");
  return onDebian(await bootstrap("stable", [BACKPORTS]), await condaPrefix(packages), cwd);
}

export const SYSTEMS: Record<string, System> = {
  node22: async (cwd) => onThisSystem(await condaPrefix(["nodejs=22"]), cwd),
  debian: async (cwd) => onDebian(await newestDebianRoot(), await condaPrefix(["nodejs=24"]), cwd),
  conda: newestLibraries,
};
