// A tab on its way: along its bar, to another window's bar, or off the bar.
import { announce } from "../announce.js";
import type { Point, Rect } from "../geometry.js";
import { Label } from "./label.js";
import type { TabBar } from "./tab-bar.js";
import type { Tab } from "./tabs.js";

/** How far above or below its bar a tab must be to have left it. */
const DETACH_DISTANCE = 24;
/** How long a host that does not say where windows lie may take to show the pointer to the one under it. */
const ENTER_MS = 250;
const LOOK = { color: "#f2f4ff", background: "#4a52a0d8", radius: 7, padding: 6.5, alwaysOnTop: true };

/** A bar, and a point of it. */
interface Landing extends Point {
  readonly bar: TabBar;
}

export class TabDrag {
  readonly #image: Label;
  readonly #grip: Point;

  /** @param bounds Of the tab, on the bar where it was pressed at `start`. */
  constructor(
    private readonly tab: Tab,
    private readonly bar: TabBar,
    bounds: Rect,
    start: Point,
  ) {
    this.#grip = { x: start.x - bounds.x, y: start.y - bounds.y };
    this.#image = new Label(bar.view.window, { text: tab.title, ...bounds, ...LOOK });
  }

  /** The point is of the tab's own bar, and may lie far outside it. */
  move(point: Point): void {
    const landing = this.#landingAt(point);
    if (landing?.bar === this.bar) this.tab.moveTo(this.bar.tabs, this.bar.indexAt(point.x));
    const { bar, x, y } = landing ?? { ...point, bar: this.bar };
    const { view } = this.#image;
    if (view.closed) return;
    const { window } = bar.view;
    const { width, height } = view.bounds;
    // It cannot be drawn between windows, so there it waits at the edge.
    const within = (value: number, room: number): number => Math.max(0, Math.min(value, room));
    view.moveTo(window);
    view.setBounds({
      x: within(x - this.#grip.x, window.width - width),
      y: within(landing ? bar.boundsAt(0).y : y - this.#grip.y, window.height - height),
    });
  }

  drop(point: Point): void {
    this.cancel();
    const { bar } = this;
    const landing = this.#landingAt(point);
    if (landing) this.#land(landing);
    else if (bar.view.window.x === undefined && bar.others.length > 0) this.#awaitPointer(point);
    else this.#detach(point);
  }

  cancel(): void {
    void this.#image.close();
  }

  #landingAt({ x, y }: Point): Landing | undefined {
    const from = this.bar.view.window;
    const isOn = (landing: Landing, slack: number): boolean => {
      const { width, height } = landing.bar.view.bounds;
      return landing.x >= 0 && landing.x < width && landing.y >= -slack && landing.y <= height + slack;
    };
    const own = { bar: this.bar, x, y };
    if (isOn(own, DETACH_DISTANCE)) return own;
    for (const bar of this.bar.others) {
      const to = bar.view.window;
      if (from.x === undefined || from.y === undefined || to.x === undefined || to.y === undefined) break;
      const ratio = from.scale / to.scale;
      const landing = { bar, x: (from.x + x) * ratio - to.x, y: (from.y + y) * ratio - to.y };
      if (isOn(landing, 0)) return landing;
    }
    return undefined;
  }

  /** When the button is released, the pointer enters whichever window is under it. */
  #awaitPointer(point: Point): void {
    const finish = (landing?: Landing): void => {
      clearTimeout(timer);
      for (const stop of stops) stop();
      if (landing) this.#land(landing);
      else this.#detach(point);
    };
    const timer = setTimeout(finish, ENTER_MS).unref();
    const stops = this.bar.others.map((bar) => {
      const entered = ({ x, y }: Point): void => finish({ bar, x, y });
      bar.view.on("pointermove", entered);
      return () => bar.view.off("pointermove", entered);
    });
  }

  #land({ bar, x }: Landing): void {
    if (!this.tab.view.closed) this.tab.moveTo(bar.tabs, bar.indexAt(x));
  }

  #detach({ y }: Point): void {
    const { tab, bar } = this;
    const isOff = y < -DETACH_DISTANCE || y > bar.view.bounds.height + DETACH_DISTANCE;
    if (isOff && !tab.view.closed) announce(() => bar.tabs.emit("detach", tab));
  }
}
