import { EventEmitter } from "node:events";
import { announce } from "../announce.js";
import { checkInteger, checkString, invalid } from "../check.js";
import { Ordering } from "../ordering.js";
import { assertOpen, whenClosing } from "../ui-process/api/drawings.js";
import type { View } from "../ui-process/api/view.js";
import type { Window } from "../ui-process/api/window.js";
import { checkWindow } from "./check-window.js";
import { TAB_BAR_HEIGHT, TabBar } from "./tab-bar.js";

/** What a set of tabs emits. */
export interface TabsEvents {
  /** Another tab is showing, or none since the last one left. */
  select: [tab: Tab | undefined];
  /** The user dragged a tab off the bar, and not onto another. Move it somewhere, or leave it. */
  detach: [tab: Tab];
}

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
    whenClosing(this.view, () => this.#tabs.remove(this));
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
    this.#tabs.bar.redraw();
  }

  /** Shows it, hides the others and gives it the keyboard. */
  select(): void {
    assertOpen(this.view);
    this.#tabs.show(this);
  }

  /** Moves it to a place among some tabs, by default the end, and selects it. What it shows keeps running. */
  moveTo(tabs: Tabs, index?: number): void {
    if (!(tabs instanceof Tabs)) throw invalid("The destination", "a Tabs widget", tabs);
    checkInteger("The tab's index", index ?? 0, 0, tabs.all.length);
    this.view.moveTo(tabs.window);
    if (tabs !== this.#tabs) this.#tabs.remove(this);
    this.#tabs = tabs;
    tabs.insert(this, index);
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
  /** @internal */
  readonly bar: TabBar;
  readonly #all = new Ordering<Tab>();
  #selected: Tab | undefined;

  constructor(window: Window) {
    super();
    this.window = checkWindow(window);
    this.bar = new TabBar(this);
    window.on("resize", () => this.#layOut(this.all));
  }

  /** From left to right. */
  get all(): readonly Tab[] {
    return this.#all.items;
  }

  /** The tab that shows, unless there are none. */
  get selected(): Tab | undefined {
    return this.#selected;
  }

  /** Adds a tab at the end. Only the first is selected by itself. */
  add(title: string): Tab {
    const tab = new Tab(this, title);
    this.insert(tab);
    return tab;
  }

  /** @internal */
  insert(tab: Tab, index?: number): void {
    if (index !== undefined && this.all[index] === tab) return;
    this.#all.remove(tab);
    const next = index === undefined ? undefined : this.all[index];
    this.#all.put(tab, next ? "before" : "after", next);
    this.#layOut([tab]);
    if (!this.#selected) this.show(tab);
  }

  /** @internal */
  remove(tab: Tab): void {
    const next = this.#all.beside(tab, "after") ?? this.#all.beside(tab, "before");
    this.#all.remove(tab);
    if (this.window.closed) return;
    this.bar.redraw();
    if (tab === this.#selected) this.#select(next, true);
  }

  /** @internal */
  show(tab: Tab | undefined): void {
    for (const other of this.all) if (other !== tab) other.view.visible = false;
    this.#select(tab, tab !== this.#selected);
  }

  #select(tab: Tab | undefined, changed: boolean): void {
    this.#selected = tab;
    if (tab) tab.view.visible = true;
    tab?.view.focus();
    if (!changed) return;
    this.bar.redraw();
    announce(() => this.emit("select", tab));
  }

  #layOut(tabs: readonly Tab[]): void {
    const { width, height } = this.window;
    this.bar.view.setBounds({ width });
    this.bar.redraw();
    const bounds = { x: 0, y: TAB_BAR_HEIGHT, width, height: Math.max(1, height - TAB_BAR_HEIGHT) };
    for (const { view } of tabs) view.setBounds(bounds);
  }
}
