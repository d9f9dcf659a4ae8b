// zwlr_layer_shell_v1: bars, wallpapers and launchers, which lie along the edges of an output.
import { isDeepStrictEqual } from "node:util";
import type { Point, Rect, Size } from "../../geometry.js";
import {
  ZwlrLayerSurfaceV1Anchor as Anchor,
  ZwlrLayerShellV1Error as ShellError,
  ZwlrLayerSurfaceV1Error as SurfaceError,
} from "../../wayland/generated/enums.js";
import type {
  XdgPopup,
  ZwlrLayerShellV1,
  ZwlrLayerSurfaceV1,
  ZwlrLayerSurfaceV1Requests,
} from "../../wayland/generated/server.js";
import { ProtocolError, type Resource } from "../../wayland/resource.js";
import type { Commit } from "./commit.js";
import { type Desktop, PANEL_LAYERS, type Panel, type PanelRules, PLAIN_RULES } from "./desktop.js";
import { checkSize } from "./limits.js";
import { Output } from "./output.js";
import { Surface, type SurfaceRole } from "./surface.js";
import { Popup } from "./xdg-popup.js";

/** A client that is this far behind gets no more configures until it answers one. */
const MOST_UNACKNOWLEDGED = 16;
const ON_DEMAND_VERSION = 4;
/** By the protocol's numbers. */
const KEYBOARD_RULES = ["never", "always", "when pressed"] as const;
const ALL_ANCHORS = Anchor.top | Anchor.bottom | Anchor.left | Anchor.right;

export function implementLayerShell(shell: ZwlrLayerShellV1, desktop: Desktop): void {
  shell.implement({
    getLayerSurface(resource, surfaceResource, output, layer) {
      const surface = Surface.of(surfaceResource);
      const panel = new LayerSurface(resource, surface, desktop, layerAt(layer, shell));
      surface.assignRole(panel, shell, ShellError.role);
      if (surface.pending.hasBuffer) {
        throw new ProtocolError(shell, ShellError.alreadyConstructed, "the surface already has a buffer");
      }
      panel.start(output ? Output.of(output) : desktop.outputOf(panel));
    },
  });
}

function layerAt(index: number, resource: Resource): PanelRules["layer"] {
  const layer = PANEL_LAYERS[index];
  if (layer) return layer;
  throw new ProtocolError(resource, ShellError.invalidLayer, `there is no layer ${index}`);
}

class LayerSurface implements ZwlrLayerSurfaceV1Requests, Panel, SurfaceRole {
  readonly name = "zwlr_layer_surface_v1";
  readonly popups: Popup[] = [];
  position: Point | undefined;
  output: Output | undefined;
  rules: PanelRules;
  mapped = false;
  #pending: PanelRules;
  /** Whether it has made its initial commit, since it was created or last unmapped. */
  #initialized = false;
  #sent: Size | undefined;
  readonly #unacknowledged: number[] = [];

  constructor(
    private readonly resource: ZwlrLayerSurfaceV1,
    readonly surface: Surface,
    private readonly desktop: Desktop,
    layer: PanelRules["layer"],
  ) {
    this.rules = this.#pending = { ...PLAIN_RULES, layer };
  }

  get geometry(): Rect {
    return { x: 0, y: 0, width: this.surface.width, height: this.surface.height };
  }

  /** @param output Undefined if it has been removed. */
  start(output: Output | undefined): void {
    const { resource, surface, desktop } = this;
    const stop = (): void => {
      for (const stopListening of listening.splice(0)) stopListening();
      resource.implement(undefined);
      if (surface.role === this) surface.role = undefined;
      const { mapped } = this;
      this.#unmap();
      // The wl_surface usually goes with the next request, and then no leave event can name it.
      if (mapped) desktop.refocus();
    };
    const close = (): void => {
      stop();
      resource.sendClosed();
    };
    this.output = output;
    const listening = [
      ...(output ? [output.onChange.add(() => output.removed && close())] : []),
      surface.onCommit.add((commit) => this.#prepare(commit)),
      surface.onApplied.add(() => this.#applied()),
      surface.onTreeChange.add(() => this.mapped && desktop.onChange.emit()),
      surface.resource.onDispose(stop),
    ];
    resource.implement(this).onDispose(stop);
    if (!output) close();
  }

  get awaitsCommit(): boolean {
    return !this.mapped;
  }

  setSize(width: number, height: number): void {
    checkSize("layer surface", width, height);
    this.#change({ size: { width, height } });
  }

  setAnchor(bits: number): void {
    if (bits > ALL_ANCHORS) throw this.#error(SurfaceError.invalidAnchor, `${bits} is not a set of edges`);
    const has = (edge: keyof typeof Anchor): boolean => (bits & Anchor[edge]) !== 0;
    this.#change({
      anchors: { top: has("top"), right: has("right"), bottom: has("bottom"), left: has("left") },
    });
  }

