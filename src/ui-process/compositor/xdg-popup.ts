import { type Point, type Rect, sameRect } from "../../geometry.js";
import { XdgPopupError, XdgWmBaseError } from "../../wayland/generated/enums.js";
import type { WlSeat, XdgPopup, XdgPopupRequests, XdgPositioner } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { DesktopSurface } from "./desktop.js";
import type { Surface } from "./surface.js";
import { keepInside, type PopupRules, placePopup, rulesOf } from "./xdg-positioner.js";
import type { ShellRole, ShellSurface } from "./xdg-surface.js";

const MOST_POPUPS = 64;

export class Popup implements XdgPopupRequests, ShellRole {
  parent: DesktopSurface | Popup | undefined;
  /** The window or panel that it belongs to. There is none without a parent. */
  root: DesktopSurface | undefined;
  /** Of its window geometry, relative to its parent's. */
  position: Point = { x: 0, y: 0 };
  dismissed = false;
  #grabbed = false;
  #rules: PopupRules;
  #sent: Rect | undefined;
  #repositionToken: number | undefined;

  constructor(
    readonly resource: XdgPopup,
    readonly shell: ShellSurface,
    parent: DesktopSurface | Popup | undefined,
    positioner: XdgPositioner,
  ) {
    this.#rules = this.#read(positioner);
    resource.implement(this);
    if (parent) this.attachTo(parent);
  }

  get surface(): Surface {
    return this.shell.surface;
  }

  get geometry(): Rect {
    return this.shell.geometry;
  }

  get mapped(): boolean {
    return this.shell.mapped;
  }

  /** For one that has no parent yet. */
  attachTo(parent: DesktopSurface | Popup): void {
    const root = parent instanceof Popup ? parent.root : parent;
    if (root?.popups.length === MOST_POPUPS) {
      throw ProtocolError.exhausted(`a window may have at most ${MOST_POPUPS} popups`);
    }
    this.parent = parent;
    this.root = root;
    root?.popups.push(this);
    if (parent instanceof Popup && parent.dismissed) this.dismiss();
  }

  destroy(): void {
    if (this.#children().length === 0) return;
    throw this.shell.baseError(XdgWmBaseError.notTheTopmostPopup, "a popup's own popups must go before it");
  }

  grab(_seat: WlSeat, serial: number): void {
    if (this.dismissed || this.#grabbed) return;
    const { parent, shell } = this;
    const refusal =
      (shell.mapped && "a popup must grab before it is mapped") ||
      (parent instanceof Popup && !parent.#grabbed && "the parent of a grabbing popup must have a grab");
    if (refusal) throw new ProtocolError(this.resource, XdgPopupError.invalidGrab, refusal);
    if (parent instanceof Popup && parent.#children().some((sibling) => sibling.#grabbed)) {
      throw shell.baseError(
        XdgWmBaseError.notTheTopmostPopup,
        "the parent is not the topmost grabbing popup",
      );
    }
    this.#grabbed = shell.desktop.menus.add(this, serial);
    if (!this.#grabbed) this.dismiss();
  }

  reposition(positioner: XdgPositioner, token: number): void {
    this.#rules = this.#read(positioner);
    this.#repositionToken = token;
    this.shell.configure(true);
  }

  /** Its parent or the view has moved or changed size. */
  reconstrain(): void {
    if (this.#rules.reactive) this.shell.configure();
  }

  /** Takes it off the screen for good, after its own popups. */
  dismiss(): void {
    if (this.dismissed) return;
    this.detach();
    this.resource.sendPopupDone();
  }

  /** The same, without telling the client. */
  detach(): void {
    if (this.dismissed) return;
    this.dismissed = true;
    this.root?.popups.splice(this.root.popups.indexOf(this), 1);
    this.unmap();
  }

  sendConfigure(always: boolean): (() => void) | undefined {
    if (this.dismissed) return undefined;
    const area = this.shell.desktop.areaFor(this);
    // Whatever the client allows, there is no screen beyond the view for a popup to hang over.
    const placed = keepInside(placePopup(this.#rules, area), area);
    const first = !this.#sent;
    if (!always && this.#sent && sameRect(placed, this.#sent)) return undefined;
    this.#sent = placed;
    if (first) this.position = placed;
    if (this.#repositionToken !== undefined) this.resource.sendRepositioned(this.#repositionToken);
    this.#repositionToken = undefined;
    this.resource.sendConfigure(placed.x, placed.y, placed.width, placed.height);
    return () => {
      this.position = placed;
    };
  }

  prepare(): void {
    if (this.parent) return;
    throw this.shell.baseError(XdgWmBaseError.invalidPopupParent, "a popup needs a parent");
  }

  map(): void {
    if (!this.parent?.mapped) this.dismiss();
  }

  unmap(): void {
    for (const child of this.#children().reverse()) child.dismiss();
    this.#sent = undefined;
    if (this.#grabbed) this.shell.desktop.menus.remove(this);
    this.#grabbed = false;
    this.changed();
  }

  changed(): void {
    if (this.root?.mapped) this.shell.desktop.changed(this.root);
  }

  #children(): Popup[] {
    return this.root?.popups.filter(({ parent }) => parent === this) ?? [];
  }

  #read(positioner: XdgPositioner): PopupRules {
    const rules = rulesOf(positioner);
    if (rules) return rules;
    throw this.shell.baseError(XdgWmBaseError.invalidPositioner, "it needs a size and an anchor rectangle");
  }
}
