// --hud: a panel on each view with its pid, transport, frame rate and damage.
import { inCorner, intersect } from "../geometry.js";
import { type Corner, Overlay, type SurfaceInfo, type View, type Window } from "../index.js";

const UPDATE_MS = 500;
const MARGIN = 10;
const PANEL = { text: "", font: "monospace", margin: MARGIN } as const;
/** In order of preference. */
const CORNERS: readonly Corner[] = ["top-right", "bottom-right", "top-left", "bottom-left"];

export function showHud(window: Window): void {
  window.on("view", (view) => {
    const panel = new HudPanel(view);
    view.on("frame", () => panel.countFrame());
    view.on("crash", () => panel.update());
  });
}

/** It is updated after frames alone, and once more when they stop, so it lets an idle UI process sleep. */
class HudPanel {
  #overlay: Overlay | undefined;
  #corner: Corner = "top-right";
  #timer: NodeJS.Timeout | undefined;
  #frames = 0;
  #since: number | undefined;

  constructor(private readonly view: View) {}

  countFrame(): void {
    // A drawing, such as a panel, shows no client.
    if (this.view.contentKind === "drawing") return;
    const { clock } = this.view.ui;
    this.#frames++;
    if (this.#since === undefined || (clock.kind === "manual" && clock.now() - this.#since >= UPDATE_MS))
      void this.update();
  }

  async update(): Promise<void> {
    const { view } = this;
    clearTimeout(this.#timer);
    if (view.closed) return;
    const now = view.ui.clock.now();
    const elapsed = now - (this.#since ?? now);
    const rate = elapsed > 0 ? `${Math.round((this.#frames * 1000) / elapsed)} fps` : "– fps";
    const idle = this.#frames === 0;
    this.#frames = 0;
    this.#since = idle ? undefined : now;
    if (!idle && view.ui.clock.kind === "display")
      this.#timer = setTimeout(() => this.update(), UPDATE_MS).unref();

    // The UI process may close meanwhile.
    const inspection = await view.ui.inspect().catch(() => undefined);
    const surfaces = inspection?.views
      .find(({ id }) => id === view.id)
      ?.surfaces.filter(({ buffer }) => buffer);
    if (view.closed || !surfaces || (surfaces.length === 0 && !this.#overlay)) return;
    this.#overlay ??= new Overlay(view, { ...PANEL, corner: this.#corner });
    this.#overlay.text = surfaces.length > 0 ? describe(surfaces, idle ? "idle" : rate) : "no surface";
    this.#avoidLabels(this.#overlay);
  }

  /** Views that lie over each other may share a corner, and one panel would hide the other. */
  #avoidLabels(overlay: Overlay): void {
    const { view } = this;
    const others = view.window.views.filter(
      (other) =>
        other.contentKind === "drawing" && other.inputTransparent && other.visible && other !== overlay.view,
    );
    const isFree = (corner: Corner): boolean => {
      const place = inCorner(view.bounds, corner, overlay.view.bounds, MARGIN);
      return !others.some((other) => intersect(place, other.bounds));
    };
    const corner = [this.#corner, ...CORNERS].find(isFree);
    if (!view.visible || !corner || corner === this.#corner) return;
    this.#corner = corner;
    this.#overlay = new Overlay(view, { ...PANEL, corner, text: overlay.text });
    void overlay.close();
  }
}

function describe(surfaces: readonly SurfaceInfo[], rate: string): string {
  const list = (values: unknown[]): string => [...new Set(values)].join(", ");
  const area = (parts: readonly ({ width: number; height: number } | undefined)[]): number =>
    parts.reduce((sum, part) => sum + (part ? part.width * part.height : 0), 0);
  const damage = area(surfaces.flatMap(({ damage }) => damage)) / area(surfaces.map(({ buffer }) => buffer));
  const source = `pid ${list(surfaces.map(({ pid }) => pid))} · ${list(surfaces.map(({ buffer }) => buffer?.transport))}`;
  return `${source}\n${rate} · damage ${Math.min(100, Math.ceil(100 * damage))}%`;
}
