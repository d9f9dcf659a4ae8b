// Finds the system libraries that Mullion's binaries lack, and names their packages.
import { createRequire } from "node:module";
import { messageOf } from "../errors.js";

/** What to install on each family of distributions, separated by spaces. */
interface Packages {
  readonly debian: string;
  readonly fedora: string;
  readonly arch: string;
}

/** Debian's name is given only where its policy does not make it from the library's. */
const PACKAGES: readonly (readonly [RegExp, Omit<Packages, "debian"> & Partial<Packages>])[] = [
  // libEGL only dispatches, so the driver comes with it.
  [
    /^libEGL\./,
    {
      debian: "libegl1 libegl-mesa0 libgl1-mesa-dri",
      fedora: "libglvnd-egl mesa-libEGL mesa-dri-drivers",
      arch: "libglvnd mesa",
    },
  ],
  [/^libGLESv2\./, { debian: "libgles2", fedora: "libglvnd-gles", arch: "libglvnd" }],
  [/^libgbm\./, { fedora: "mesa-libgbm", arch: "mesa" }],
  [/^libdrm\./, { fedora: "libdrm", arch: "libdrm" }],
  [/^libwayland-client\./, { fedora: "libwayland-client", arch: "wayland" }],
  [/^libwayland-server\./, { fedora: "libwayland-server", arch: "wayland" }],
  [/^libwayland-egl\./, { fedora: "libwayland-egl", arch: "wayland" }],
  [/^libpixman-1\./, { fedora: "pixman", arch: "pixman" }],
  [
    /^libxcb(-(composite|present|randr|render|res|shape|shm|sync|xfixes|xkb))?\./,
    { fedora: "libxcb", arch: "libxcb" },
  ],
  [/^libXau\./, { fedora: "libXau", arch: "libxau" }],
  [/^libXcursor\./, { fedora: "libXcursor", arch: "libxcursor" }],
  [/^libxkbcommon\./, { fedora: "libxkbcommon", arch: "libxkbcommon" }],
  [/^libxkbcommon-x11\./, { fedora: "libxkbcommon-x11", arch: "libxkbcommon-x11" }],
  [/^libpango(cairo)?-1\.0\./, { fedora: "pango", arch: "pango" }],
  [/^libcairo\./, { fedora: "cairo", arch: "cairo" }],
  [/^libg(object|lib)-2\.0\./, { debian: "libglib2.0-0", fedora: "glib2", arch: "glib2" }],
];

/** The packages of a library, by the name that the loader asks for. Undefined for one that is not listed. */
export function packagesOf(library: string): Packages | undefined {
  const listed = PACKAGES.find(([pattern]) => pattern.test(library))?.[1];
  const debian = library.replace(/(\d)\.so\./, "$1-").replace(".so.", "");
  return listed && { debian: debian.toLowerCase(), ...listed };
}

/**
 * If a binary failed to load for want of a library, a message that names all that any of `binaries` lack, so
 * that one command mends it.
 */
export function explainMissingLibraries(failure: unknown, binaries: readonly string[]): string | undefined {
  const first = /(\S+): cannot open shared object file: No such/.exec(messageOf(failure))?.[1];
  if (!first) return undefined;
  // Every process loads this file, and few need that module.
  const { spawnSync }: typeof import("node:child_process") = createRequire(import.meta.url)(
    "node:child_process",
  );
  // The loader stops at the first library that it misses, but `ldd` goes on.
  const { stdout } = spawnSync("ldd", binaries, { encoding: "utf8" });
  return describeMissing([...new Set([first, ...(stdout?.match(/\S+(?= => not found)/g) ?? [])])].sort());
}

function describeMissing(libraries: readonly string[]): string {
  const packages = libraries.flatMap((library) => packagesOf(library) ?? []);
  const names = (family: keyof Packages): string =>
    [...new Set(packages.flatMap((listed) => listed[family].split(" ")))].join(" ");
  const commands =
    `\n  Debian, Ubuntu: sudo apt-get install ${names("debian")}` +
    `\n  Fedora:         sudo dnf install ${names("fedora")}` +
    `\n  Arch:           sudo pacman -S ${names("arch")}`;
  const what = libraries.length === 1 ? "a system library that is" : "system libraries that are";
  return `Mullion needs ${what} not installed: ${libraries.join(", ")}.${packages.length > 0 ? commands : ""}`;
}
