import type { X11Connection } from "../../../hosts/x11/connection.js";

/** Windows of these types never take a tile. */
export const FLOATING_TYPES = [
  "_NET_WM_WINDOW_TYPE_DIALOG",
  "_NET_WM_WINDOW_TYPE_MENU",
  "_NET_WM_WINDOW_TYPE_NOTIFICATION",
  "_NET_WM_WINDOW_TYPE_SPLASH",
  "_NET_WM_WINDOW_TYPE_TOOLBAR",
  "_NET_WM_WINDOW_TYPE_UTILITY",
] as const;

/** The parts of the Extended Window Manager Hints that we implement. */
export const SUPPORTED = [
  ...FLOATING_TYPES,
  "_NET_ACTIVE_WINDOW",
  "_NET_CLIENT_LIST",
  "_NET_CLOSE_WINDOW",
  "_NET_SUPPORTING_WM_CHECK",
  "_NET_WM_MOVERESIZE",
  "_NET_WM_PING",
  "_NET_WM_STATE",
  "_NET_WM_STATE_FULLSCREEN",
  "_NET_WM_STATE_HIDDEN",
  "_NET_WM_STATE_MAXIMIZED_HORZ",
  "_NET_WM_STATE_MAXIMIZED_VERT",
  "_NET_WM_WINDOW_TYPE",
] as const;

export const WM_ATOMS = [
  ...SUPPORTED,
  "WL_SURFACE_ID",
  "WM_CHANGE_STATE",
  "WM_S0",
  "WM_STATE",
  "WM_TAKE_FOCUS",
  "_NET_SUPPORTED",
  "_NET_WM_CM_S0",
  "_XWAYLAND_ALLOW_COMMITS",
] as const;

export type WmConnection = X11Connection<(typeof WM_ATOMS)[number]>;
export type WmAtom = Parameters<WmConnection["atom"]>[0];
