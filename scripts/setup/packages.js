// The Debian packages that each job needs.
import { GENERATOR_PACKAGES, LIBRARIES, PROGRAMS, RUNTIME_PACKAGES } from "./prerequisites.js";

const build = [
  ...Object.values(PROGRAMS),
  ...Object.values(LIBRARIES),
  ...GENERATOR_PACKAGES,
  ...RUNTIME_PACKAGES,
];

const test = [
  "xvfb",
  "xwayland",
  "xterm",
  "xdotool",
  "xclip",
  "x11-apps",
  "x11-utils",
  "x11-xkb-utils",
  "sway",
  "weston",
  "grim",
  "wl-clipboard",
  "wtype",
  "foot",
  "bubblewrap",
  "dbus-daemon",
  "at-spi2-core",
  "zenity",
  "python3-pytest",
  "libjpeg-turbo-progs",
  "git",
];

/** @type {Record<string, string[]>} */
export const PACKAGE_GROUPS = {
  build,
  test,
  lint: ["clang-format", "git"],
  package: ["git", "ccache", "mmdebstrap", "bubblewrap"],
  systems: ["git", "mmdebstrap", "bubblewrap"],
  sanitize: ["patchelf"],
  libraries: ["chromium", "fonts-dejavu-core"],
  wlcs: ["wlcs"],
  programs: [
    ...test,
    "chromium",
    "cog",
    "gtk-3-examples",
    "gtk-4-examples",
    "gir1.2-gtk-4.0",
    "python3-gi",
    "mpv",
    "vulkan-tools",
    "mesa-vulkan-drivers",
    "waypipe",
    "python3-gi",
    "gir1.2-gtk-3.0",
    "gir1.2-gtk-4.0",
    "python3-pyqt6",
    "qt6-wayland",
    "chromium",
  ],
  drm: ["qemu-system-x86", "busybox-static", "xz-utils", "weston"],
  bench: ["weston", "sway", "cage", "xwayland", "xvfb", "xauth", "xdotool", "imagemagick", "zenity", "chromium", "gtk-3-examples", "dbus-daemon", "at-spi2-core"],
};
