import { isRegExp } from "node:util/types";
import { noteAction } from "../../actions.js";
import { checkBoolean, checkChoice, checkInteger, checkOptions, checkString, invalid } from "../../check.js";
import { InvalidStateError } from "../../errors.js";
import { intersect, middleOf, outwards, type Rect, scaleRect } from "../../geometry.js";
import { warnOfUnknown } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions } from "../../wait.js";
import type { Finder, Readiness, Sight, WidgetInfo } from "../accessibility/finder.js";
import {
  describeQuery,
  Obstacle,
  type Query,
  type QueryStep,
  type RoleOptions,
  type TextMatch,
  type TextOptions,
} from "../accessibility/query.js";
import { ROLES } from "../accessibility/roles.js";
import type { AppWindows } from "./app-windows.js";
import type { Image } from "./image.js";
import { BUTTON_NAMES, type MouseButtonOptions } from "./mouse.js";
import { ROLE_NAMES } from "./option-names.js";
import type { View } from "./view.js";

/** Options of `locator.waitFor`. */
export interface WidgetWaitOptions extends WaitOptions {
  /** "visible" by default. A widget that does not exist is hidden. */
  state?: "visible" | "hidden" | undefined;
}

/** What a locator matches at one moment. */
export interface WidgetSearch {
  /** How many widgets match. */
  readonly count: number;
  /** The widget, if exactly one matches. */
  readonly widget: WidgetInfo | undefined;
  /** Where the visible ones are, in the view's logical pixels. */
  readonly bounds: Rect[];
  /** Lists the widgets that match, or else the nearest. */
  readonly summary: string;
}

/** Where locators start: a program, one of its windows, or another locator. */
export abstract class LocatorScope {
  readonly #source: AppWindows;
  readonly #query: Query;

  /** @internal */
  constructor(source: AppWindows, query: Query) {
    this.#source = source;
    this.#query = query;
  }

  /** The widgets of an ARIA role, such as "button" or "textbox". A label's is "text", and a window's "window". */
  getByRole(role: string, options: RoleOptions = {}): Locator {
    checkOptions(options, ROLE_NAMES);
    const { name, ...flags } = options;
    if (name !== undefined) checkTextMatch("name", name);
    for (const [flag, value] of Object.entries(flags)) {
      checkChoice("An option of getByRole", flag, Object.keys(ROLE_NAMES));
      checkBoolean(flag, value ?? false);
    }
    const subject = checkChoice("The role", role === "image" ? "img" : role, ROLES);
    return this.#narrow({ kind: "getByRole", subject, options: { ...options } });
  }

  /** The innermost widgets that show a text. What is typed into a field does not count. */
  getByText(text: TextMatch, options: TextOptions = {}): Locator {
    return this.#narrow(textStep("getByText", "The text", text, options));
  }

  /** The controls that have a label. */
  getByLabel(text: TextMatch, options: TextOptions = {}): Locator {
    return this.#narrow(textStep("getByLabel", "The label", text, options));
  }

  /** Its widgets as indented text, with their roles, names, states and values. It waits until there are some. */
  async accessibilityTree(options?: WaitOptions): Promise<string> {
    return this.#source.finder.outline(this.#query, options);
  }

  #narrow(step: QueryStep): Locator {
    return new Locator(this.#source, [...this.#query, step]);
  }
}

/**
 * A way to find a widget, which is followed afresh at each use. A call waits until its widget is there and ready,
 * and fails at once if several match. Make one with `app.getByRole`, `getByText` or `getByLabel`.
 */
export class Locator extends LocatorScope {
  /** The view that its program runs in. */
  readonly view: View;
  readonly #source: AppWindows;
  readonly #finder: Finder;
  readonly #query: Query;

  /** @internal */
  constructor(source: AppWindows, query: Query) {
    super(source, query);
    this.view = source.view;
    this.#source = source;
    this.#finder = source.finder;
    this.#query = query;
  }

