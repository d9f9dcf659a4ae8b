import type { Point, Rect } from "../../../../geometry.js";
import type { Desktop, Panel, PanelRules } from "../../../compositor/desktop.js";
import { PLAIN_RULES } from "../../../compositor/desktop.js";
import type { Output } from "../../../compositor/output.js";
import type { Surface } from "../../../compositor/surface.js";
import type { Popup } from "../../../compositor/xdg-popup.js";
import type { WindowEvent } from "../../../hosts/x11/addon.js";
import type { WmConnection } from "./atoms.js";
import type { SurfaceHolder } from "./surface-pairs.js";

/** A program that wants the keys for such a window grabs them, which Xwayland sees to if it has them at all. */
const RULES: PanelRules = { ...PLAIN_RULES, layer: "overlay", keyboard: "when alone" };

/** A menu, a tooltip or any other X11 window that places itself, unknown to the window manager. */
export class OverrideWindow implements SurfaceHolder {
  #position: Point | undefined;
  #surface: Surface | undefined;
  #panel: OverridePanel | undefined;

  constructor(
    x: WmConnection,
    id: number,
    private readonly desktop: Desktop,
  ) {
    x.send.getGeometry(id, (rect) => rect && this.#moved(rect));
  }

  handle(event: WindowEvent): void {
    if (event.type === "configure") this.#moved(event);
  }

  show(surface: Surface | undefined): void {
    this.#surface = surface;
    const [panel, position] = [this.#panel, this.#position];
    if (panel && panel.surface === surface) {
      this.desktop.changed(panel);
      return;
    }
    this.#panel = surface && position && new OverridePanel(surface, position);
    if (panel) this.desktop.hidePanel(panel);
    if (this.#panel) this.desktop.showPanel(this.#panel);
  }

  #moved({ x, y }: Point): void {
    if (x === this.#position?.x && y === this.#position.y) return;
    this.#position = { x, y };
    if (!this.#panel) {
      this.show(this.#surface);
      return;
    }
    this.#panel.position = this.#position;
    this.desktop.rearrange();
  }
}

class OverridePanel implements Panel {
  readonly rules = RULES;
  readonly mapped = true;
  readonly popups: Popup[] = [];
  output: Output | undefined;

  constructor(
    readonly surface: Surface,
    public position: Point | undefined,
  ) {}

  get geometry(): Rect {
    return { x: 0, y: 0, width: this.surface.width, height: this.surface.height };
  }

  /** It chooses its own size. */
  configure(): void {}
}
