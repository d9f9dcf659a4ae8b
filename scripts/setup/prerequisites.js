// Finds out what the build lacks before the compiler does, on any distribution.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { StepError } from "./run.js";

/** Each program and pkg-config module, with the Debian package that has it. */
export const PROGRAMS = { "g++": "g++", make: "make", python3: "python3", "pkg-config": "pkg-config" };

export const LIBRARIES = {
  "wayland-server": "libwayland-dev",
  "wayland-client": "libwayland-dev",
  "wayland-egl": "libwayland-dev",
  "pixman-1": "libpixman-1-dev",
  egl: "libegl-dev",
  glesv2: "libgles-dev",
  gbm: "libgbm-dev",
  libdrm: "libdrm-dev",
  xcb: "libxcb1-dev",
  "xcb-shm": "libxcb-shm0-dev",
  "xcb-xkb": "libxcb-xkb-dev",
  "xcb-xfixes": "libxcb-xfixes0-dev",
  "xcb-render": "libxcb-render0-dev",
  xau: "libxau-dev",
  xcursor: "libxcursor-dev",
  xkbcommon: "libxkbcommon-dev",
  "xkbcommon-x11": "libxkbcommon-x11-dev",
  pangocairo: "libpango1.0-dev",
};

/** What Mullion loads when it runs: Mesa's drivers, keyboard layouts and a font. */
export const RUNTIME_PACKAGES = ["libegl-mesa0", "libgl1-mesa-dri", "xkb-data", "fonts-dejavu-core"];

/** The files that code is generated from. A packed Mullion already holds that code. */
export const GENERATOR_PACKAGES = ["wayland-protocols", "khronos-api"];

const GL_REGISTRY = "/usr/share/khronos-api/gl.xml";

/**
 * @param {string} file
 * @param {string[]} args
 */
const succeeds = (file, args) => spawnSync(file, args, { stdio: "ignore" }).status === 0;

/**
 * Each program, pkg-config module or file that is missing, with its Debian package.
 *
 * @param {{ generating: boolean }} options
 */
export function lackedForBuild({ generating }) {
  const missing = [
    ...Object.entries(PROGRAMS).filter(([program]) => !succeeds(program, ["--version"])),
    ...Object.entries({
      ...LIBRARIES,
      ...(generating && { "wayland-protocols": "wayland-protocols" }),
    }).filter(([module]) => !succeeds("pkg-config", ["--exists", module])),
  ];
  if (generating && !existsSync(GL_REGISTRY)) missing.push([GL_REGISTRY, "khronos-api"]);
  return missing;
}

/**
 * Throws a StepError that names the packages to install, if any are missing.
 *
 * @param {{ generating: boolean }} options
 */
export function checkPrerequisites(options) {
  const missing = lackedForBuild(options);
  if (missing.length === 0) return;
  const packages = new Set([...missing.map(([, name]) => name), ...RUNTIME_PACKAGES]);
  throw new StepError(
    `cannot build without ${missing.map(([name]) => name).join(", ")}.\n` +
      `On Debian or Ubuntu, run this and try again:\n  sudo apt-get install ${[...packages].join(" ")}\n` +
      "On another distribution, install the development packages that provide the names above.",
  );
}