  /** One of its matches in reading order, counted from zero, or from -1 at the end. */
  nth(index: number): Locator {
    const subject = checkInteger("The index", index, -(2 ** 31), 2 ** 31);
    return new Locator(this.#source, [...this.#query, { kind: "nth", subject }]);
  }

  /** The same as `nth(0)`. */
  first(): Locator {
    return this.nth(0);
  }

  /** The same as `nth(-1)`. */
  last(): Locator {
    return this.nth(-1);
  }

  /** Those of its matches that hold a text, or do not. */
  filter(options: { hasText?: TextMatch; hasNotText?: TextMatch }): Locator {
    checkOptions(options);
    for (const [name, text] of Object.entries(options))
      checkTextMatch(checkChoice("An option of filter", name, ["hasText", "hasNotText"]), text);
    return new Locator(this.#source, [...this.#query, { kind: "filter", subject: { ...options } }]);
  }

  /** Clicks its middle with the mouse, once it is enabled, in sight and at rest. */
  click(options?: MouseButtonOptions): Promise<void> {
    return this.#point("click", "enabled", options);
  }

  /** The same, twice. */
  dblclick(options?: MouseButtonOptions): Promise<void> {
    return this.#point("dblclick", "enabled", options);
  }

  /** Moves the mouse to its middle. */
  hover(options?: WaitOptions): Promise<void> {
    return this.#point("move", "visible", options);
  }

  /** Replaces a field's text with the keyboard: it selects all, and types. */
  async fill(text: string, options?: WaitOptions): Promise<void> {
    this.#note("fill", checkString("The text", text));
    await this.#finder.whenReady(this.#query, "editable", options, async ({ area }, rest) => {
      const { mouse, keyboard } = this.view;
      const { x, y } = middleOf(area);
      await mouse.click(x, y, rest);
      await keyboard.press("Control+a", rest);
      await (text === "" ? keyboard.press("Delete", rest) : keyboard.type(text, rest));
    });
  }

  /** Gives it the keyboard, without a click. */
  async focus(options?: WaitOptions): Promise<void> {
    this.#note("focus");
    await this.#withFocus(options, async () => {});
  }

  /** Gives it the keyboard, and presses a key or a chord as `view.keyboard.press` does. */
  async press(chord: string, options?: WaitOptions): Promise<void> {
    this.#note("press", checkString("The key", chord));
    await this.#withFocus(options, (rest) => this.view.keyboard.press(chord, rest));
  }

  /** Gives it the keyboard, and types at its caret. */
  async pressSequentially(text: string, options?: WaitOptions): Promise<void> {
    this.#note("pressSequentially", checkString("The text", text));
    await this.#withFocus(options, (rest) => this.view.keyboard.type(text, rest));
  }

  /** Clicks it unless it is checked, and waits until it is. */
  check(options?: WaitOptions): Promise<void> {
    return this.#setChecked(true, options);
  }

  /** Clicks it if it is checked, and waits until it is not. */
  uncheck(options?: WaitOptions): Promise<void> {
    return this.#setChecked(false, options);
  }

  /** Waits until it is visible, or hidden. */
  async waitFor(options: WidgetWaitOptions = {}): Promise<void> {
    checkOptions(options, { state: true, ...WAIT_NAMES });
    const state = checkChoice("state", options.state ?? "visible", ["visible", "hidden"]);
    this.#note("waitFor", state);
    if (state === "visible") return void (await this.bounds(options));
    const hidden = this.#finder.until(this.#query, " to be hidden", options, async (sight) =>
      (await this.#isShown(sight)) ? new Obstacle(`It is visible:${await sight.list()}`) : undefined,
    );
    await this.#orIfEnded(hidden, undefined);
  }

