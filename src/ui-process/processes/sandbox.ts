// The bubblewrap command for a web process. docs/security.md says what it is meant to stop.
import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { gpuFiles } from "../../gpu/gpu-files.js";
import { BINARY_FOLDERS, packageRoot } from "../../system/addons.js";
import { libraryPaths } from "../../system/library-paths.js";

export interface Confinement {
  /** Files and folders that it may read. */
  readonly readable: readonly string[];
  /** Folders whose packages it may import. */
  readonly projects: readonly string[];
  /** The DRM node that it renders on. */
  readonly node: string | undefined;
}

interface Command {
  readonly command: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

/** Debian's own Node keeps parts of itself there. */
const NODE_DATA = ["/usr/share/nodejs", "/usr/share/zoneinfo"];
/** For text on a 2D canvas. */
const FONTS = ["/usr/share/fonts", "/usr/local/share/fonts", "/usr/share/fontconfig", "/etc/fonts"];
const OWN_FILES = [join(packageRoot, "package.json"), join(packageRoot, "dist"), ...BINARY_FOLDERS];
/** The rest of an environment may hold secrets. */
const HARMLESS_VARIABLES =
  /^(PATH|LANG|LC_\w+|TZ|LD_LIBRARY_PATH|(LP|MESA|LIBGL|GALLIUM|GBM|EGL|__EGL|__GL|__NV)_\w+)$/;

export function confine({ command, env }: Command, { readable, projects, node }: Confinement): Command {
  const packages = [packageRoot, ...projects]
    .flatMap(ancestors)
    .map((folder) => join(folder, "node_modules"));
  const gpu = gpuFiles(node);
  const mounts = [
    ...[...libraryPaths(env), ...NODE_DATA, ...FONTS].flatMap(systemPath),
    ...[process.execPath, ...OWN_FILES, ...new Set(packages), ...readable, ...gpu.data].flatMap(readOnly),
    ...gpu.devices.flatMap((device) => ["--dev-bind", device, device]),
  ];
  const harmless = Object.entries(env).filter(([name]) => HARMLESS_VARIABLES.test(name));
  return {
    command: [
      ...[
        "bwrap",
        "--unshare-all",
        "--die-with-parent",
        "--cap-drop",
        "ALL",
        "--proc",
        "/proc",
        "--dev",
        "/dev",
      ],
      ...[...mounts, "--dir", process.cwd(), "--chdir", process.cwd()],
      ...["--remount-ro", "/proc", "--remount-ro", "/dev", "--remount-ro", "/", "--", ...command],
    ],
    // With no user database either, asking for the home folder would throw.
    env: { ...Object.fromEntries(harmless), HOME: "/nonexistent", MESA_SHADER_CACHE_DISABLE: "true" },
  };
}

const APPARMOR_SWITCH = "/proc/sys/kernel/apparmor_restrict_unprivileged_userns";

/** What to do when bwrap could not make its namespaces. */
export function namespaceRemedy(): string {
  if (!existsSync(APPARMOR_SWITCH) || readFileSync(APPARMOR_SWITCH, "latin1").trim() !== "1")
    return "It needs user namespaces, which containers and some distributions forbid.";
  return (
    "It needs user namespaces, which AppArmor forbids here, as on Ubuntu 24.04. To allow them to bwrap alone:\n" +
    "  echo 'abi <abi/4.0>, profile bwrap /usr/bin/bwrap flags=(unconfined) { userns, }' | sudo tee /etc/apparmor.d/bwrap\n" +
    "  sudo apparmor_parser --replace /etc/apparmor.d/bwrap\n" +
    "Or to every program, on a throwaway CI machine:\n" +
    "  sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0"
  );
}

/** The folder itself, then each above it. */
export function ancestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestors(dirname(folder))];
}

function readOnly(path: string): string[] {
  return existsSync(path) ? ["--ro-bind", realpathSync(path), path] : [];
}

/** Where /lib is a link into /usr it must stay one, or libraries would be loaded twice. */
function systemPath(path: string): string[] {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() && dirname(path) === "/";
  return isLink ? ["--symlink", readlinkSync(path), path] : readOnly(path);
}

/** bwrap starts an init process, which starts Node. Undefined if the kernel does not list children. */
export function confinedPid(bwrap: number): number | undefined {
  const firstChild = (pid: number): number =>
    Number.parseInt(readFileSync(`/proc/${pid}/task/${pid}/children`, "latin1"), 10);
  try {
    return firstChild(firstChild(bwrap)) || undefined;
  } catch {
    return undefined;
  }
}
