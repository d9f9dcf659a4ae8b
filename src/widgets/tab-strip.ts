import { announce } from "../announce.js";
import { Ordering } from "../ordering.js";
import { TAB_BAR_HEIGHT, TabBar } from "./tab-bar.js";
import type { Tab, Tabs } from "./tabs.js";

/** What lies behind a Tabs widget: the order of its tabs, the one that shows, and their bar. */
export class TabStrip {
  readonly bar: TabBar;
  readonly order = new Ordering<Tab>();
  selected: Tab | undefined;

  constructor(private readonly tabs: Tabs) {
    this.bar = new TabBar(tabs);
    tabs.window.on("resize", () => this.#layOut(this.order.items));
  }

  insert(tab: Tab, index?: number): void {
    const { order } = this;
    if (index !== undefined && order.items[index] === tab) return;
    order.remove(tab);
    const next = index === undefined ? undefined : order.items[index];
    order.put(tab, next ? "before" : "after", next);
    this.#layOut([tab]);
    if (!this.selected) this.show(tab);
  }

  remove(tab: Tab): void {
    const next = this.order.beside(tab, "after") ?? this.order.beside(tab, "before");
    this.order.remove(tab);
    if (this.tabs.window.closed) return;
    this.bar.redraw();
    if (tab === this.selected) this.#select(next);
  }

  show(tab: Tab): void {
    for (const other of this.order.items) if (other !== tab) other.view.visible = false;
    this.#select(tab);
  }

  #select(tab: Tab | undefined): void {
    const changed = tab !== this.selected;
    this.selected = tab;
    if (tab) tab.view.visible = true;
    tab?.view.focus();
    if (!changed) return;
    this.bar.redraw();
    announce(() => this.tabs.emit("select", tab));
  }

  #layOut(tabs: readonly Tab[]): void {
    const { width, height } = this.tabs.window;
    this.bar.view.setBounds({ width });
    this.bar.redraw();
    const bounds = { x: 0, y: TAB_BAR_HEIGHT, width, height: Math.max(1, height - TAB_BAR_HEIGHT) };
    for (const { view } of tabs) view.setBounds(bounds);
  }
}
