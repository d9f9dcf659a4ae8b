// Follows one client's messages, and holds them to the strict rules. It reads the protocol's log alone, so the
// compositor has no part in it and pays nothing for it.
import type { Size } from "../../geometry.js";
import { XdgToplevelState } from "../../wayland/generated/enums.js";
import type { LoggedMessage, LoggedValue } from "../../wayland/message-log.js";
import type { StrictRule } from "./strict-rules.js";

export type Breach = (rule: StrictRule, surface: number | undefined, message: string) => void;

interface Configure extends Size {
  readonly states: readonly number[];
}

/** A wl_surface, with all that its xdg_surface, role and viewport say of it. */
interface SurfaceRecord {
  readonly id: number;
  destroyed?: boolean;
  hasSubsurfaces?: boolean;
  buffer?: Size | undefined;
  scale: number;
  turned?: boolean;
  crop?: Size | undefined;
  destination?: Size | undefined;
  hadRole?: boolean;
  role?: RoleRecord | undefined;
}

interface RoleRecord {
  readonly parent?: SurfaceRecord | undefined;
  initialized?: boolean;
  mapped?: boolean;
  geometry?: Size;
  least?: Size;
  askedToMaximize?: boolean;
  /** The role's part of the configure sequence that is on its way. */
  announced?: Configure;
  readonly sent: Map<number, Configure | undefined>;
  acknowledged?: { readonly configure: Configure | undefined };
}

const ALL_ADJUSTMENTS = 63;
/** A dma-buf's size is known, but a buffer of one colour has none to speak of. */
const ONE_PIXEL: Size = { width: 1, height: 1 };

export class StrictClient {
  /** By the id of the surface, and of each object that belongs to it. A client reuses ids, so these stay few. */
  readonly #surfaces = new Map<number, SurfaceRecord>();
  readonly #buffers = new Map<number, Size>();
  /** The popups that hold the grab, outermost first. */
  #grabbing: SurfaceRecord[] = [];

  constructor(private readonly breach: Breach) {}

  /** The number of the wl_surface that an object belongs to. */
  surfaceOf(id: number): number | undefined {
    return this.#surfaces.get(id)?.id;
  }

