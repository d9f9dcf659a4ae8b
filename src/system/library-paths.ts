// Where Node and the graphics drivers find their libraries, which a sandbox must therefore see.
import { createRequire } from "node:module";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";

const SYSTEM = ["/usr/lib", "/usr/lib64", "/usr/local/lib", "/lib", "/lib64"];

/** What EGL and Mesa read, relative to their prefix. */
const DRIVER_DATA = ["share/glvnd", "share/drirc.d", "share/egl", "share/libdrm"];
const SYSTEM_DATA = [
  "/etc/ld.so.cache",
  "/etc/glvnd",
  "/etc/egl",
  ...DRIVER_DATA.map((path) => join("/usr", path)),
];

/** A folder of another name, such as a home or a project, holds more than libraries. */
const LIBRARY_FOLDER = /^lib(32|64)?$|-linux-gnu$/;

let nodeLibraries: string[] | undefined;

/** The loader and the libraries of Node itself, by the paths through which they are found. */
function librariesOfNode(): string[] {
  const { spawnSync }: typeof import("node:child_process") = createRequire(import.meta.url)(
    "node:child_process",
  );
  // Asked so, the loader lists them and exits. A static Node prints its version.
  const env = { ...process.env, LD_PRELOAD: undefined, LD_TRACE_LOADED_OBJECTS: "1" };
  const { stdout } = spawnSync(process.execPath, ["--version"], { env, encoding: "utf8" });
  return (stdout?.match(/(?<=^\t|=> )\/.*(?= \(0x)/gm) ?? []).map((path) => resolve(path));
}

/** The system's libraries and driver data, then those of any other prefix that Node or `env` uses, as conda's. */
export function libraryPaths(env: NodeJS.ProcessEnv): string[] {
  nodeLibraries ??= librariesOfNode();
  const searched = (env.LD_LIBRARY_PATH?.split(delimiter) ?? [])
    .filter(isAbsolute)
    .map((path) => resolve(path));
  const folders = [...nodeLibraries.map(dirname), ...searched].filter((path) =>
    LIBRARY_FOLDER.test(basename(path)),
  );
  const data = folders.flatMap((folder) =>
    DRIVER_DATA.map((path) => join(folder.replace(/(\/lib)?\/[^/]+$/, "/"), path)),
  );
  const paths = [...new Set([...SYSTEM, ...SYSTEM_DATA, ...folders, ...data, ...nodeLibraries])];
  return paths.filter((path) => !paths.some((other) => path.startsWith(`${other}/`)));
}
