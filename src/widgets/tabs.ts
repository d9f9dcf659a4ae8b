import { EventEmitter } from "node:events";
import { checkInteger, checkString, invalid } from "../check.js";
import { ClosedError } from "../errors.js";
import { perObject } from "../per-object.js";
import { whenClosing } from "../ui-process/api/drawings.js";
import type { View } from "../ui-process/api/view.js";
import type { Window } from "../ui-process/api/window.js";
import { checkWindow } from "./check-window.js";
import { TabStrip } from "./tab-strip.js";

/** What a set of tabs emits. */
export interface TabsEvents {
  /** Another tab is showing, or none since the last one left. */
  select: [tab: Tab | undefined];
  /** The user dragged a tab off the bar, and not onto another. Move it somewhere, or leave it. */
  detach: [tab: Tab];
}

const stripOf = perObject((tabs: Tabs) => new TabStrip(tabs));

/** One tab. Load a scene or run a program in its `view`; closing that closes the tab. */
export class Tab {
  /** Shows while the tab is selected. */
  readonly view: View;
  #tabs: Tabs;
  #title: string;

  /** @internal */
  constructor(tabs: Tabs, title: string) {
    this.#tabs = tabs;
    this.#title = checkString("The tab's title", title);
    this.view = tabs.window.createView({ name: title, x: 0, y: 0, visible: false });
    whenClosing(this.view, () => stripOf(this.#tabs).remove(this));
  }

  /** The set of tabs that it is in now. */
  get tabs(): Tabs {
    return this.#tabs;
  }

  /** Its text on the bar. */
  get title(): string {
    return this.#title;
  }

  set title(title: string) {
    this.#title = checkString("The tab's title", title);
    stripOf(this.#tabs).bar.redraw();
  }

  /** Shows it, hides the others and gives it the keyboard. */
  select(): void {
    if (this.view.closed) throw new ClosedError(`${this.view.name} is closed. Create another view.`);
    stripOf(this.#tabs).show(this);
  }

  /** Moves it to a place among some tabs, by default the end, and selects it. What it shows keeps running. */
  moveTo(tabs: Tabs, index?: number): void {
    if (!(tabs instanceof Tabs)) throw invalid("The destination", "a Tabs widget", tabs);
    checkInteger("The tab's index", index ?? 0, 0, tabs.all.length);
    this.view.moveTo(tabs.window);
    if (tabs !== this.#tabs) stripOf(this.#tabs).remove(this);
    this.#tabs = tabs;
    stripOf(tabs).insert(this, index);
    this.select();
  }

  /** Closes its view, and takes it off the bar. */
  close(): Promise<void> {
    return this.view.close();
  }
}

/** Fills a window with a bar of tabs and the selected tab's view. The others are hidden, and so do not draw. */
export class Tabs extends EventEmitter<TabsEvents> {
  /** The window that holds the bar and the views. */
  readonly window: Window;
  readonly #strip: TabStrip;

  constructor(window: Window) {
    super();
    this.window = checkWindow(window);
    this.#strip = stripOf(this);
  }

  /** From left to right. */
  get all(): readonly Tab[] {
    return this.#strip.order.items;
  }

  /** The tab that shows, unless there are none. */
  get selected(): Tab | undefined {
    return this.#strip.selected;
  }

  /** Adds a tab at the end. Only the first is selected by itself. */
  add(title: string): Tab {
    const tab = new Tab(this, title);
    this.#strip.insert(tab);
    return tab;
  }
}
