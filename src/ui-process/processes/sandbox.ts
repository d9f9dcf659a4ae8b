// The bubblewrap command for a web process. docs/security.md says what it is meant to stop.
import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { packageRoot } from "../../system/addons.js";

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

const LIBRARIES = ["/usr/lib", "/usr/lib64", "/usr/local/lib", "/lib", "/lib64", "/etc/ld.so.cache"];
const DRIVER_DATA = [
  "/usr/share/glvnd",
  "/usr/share/drirc.d",
  "/usr/share/egl",
  "/usr/share/libdrm",
  "/etc/glvnd",
];
/** Debian's own Node keeps parts of itself there. */
const NODE_DATA = ["/usr/share/nodejs", "/usr/share/zoneinfo"];
const OWN_FILES = ["package.json", "dist", "build/Release"];
/** The rest of an environment may hold secrets. */
const HARMLESS_VARIABLES = /^(PATH|LANG|LC_\w+|TZ|LD_LIBRARY_PATH|(LP|MESA|LIBGL|GALLIUM|EGL|__EGL)_\w+)$/;

export function confine({ command, env }: Command, { readable, projects, node }: Confinement): Command {
  const packages = [packageRoot, ...projects]
    .flatMap(ancestors)
    .map((folder) => join(folder, "node_modules"));
  const mounts = [
    ...[...LIBRARIES, ...DRIVER_DATA, ...NODE_DATA].flatMap(systemPath),
    ...[process.execPath, ...OWN_FILES.map((name) => join(packageRoot, name))].flatMap(readOnly),
    ...[...new Set(packages), ...readable].flatMap(readOnly),
    ...(node
      ? ["--dev-bind", node, node, ...["/sys/dev/char", "/sys/devices", "/sys/bus"].flatMap(readOnly)]
      : []),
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
    env: { ...Object.fromEntries(harmless), MESA_SHADER_CACHE_DISABLE: "true" },
  };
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
