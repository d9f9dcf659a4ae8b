// xdg_surface: what toplevels and popups share, which is the configure sequence and the window geometry.
import { enclose, intersect, type Rect, sameRect } from "../../geometry.js";
import { XdgSurfaceError, XdgWmBaseError } from "../../wayland/generated/enums.js";
import type {
  XdgPopup,
  XdgPositioner,
  XdgSurface,
  XdgSurfaceRequests,
  XdgToplevel,
  XdgWmBase,
} from "../../wayland/generated/server.js";
import { ProtocolError, type Resource } from "../../wayland/resource.js";
import type { Commit } from "./commit.js";
import type { Desktop } from "./desktop.js";
import type { Surface, SurfaceRole } from "./surface.js";
import { Popup } from "./xdg-popup.js";
import { Toplevel } from "./xdg-toplevel.js";

/** A toplevel or a popup, as its xdg_surface sees it. */
export interface ShellRole {
  /**
   * Sends its part of a configure sequence, unless nothing has changed and `always` is false. Returns what
   * to do when the client commits its answer.
   */
  sendConfigure(always: boolean): (() => void) | undefined;
  /** Validates a commit, and defers the role's own state with it. */
  prepare(commit: Commit): void;
  map(): void;
  /** Also returns the role to the state that it was created in. */
  unmap(): void;
  /** Something in its tree of surfaces changed. */
  changed(): void;
}

/** A client that is this far behind gets no more configures until it answers one. */
const MOST_UNACKNOWLEDGED = 16;
const NO_NAME = "xdg_surface";

export class ShellSurface implements XdgSurfaceRequests, SurfaceRole {
  role: Toplevel | Popup | undefined;
  /** Whether it has made its initial commit, since it was created or last unmapped. */
  initialized = false;
  mapped = false;
  #hadRole = false;
  #configured = false;
  #owed: "if changed" | "always" | undefined;
  readonly #unacknowledged: { readonly serial: number; readonly apply: () => void }[] = [];
  #acknowledged: (() => void) | undefined;
  #pendingGeometry: Rect | undefined;
  #requestedGeometry: Rect | undefined;
  #declaredGeometry: Rect | undefined;
  #geometry: Rect | undefined;

