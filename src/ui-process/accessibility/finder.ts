// Looks at a program's widgets again and again, until what a locator needs is there.
import { setTimeout as sleep } from "node:timers/promises";
import { InvalidStateError } from "../../errors.js";
import {
  containsPoint,
  describeRect,
  intersect,
  middleOf,
  type Point,
  type Rect,
  sameRect,
} from "../../geometry.js";
import { type WaitOptions, waitFor } from "../../wait.js";
import type { BusConnection } from "./bus-connection.js";
import { type Matches, match } from "./matching.js";
import { describeWidget, outline } from "./outline.js";
import { Layout } from "./placement.js";
import { describeQuery, Obstacle, type Query } from "./query.js";
import { Reading } from "./reading.js";
import type { ProgramScreen, ScreenWindow } from "./screen.js";
import { Scrolling } from "./scrolling.js";
import type { Widget } from "./widget.js";
import { readWindows } from "./widget-tree.js";

/** What one look has found. */
export interface Sight extends Matches {
  /** Undefined while no program has joined the bus. */
  readonly layout: Layout | undefined;
}

/** What a locator says of its widget at one moment. */
export interface WidgetInfo {
  /** An ARIA role, or "window" or "text". */
  readonly role: string;
  /** Its accessible name, or else its label. */
  readonly name: string;
  /** What it and the widgets in it show. A field's is its value. */
  readonly text: string;
  /** What is in a field, a slider's number, or a combo box's choice. */
  readonly value: string | undefined;
  /** In the view's logical pixels. Undefined if it is not visible. */
  readonly bounds: Rect | undefined;
  /** Undefined if it cannot be checked. */
  readonly checked: boolean | undefined;
  /** Whether it takes input. */
  readonly enabled: boolean;
  /** Whether it has its window's keyboard focus. */
  readonly focused: boolean;
}

/** What must hold before a widget is used. All imply that it is in sight, uncovered and at rest. */
export type Readiness = "visible" | "enabled" | "editable";

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 100;
const FRAME_MS = 17;
const OVERDUE_MS = 250;
const MOST_TABS = 200;

export class Finder {
  constructor(
    private readonly screen: ProgramScreen,
    private readonly bus: BusConnection,
  ) {}

  /** Repeats `judge` until it gives no obstacle. The timeout's message ends with the last one. */
  until<Result>(
    query: Query,
    purpose: string,
    options: WaitOptions | undefined,
    judge: (sight: Sight, signal: AbortSignal) => Promise<Result | Obstacle>,
  ): Promise<Result> {
    let reading: Reading | undefined;
    let obstacle: string | undefined;
    const awaited = (): string => {
      const { owner, wait = 0 } = reading?.overdue ?? {};
      const isSilent = owner && (wait > OVERDUE_MS || !obstacle);
      const silence = `The program has not answered on the accessibility bus for ${Math.round(wait)} ms.`;
      return `${describeQuery(query) || "the widgets"}${purpose}. ${isSilent ? silence : (obstacle ?? "")}`;
    };
    return waitFor(awaited, options, async (signal) => {
      for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
        this.screen.assertLive();
        reading = new Reading(this.bus, signal);
        try {
          const result = await judge(await this.#look(reading, query), signal);
          if (!(result instanceof Obstacle)) return result;
          obstacle = result.reason;
        } catch (error) {
          // The bus goes with the program, whose end says more.
          this.screen.assertLive();
          throw error;
        } finally {
          reading.close();
          reading = undefined;
        }
        await sleep(pause, undefined, { signal });
      }
    });
  }

  /** The same for a query's one widget. More than one is an error at once. */
  untilOne<Result>(
    query: Query,
    purpose: string,
    options: WaitOptions | undefined,
    judge: (widget: Widget, layout: Layout, signal: AbortSignal) => Promise<Result | Obstacle>,
  ): Promise<Result> {
    return this.until(query, purpose, options, async (sight, signal) => {
      const widget = await this.only(query, sight);
      return widget && sight.layout ? judge(widget, sight.layout, signal) : this.absence(sight);
    });
  }

  async only(query: Query, { widgets, list }: Sight): Promise<Widget | undefined> {
    if (widgets.length <= 1) return widgets[0];
    throw new InvalidStateError(
      `${describeQuery(query)} matches ${widgets.length} widgets:${await list()}\n` +
        "Narrow it with a name, { exact: true }, a locator around it, or nth().",
    );
  }

  async absence({ layout, list }: Sight): Promise<Obstacle> {
    if (layout?.windows.length) return new Obstacle(`No widget matches. The nearest are:${await list()}`);
    if (this.screen.windows().length === 0)
      return new Obstacle(`There is no window: ${this.screen.explain()}`);
    return new Obstacle(
      "The program shows no widgets on the accessibility bus. Its toolkit may have no AT-SPI support, " +
        "as SDL and most terminals have none.",
    );
  }