  read([, , , target, name, ...values]: LoggedMessage): void {
    const message = `${target.interface}.${name}`;
    const [first, second] = values;
    switch (message) {
      case "wl_display.delete_id":
        this.#surfaces.delete(Number(first));
        this.#buffers.delete(Number(first));
        return;
      case "wl_compositor.create_surface":
        this.#surfaces.set(idOf(first), { id: idOf(first), scale: 1 });
        return;
      case "wl_shm_pool.create_buffer":
        this.#buffers.set(idOf(first), sizeAt(values, 2));
        return;
      case "zwp_linux_buffer_params_v1.create_immed":
        this.#buffers.set(idOf(first), sizeAt(values, 1));
        return;
      case "zwp_linux_buffer_params_v1.create":
        this.#buffers.set(target.id, sizeAt(values, 0));
        return;
      case "zwp_linux_buffer_params_v1.created":
        this.#buffers.set(idOf(first), this.#buffers.get(target.id) ?? ONE_PIXEL);
        return;
      case "wl_subcompositor.get_subsurface":
        Object.assign(this.#surfaces.get(idOf(values[2])) ?? {}, { hasSubsurfaces: true });
        return;
      case "xdg_wm_base.get_xdg_surface":
      case "wp_viewporter.get_viewport":
        this.#link(first, this.#surfaces.get(idOf(second)));
        return;
      case "xdg_positioner.set_anchor_rect":
        if (values[2] === 0 || values[3] === 0)
          this.breach("empty-anchor", undefined, `the anchor rectangle is ${values[2]}x${values[3]}`);
        return;
      case "xdg_positioner.set_constraint_adjustment":
        if (Number(first) > ALL_ADJUSTMENTS)
          this.breach("unknown-adjustment", undefined, `${first} has bits that name no adjustment`);
        return;
    }
    const surface = this.#surfaces.get(target.id);
    if (!surface) return;
    if (target.interface.startsWith("xdg_")) this.#readShell(surface, message, values);
    else this.#readSurface(surface, message, values);
  }

  #readSurface(surface: SurfaceRecord, message: string, values: LoggedValue[]): void {
    const [first] = values;
    if (message === "wl_surface.commit") this.#commit(surface);
    else if (message === "wl_surface.destroy") surface.destroyed = true;
    else if (message === "wl_surface.set_buffer_scale") surface.scale = Number(first);
    else if (message === "wl_surface.set_buffer_transform") surface.turned = Number(first) % 2 === 1;
    else if (message === "wp_viewport.set_source") surface.crop = unlessUnset(sizeAt(values, 2));
    else if (message === "wp_viewport.set_destination") surface.destination = unlessUnset(sizeAt(values, 0));
    else if (message === "wp_viewport.destroy") surface.crop = surface.destination = undefined;
    else if (message === "wl_surface.attach")
      surface.buffer = first === null ? undefined : (this.#buffers.get(idOf(first)) ?? ONE_PIXEL);
  }

  #readShell(surface: SurfaceRecord, message: string, values: LoggedValue[]): void {
    const [first, second] = values;
    const { id, role } = surface;
    if (message === "xdg_surface.get_toplevel" || message === "xdg_surface.get_popup") {
      this.#link(first, surface);
      surface.role = { parent: this.#surfaces.get(idOf(second)), sent: new Map() };
      surface.hadRole = true;
    } else if (message === "xdg_surface.destroy") {
      if (!surface.hadRole) this.breach("destroyed-without-role", id, "the xdg_surface never had a role");
      surface.hadRole = false;
    }
    if (!role) return;
    if (surface.destroyed && /\.(ack_configure|set_window_geometry|set_m(in|ax)_size)$/.test(message))
      this.breach("surface-destroyed", id, "its wl_surface has been destroyed");
    switch (message) {
      case "xdg_toplevel.configure":
        role.announced = { ...sizeAt(values, 0), states: Array.isArray(values[2]) ? values[2] : [] };
        break;
      case "xdg_surface.configure":
        role.sent.set(Number(first), role.announced);
        break;
      case "xdg_surface.ack_configure":
        role.acknowledged = { configure: role.sent.get(Number(first)) };
        for (const serial of role.sent.keys()) if (serial <= Number(first)) role.sent.delete(serial);
        break;
      case "xdg_surface.set_window_geometry":
        role.geometry = sizeAt(values, 2);
        break;
      case "xdg_toplevel.set_min_size":
        role.least = sizeAt(values, 0);
        break;
      case "xdg_toplevel.set_maximized":
      case "xdg_toplevel.unset_maximized":
        role.askedToMaximize = message === "xdg_toplevel.set_maximized";
        break;
      case "xdg_toplevel.move":
      case "xdg_toplevel.resize":
      case "xdg_toplevel.show_window_menu":
        if (!role.acknowledged)
          this.breach("request-before-configure", id, "the window has not been configured");
        break;
      case "xdg_popup.grab": {
        const topmost = this.#grabbing.at(-1);
        if (topmost && topmost !== role.parent && topmost !== surface)
          this.breach("grab-not-topmost", id, `the popup of wl_surface@${topmost.id} has the grab`);
        this.#grabbing = [...this.#grabbing.filter((other) => other !== surface), surface];
        break;
      }
      case "xdg_popup.popup_done":
      case "xdg_popup.destroy":
      case "xdg_toplevel.destroy":
        this.#grabbing = this.#grabbing.filter((other) => other !== surface);
        if (message.endsWith(".destroy")) surface.role = undefined;
    }
  }

  #commit(surface: SurfaceRecord): void {
    const { id, role, buffer } = surface;
    if (!role) return;
    if (!buffer) {
      if (role.mapped) surface.role = { parent: role.parent, sent: role.sent };
      else role.initialized = true;
      return;
    }
    if (!role.acknowledged)
      this.breach("buffer-before-ack", id, "it commits a buffer before its first ack_configure");
    else if (!role.initialized)
      this.breach("no-initial-commit", id, "it commits a buffer with no initial commit before");
    role.mapped = true;
    const configure = role.acknowledged?.configure;
    const size = role.geometry ?? (surface.hasSubsurfaces ? undefined : sizeOf(surface, buffer));
    if (!configure || !size) return;
    // A view may be smaller than any screen, and that is not the client's fault.
    if (role.least && exceeds(role.least, configure)) return;
    const told = `it is ${size.width}x${size.height}, and was configured to ${configure.width}x${configure.height}`;
    const differs = size.width !== configure.width || size.height !== configure.height;
    // Mullion also calls a window maximized that fills its view, which the others would not do unasked.
    if (differs && role.askedToMaximize && configure.states.includes(XdgToplevelState.maximized))
      this.breach("maximized-size", id, told);
    if (exceeds(size, configure) && configure.states.includes(XdgToplevelState.fullscreen))
      this.breach("fullscreen-size", id, told);
  }

  #link(object: LoggedValue | undefined, surface: SurfaceRecord | undefined): void {
    if (surface) this.#surfaces.set(idOf(object), surface);
  }
}

function idOf(value: LoggedValue | undefined): number {
  return typeof value === "object" && value && "id" in value ? value.id : 0;
}

function sizeAt(values: readonly LoggedValue[], index: number): Size {
  const [width = 0, height = 0] = values
    .slice(index)
    .map((value) =>
      typeof value === "object" && value && "fixed" in value ? value.fixed / 256 : Number(value),
    );
  return { width, height };
}

function unlessUnset(size: Size): Size | undefined {
  return size.width > 0 ? size : undefined;
}

function sizeOf({ destination, crop, scale, turned }: SurfaceRecord, buffer: Size): Size {
  const [width, height] = turned ? [buffer.height, buffer.width] : [buffer.width, buffer.height];
  return destination ?? crop ?? { width: width / scale, height: height / scale };
}

function exceeds(size: Size, limit: Size): boolean {
  return size.width > limit.width || size.height > limit.height;
}