  constructor(
    readonly resource: XdgSurface,
    readonly surface: Surface,
    readonly base: XdgWmBase,
    readonly desktop: Desktop,
  ) {
    surface.role = this;
    surface.roleName ??= NO_NAME;
    const listening = [
      surface.onCommit.add((commit) => this.#prepare(commit)),
      surface.onApplied.add(() => this.#applied()),
      surface.onTreeChange.add(() => {
        this.#geometry = undefined;
        if (this.mapped) this.role?.changed();
      }),
      surface.resource.onDispose(() => this.#dropRole()),
    ];
    resource.onDispose(() => {
      this.#dropRole();
      for (const stop of listening) stop();
      surface.role = undefined;
      if (surface.roleName === NO_NAME) surface.roleName = undefined;
    });
  }

  get name(): string {
    return this.surface.roleName ?? NO_NAME;
  }

  get awaitsCommit(): boolean {
    return !this.mapped;
  }

  /** The window without its shadow, in the surface's coordinates. */
  get geometry(): Rect {
    if (!this.#geometry) {
      const bounds = boundsOfTree(this.surface, 0, 0);
      this.#geometry = (this.#declaredGeometry && intersect(this.#declaredGeometry, bounds)) ?? bounds;
    }
    return this.#geometry;
  }

  /** Otherwise the geometry follows its subsurfaces. */
  get declaresGeometry(): boolean {
    return this.#declaredGeometry !== undefined;
  }

  /** Tells the client its role's state, if that has changed or `always` is set. */
  configure(always = false): void {
    if (always) this.#owed = "always";
    else this.#owed ??= "if changed";
    this.#sendOwed();
  }

  destroy(): void {
    if (this.role) throw this.#error(XdgSurfaceError.defunctRoleObject, `its ${this.name} must go first`);
  }

  getToplevel(id: XdgToplevel): void {
    if (!this.#takeRole("xdg_toplevel", id)) return;
    this.role = new Toplevel(id, this);
    // Most clients make their initial commit in the same breath, and then that is what we answer.
    queueMicrotask(() => this.#configureEarly());
  }

  getPopup(id: XdgPopup, parent: XdgSurface | null, positioner: XdgPositioner): void {
    const parentRole = parent?.handlers instanceof ShellSurface ? parent.handlers.role : undefined;
    if (!this.#takeRole("xdg_popup", id)) return;
    if (parent && !parentRole) {
      throw this.baseError(XdgWmBaseError.invalidPopupParent, "the parent is neither toplevel nor popup");
    }
    this.role = new Popup(id, this, parentRole, positioner);
  }

  setWindowGeometry(x: number, y: number, width: number, height: number): void {
    this.#assertConstructed();
    if (width <= 0 || height <= 0) {
      throw this.#error(XdgSurfaceError.invalidSize, `a window cannot be ${width}x${height}`);
    }
    const geometry = { x, y, width, height };
    if (this.#requestedGeometry && sameRect(geometry, this.#requestedGeometry)) return;
    this.#pendingGeometry = this.#requestedGeometry = geometry;
    this.surface.pending.touch();
  }

  ackConfigure(serial: number): void {
    this.#assertConstructed();
    const index = this.#unacknowledged.findIndex((configure) => configure.serial === serial);
    if (index < 0) {
      throw this.#error(XdgSurfaceError.invalidSerial, `no configure with serial ${serial} awaits an answer`);
    }
    this.#acknowledged = this.#unacknowledged.splice(0, index + 1).at(-1)?.apply;
    this.surface.pending.touch();
    this.#sendOwed();
  }

  attaching(): void {
    this.#configureEarly();
    if (this.#configured || (this.role instanceof Popup && this.role.dismissed)) return;
    throw this.#error(XdgSurfaceError.unconfiguredBuffer, "a buffer was attached before the first configure");
  }

  baseError(code: number, message: string): ProtocolError {
    return new ProtocolError(this.base, code, message);
  }

  /** As under Mir, a toplevel or a panel's popup need not make an initial commit to be configured. */
  #configureEarly(): void {
    const { role } = this;
    const lenient = role instanceof Popup ? role.root && !(role.root instanceof Toplevel) : role;
    if (lenient && !this.#configured) this.#send(true);
  }

  readonly #sendOwed = (): void => {
    if (!this.#owed || !this.initialized || this.#unacknowledged.length >= MOST_UNACKNOWLEDGED) return;
    const { client } = this.resource;
    if (this.#configured && client.congested) client.whenDrained(this.#sendOwed);
    else this.#send(this.#owed === "always");
  };

  #send(always: boolean): void {
    this.#owed = undefined;
    const apply = this.role?.sendConfigure(always);
    if (!apply) return;
    const serial = this.resource.client.server.nextSerial();
    this.#unacknowledged.push({ serial, apply });
    this.#configured = true;
    this.resource.sendConfigure(serial);
  }

  /** Returns false if the surface is gone, which leaves the role object inert. */
  #takeRole(name: string, roleResource: Resource): boolean {
    if (this.role) throw this.#error(XdgSurfaceError.alreadyConstructed, `it already has an ${this.name}`);
    if (this.name !== NO_NAME && this.name !== name) {
      throw this.baseError(XdgWmBaseError.role, `the surface already has the role ${this.name}`);
    }
    this.surface.roleName = name;
    this.#hadRole = true;
    // Answers to an earlier role's configures may still be on their way, but only so many.
    this.#unacknowledged.splice(0, this.#unacknowledged.length - MOST_UNACKNOWLEDGED / 2);
    this.#configured = false;
    roleResource.onDispose(() => this.#dropRole());
    return this.surface.resource.alive;
  }

  #dropRole(): void {
    const { role, mapped } = this;
    if (!role) return;
    this.#unmap();
    this.role = undefined;
    role.resource.implement(undefined);
    if (role instanceof Popup) role.detach();
    // The wl_surface usually goes with the next request, and then no leave event can name it.
    if (mapped) this.desktop.refocus();
  }

  #unmap(): void {
    this.surface.pending.touch();
    this.mapped = false;
    this.initialized = false;
    this.#acknowledged = undefined;
    this.role?.unmap();
  }

  #prepare(commit: Commit): void {
    this.#assertConstructed();
    this.role?.prepare(commit);
    const geometry = this.#pendingGeometry;
    const acknowledged = this.#acknowledged;
    if (!geometry && !acknowledged) return;
    this.#pendingGeometry = this.#acknowledged = undefined;
    const declared = this.#requestedGeometry;
    commit.defer(this, () => {
      this.#declaredGeometry = declared;
      acknowledged?.();
    });
  }

  #applied(): void {
    this.#geometry = undefined;
    const { role, surface } = this;
    if (!role || (this.mapped && surface.buffer)) return;
    if (this.mapped) {
      this.#unmap();
      return;
    }
    const initial = !this.initialized;
    this.initialized = true;
    if (initial && !surface.buffer) this.configure(true);
    if (!surface.buffer) return;
    this.mapped = true;
    role.map();
  }

  #assertConstructed(): void {
    if (!this.#hadRole) throw this.#error(XdgSurfaceError.notConstructed, "it must be given a role first");
  }

  #error(code: number, message: string): ProtocolError {
    return new ProtocolError(this.resource, code, message);
  }
}

function boundsOfTree(parent: Surface, left: number, top: number): Rect {
  let bounds: Rect = { x: left, y: top, width: parent.width, height: parent.height };
  for (const { surface, x, y } of parent.stack) {
    if (surface === parent || !surface.buffer) continue;
    bounds = enclose(bounds, boundsOfTree(surface, left + x, top + y));
  }
  return bounds;
}