  /** Waits until there is something to list. */
  outline(query: Query, options: WaitOptions | undefined): Promise<string> {
    return this.until(query, "", options, async (sight) =>
      sight.widgets.length > 0 ? outline(sight.widgets) : this.absence(sight),
    );
  }

  async describe(widget: Widget, layout: Layout): Promise<WidgetInfo> {
    const { role, enabled } = widget;
    const [name, text, value, place] = await Promise.all([
      widget.name(),
      widget.text(),
      widget.value(),
      layout.placeOf(widget),
    ]);
    const checked = widget.checkable || widget.checked ? widget.checked : undefined;
    const focused = widget.is("focused");
    return {
      role,
      name,
      text: text || (value ?? ""),
      value,
      bounds: place?.bounds,
      checked,
      enabled,
      focused,
    };
  }

  /** Waits until the widget can be used, and then calls `act` with the part of it that shows. */
  whenReady<Result>(
    query: Query,
    readiness: Readiness,
    options: WaitOptions | undefined,
    act: (target: { widget: Widget; area: Rect; window: ScreenWindow }, rest: WaitOptions) => Promise<Result>,
  ): Promise<Result> {
    const scrolling = new Scrolling();
    return this.untilOne(query, ` to be ${readiness}`, options, async (found, layout, signal) => {
      const widget = readiness === "editable" ? (found.field ?? found) : found;
      const hindrance = async (text: string): Promise<Obstacle> =>
        new Obstacle(`It is ${await describeWidget(widget)}, and ${text}.`);
      if (readiness !== "visible" && !widget.enabled) return hindrance("it is disabled");
      if (readiness === "editable" && !widget.is("editable")) return hindrance("it cannot be edited");
      if (readiness !== "visible" && isBlocked(widget, layout)) return hindrance("a modal dialog blocks it");
      if (widget.inPage) await widget.askToScroll();
      const place = await layout.placeOf(widget);
      if (!place) return hindrance("its window has not been drawn");
      const { bounds, clip, window, inPopup } = place;
      const inWindow = bounds && clip && intersect(bounds, clip);
      if (!inWindow || !showsEnough(inWindow, bounds, clip)) {
        await scrolling.step(widget, place);
        return hindrance("it is out of sight");
      }
      const area = intersect(inWindow, { ...this.screen.size, x: 0, y: 0 });
      if (!area) return hindrance(`it lies outside the view, ${describeRect(bounds)}. Make the view larger`);
      const cover = !inPopup && this.#coverOf(window, middleOf(area));
      if (cover) {
        window.activate();
        return hindrance(`the window ${JSON.stringify(cover.title)} covers it`);
      }
      await sleep(FRAME_MS, undefined, { signal });
      const later = (await layout.placeOf(widget))?.bounds;
      if (!later || !sameRect(later, bounds)) return hindrance("it keeps moving");
      return act({ widget, area, window }, { signal, timeout: Infinity });
    });
  }

  /** Gives a widget the keyboard without a click. GTK 4 cannot be asked to, so there we press Tab. */
  async focus(widget: Widget, window: ScreenWindow, rest: WaitOptions): Promise<void> {
    window.activate();
    if (await widget.askForFocus()) return;
    for (let tabs = 0; !(await widget.isNow("focused")); tabs++) {
      if (tabs === MOST_TABS)
        throw new InvalidStateError(`The ${await describeWidget(widget)} takes no focus.`);
      await this.screen.press("Tab", rest);
    }
  }

  async #look(reading: Reading, query: Query): Promise<Sight> {
    const windows = await readWindows(reading);
    const layout = windows && new Layout(this.screen, windows);
    const idOf = async (window: Widget): Promise<number | undefined> => (await layout?.windowOf(window))?.id;
    return { layout, ...(await match(windows ?? [], query, idOf)) };
  }

  #coverOf(window: ScreenWindow, { x, y }: Point): ScreenWindow | undefined {
    const { level } = window;
    return this.screen.windows().find((other) => other.level > level && containsPoint(other.bounds, x, y));
  }
}

/** Its middle must show, unless it is larger than what holds it. */
function showsEnough(shown: Rect, bounds: Rect, clip: Rect): boolean {
  const { x, y } = middleOf(bounds);
  return containsPoint(shown, x, y) || bounds.width > clip.width || bounds.height > clip.height;
}

function isBlocked({ window }: Widget, { windows }: Layout): boolean {
  return (
    !window.is("modal") && windows.some((other) => other.is("modal") && other.object[0] === window.object[0])
  );
}
