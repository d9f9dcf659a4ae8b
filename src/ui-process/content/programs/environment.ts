import { dirname, join } from "node:path";

export type Environment = Readonly<Record<string, string | undefined>>;

/** What makes each toolkit choose Wayland. */
const TOOLKITS: Environment = {
  XDG_SESSION_TYPE: "wayland",
  GDK_BACKEND: "wayland",
  QT_QPA_PLATFORM: "wayland",
  SDL_VIDEODRIVER: "wayland",
  MOZ_ENABLE_WAYLAND: "1",
  ELECTRON_OZONE_PLATFORM_HINT: "wayland",
};

/** With an X11 display too, the user's own choice holds, and a toolkit without Wayland falls back on X11. */
const TOOLKITS_WITH_X11: Environment = {
  GDK_BACKEND: "wayland,x11",
  QT_QPA_PLATFORM: "wayland;xcb",
  ELECTRON_OZONE_PLATFORM_HINT: "auto",
};

/**
 * The environment of a program whose display is `socket`. Nothing in it leads to the outer display, even if
 * `overrides` is a copy of our own environment.
 */
export function programEnvironment(
  ours: Environment,
  socket: string,
  overrides: Environment = {},
  x11?: Environment,
): Environment {
  const outer = ours.XDG_RUNTIME_DIR;
  // Sound servers are found through the runtime folder, which the program does not share.
  const sound = outer ? { PIPEWIRE_RUNTIME_DIR: outer, PULSE_RUNTIME_PATH: join(outer, "pulse") } : {};
  const changes = Object.fromEntries(
    Object.entries(overrides).filter(([name, value]) => value === undefined || value !== ours[name]),
  );
  return {
    ...sound,
    ...(x11 ? { ...TOOLKITS_WITH_X11, ...ours, XDG_SESSION_TYPE: "wayland" } : { ...ours, ...TOOLKITS }),
    ...changes,
    XDG_RUNTIME_DIR: changes.XDG_RUNTIME_DIR ?? dirname(socket),
    WAYLAND_DISPLAY: socket,
    WAYLAND_SOCKET: undefined,
    DISPLAY: undefined,
    ...x11,
  };
}