  setExclusiveZone(exclusiveZone: number): void {
    this.#change({ exclusiveZone });
  }

  setMargin(top: number, right: number, bottom: number, left: number): void {
    this.#change({ margins: { top, right, bottom, left } });
  }

  setKeyboardInteractivity(value: number): void {
    const keyboard = KEYBOARD_RULES[this.resource.version < ON_DEMAND_VERSION ? Math.min(value, 1) : value];
    if (!keyboard) {
      throw this.#error(SurfaceError.invalidKeyboardInteractivity, `there is no interactivity ${value}`);
    }
    this.#change({ keyboard });
  }

  setLayer(layer: number): void {
    this.#change({ layer: layerAt(layer, this.resource) });
  }

  getPopup({ handlers: popup }: XdgPopup): void {
    if (!(popup instanceof Popup) || popup.dismissed) return;
    if (popup.parent) throw this.#error(SurfaceError.invalidSurfaceState, "the popup already has a parent");
    popup.attachTo(this);
  }

  ackConfigure(serial: number): void {
    const index = this.#unacknowledged.indexOf(serial);
    if (index < 0) {
      throw this.#error(
        SurfaceError.invalidSurfaceState,
        `no configure with serial ${serial} awaits an answer`,
      );
    }
    this.#unacknowledged.splice(0, index + 1);
    this.configure();
  }

  readonly configure = (): void => {
    if (!this.#initialized || this.#unacknowledged.length >= MOST_UNACKNOWLEDGED) return;
    const size = this.desktop.sizeForPanel(this);
    if (isDeepStrictEqual(size, this.#sent)) return;
    const { client } = this.resource;
    if (this.#sent && client.congested) {
      client.whenDrained(this.configure);
      return;
    }
    this.#sent = size;
    const serial = client.server.nextSerial();
    this.#unacknowledged.push(serial);
    this.resource.sendConfigure(serial, size.width, size.height);
  };

  #change(change: Partial<PanelRules>): void {
    const rules = { ...this.#pending, ...change };
    if (isDeepStrictEqual(rules, this.#pending)) return;
    this.#pending = rules;
    this.surface.pending.touch();
  }

  #prepare(commit: Commit): void {
    const rules = this.#pending;
    const { size, anchors } = rules;
    const stretches = { width: anchors.left && anchors.right, height: anchors.top && anchors.bottom };
    for (const length of ["width", "height"] as const) {
      if (size[length] > 0 || stretches[length]) continue;
      throw this.#error(SurfaceError.invalidSize, `a ${length} of zero needs anchors on both sides`);
    }
    if (rules === this.rules) return;
    commit.defer(this, () => {
      this.rules = rules;
      if (this.mapped) this.desktop.rearrange();
    });
  }

  /** As under Mir, a buffer that comes before the first configure is not refused. */
  #applied(): void {
    const hasBuffer = Boolean(this.surface.buffer);
    if (this.mapped) {
      if (!hasBuffer) this.#unmap();
      return;
    }
    this.#initialized = true;
    this.configure();
    this.mapped = hasBuffer;
    if (hasBuffer) this.desktop.showPanel(this);
  }

  #unmap(): void {
    for (const popup of this.popups.toReversed()) popup.dismiss();
    this.mapped = this.#initialized = false;
    this.#sent = undefined;
    this.desktop.hidePanel(this);
  }

  #error(code: number, message: string): ProtocolError {
    return new ProtocolError(this.resource, code, message);
  }
}