  /** Where it is, in the view's logical pixels, once it is visible. */
  bounds(options?: WaitOptions): Promise<Rect> {
    return this.#finder.untilOne(this.#query, " to be visible", options, async (widget, layout) => {
      const bounds = (await layout.placeOf(widget))?.bounds;
      return bounds ?? new Obstacle("It exists, but has no place on the screen.");
    });
  }

  /** The part of the view's picture that shows it, once it is in sight. */
  screenshot(options?: WaitOptions): Promise<Image> {
    return this.#finder.whenReady(this.#query, "visible", options, ({ area }) =>
      screenshotOf(this.view, area),
    );
  }

  /** Its role, name, text, value, bounds and states, once it exists. */
  describe(options?: WaitOptions): Promise<WidgetInfo> {
    return this.#finder.untilOne(this.#query, "", options, (widget, layout) =>
      this.#finder.describe(widget, layout),
    );
  }

  /** The text that it shows. */
  async textContent(options?: WaitOptions): Promise<string> {
    return (await this.describe(options)).text;
  }

  /** What is in a field, a slider's number, or a combo box's choice. */
  async inputValue(options?: WaitOptions): Promise<string> {
    const { value, role } = await this.describe(options);
    if (value !== undefined) return value;
    throw new InvalidStateError(`${this} is a ${role}, which has no value. Use textContent().`);
  }

  /** Whether it is checked or, as a toggle button, pressed. */
  async isChecked(options?: WaitOptions): Promise<boolean> {
    const { checked, role } = await this.describe(options);
    if (checked !== undefined) return checked;
    throw new InvalidStateError(`${this} is a ${role}, which cannot be checked.`);
  }

  /** Whether it takes input. */
  async isEnabled(options?: WaitOptions): Promise<boolean> {
    return (await this.describe(options)).enabled;
  }

  /** Whether it is visible now. This does not wait for it. */
  isVisible(options?: WaitOptions): Promise<boolean> {
    const look = this.#finder.until(this.#query, "", options, (sight) => this.#isShown(sight));
    return this.#orIfEnded(look, false);
  }

  /** How many widgets match now. This does not wait for one. */
  count(options?: WaitOptions): Promise<number> {
    return this.#orIfEnded(
      this.#finder.until(this.#query, "", options, async ({ widgets }) => widgets.length),
      0,
    );
  }

  /** A locator for each widget that matches now. */
  async all(options?: WaitOptions): Promise<Locator[]> {
    return Array.from({ length: await this.count(options) }, (_, index) => this.nth(index));
  }

  /** What it matches now, for assertions and their messages. This does not wait for a match. */
  search(options?: WaitOptions): Promise<WidgetSearch> {
    const finder = this.#finder;
    const look = finder.until(this.#query, "", options, async (sight): Promise<WidgetSearch> => {
      const { widgets, layout } = sight;
      const [first] = widgets;
      if (!first || !layout)
        return { count: 0, widget: undefined, bounds: [], summary: (await finder.absence(sight)).reason };
      const widget = widgets.length === 1 ? await finder.describe(first, layout) : undefined;
      const lead = widget ? "It is:" : `It matches ${widgets.length} widgets:`;
      const places = await Promise.all(widgets.map((each) => layout.placeOf(each)));
      const bounds = places.flatMap((place) => place?.bounds ?? []);
      return { count: widgets.length, widget, bounds, summary: lead + (await sight.list()) };
    });
    return this.#orIfEnded(look, {
      count: 0,
      widget: undefined,
      bounds: [],
      summary: "The program has ended.",
    });
  }

  /** As a test would write it. */
  override toString(): string {
    return describeQuery(this.#query);
  }

  async #point(
    how: "click" | "dblclick" | "move",
    readiness: Readiness,
    options?: MouseButtonOptions,
  ): Promise<void> {
    if (how !== "move") warnOfUnknown(options, BUTTON_NAMES);
    this.#note(how === "move" ? "hover" : how);
    await this.#finder.whenReady(this.#query, readiness, options, ({ area }, rest) => {
      const { x, y } = middleOf(area);
      return this.view.mouse[how](x, y, { ...options, ...rest });
    });
  }

  #withFocus(options: WaitOptions | undefined, act: (rest: WaitOptions) => Promise<void>): Promise<void> {
    return this.#finder.whenReady(this.#query, "enabled", options, async ({ widget, window }, rest) => {
      await this.#finder.focus(widget, window, rest);
      await act(rest);
    });
  }

  async #setChecked(wanted: boolean, options: WaitOptions | undefined): Promise<void> {
    if ((await this.isChecked(options)) === wanted) return;
    await this.click(options);
    await this.#finder.untilOne(
      this.#query,
      ` to be ${wanted ? "" : "un"}checked`,
      options,
      async ({ checked }) => (checked === wanted ? undefined : new Obstacle("A click did not change it.")),
    );
  }

  async #isShown(sight: Sight): Promise<boolean> {
    const widget = await this.#finder.only(this.#query, sight);
    return Boolean(widget && (await sight.layout?.placeOf(widget))?.bounds);
  }

  /** A program that has ended has no widgets. */
  #orIfEnded<Result>(look: Promise<Result>, otherwise: Result): Promise<Result> {
    return look.catch((error) => (this.#source.ended ? otherwise : Promise.reject(error)));
  }

  #note(method: string, argument?: string): void {
    noteAction(this.view.ui, `${this}.${method}`, argument === undefined ? [] : [argument]);
  }
}

/** The part of a view's picture that shows an area of logical pixels. */
export async function screenshotOf(view: View, area: Rect): Promise<Image> {
  const image = await view.screenshot();
  const whole = { x: 0, y: 0, width: image.width, height: image.height };
  const part = intersect(outwards(scaleRect(area, view.window.scale)), whole);
  if (part) return image.crop(part);
  throw new InvalidStateError(`It lies outside ${view.name}, so there is no picture of it.`);
}

export function checkTextMatch(name: string, text: TextMatch): TextMatch {
  if (typeof text === "string" || isRegExp(text)) return text;
  throw invalid(name, "a string or a regular expression", text);
}

function textStep(
  kind: "getByText" | "getByLabel",
  name: string,
  text: TextMatch,
  options: TextOptions,
): QueryStep {
  const subject = checkTextMatch(name, text);
  checkOptions(options, { exact: true });
  return { kind, subject, options: checkBoolean("exact", options.exact ?? false) ? { exact: true } : {} };
}
