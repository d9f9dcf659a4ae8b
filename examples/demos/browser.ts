// Tabs in two windows. Each tab is a process, and keeps running when it moves to the other window.
import { pathToFileURL } from "node:url";
import { Overlay, type Tab, Tabs } from "mullion";
import { hasProgram } from "./installed.js";
import type { Stage } from "./stage.js";

const HINT = "drag a tab to the other window, or press Ctrl+M";

export default async function browser({ createWindow, load, asset }: Stage): Promise<void> {
  const openTabs = async (title: string): Promise<Tabs> =>
    new Tabs(await createWindow({ title, width: 820, height: 540, background: "#070919" }));
  const left = await openTabs("Mullion browser");
  const right = await openTabs("Mullion browser: second window");

  const statuses = new Map<Tab, string>();
  const refreshes = [control(left, right, statuses), control(right, left, statuses)];
  const report = (tab: Tab, status: string): void => {
    statuses.set(tab, status);
    for (const refresh of refreshes) refresh();
  };

  const openScene = async (tabs: Tabs, title: string, scene: string): Promise<Tab> => {
    const tab = tabs.add(title);
    tab.view.on("load", ({ process }) => report(tab, `web process ${process.pid}, ${process.transport}`));
    await load(tab.view, scene, { restart: true });
    return tab;
  };

  const openProgram = async (tabs: Tabs, title: string, command: string, args: string[]): Promise<void> => {
    if (!hasProgram(command)) return;
    const tab = tabs.add(title);
    const app = await tab.view.run(command, args);
    report(tab, `${command}, process ${app.pid}`);
    void app.exited.then(() => tab.close());
  };

  const [, galaxy] = await Promise.all([
    openScene(left, "Lantern", "cube.ts"),
    openScene(left, "Galaxy", "particles.ts"),
    openProgram(right, "WebKit", "cog", ["-P", "wl", pathToFileURL(asset("demos/webkit.html")).href]),
    openScene(right, "Aurora", "aurora.frag"),
    openProgram(right, "Terminal", "foot", []),
  ]);
  // It began in the first window, and arrives with its process and its simulation as they were.
  const shown = right.selected;
  galaxy.moveTo(right);
  shown?.select();
}

/** Gives a window its shortcuts and its status overlay. Returns a function that refreshes the overlay. */
function control(tabs: Tabs, other: Tabs, statuses: ReadonlyMap<Tab, string>): () => void {
  const overlay = new Overlay(tabs.window, { text: "starting" });
  const refresh = (): void => {
    overlay.text = tabs.selected ? `${statuses.get(tabs.selected) ?? "starting"}  ·  ${HINT}` : "no tabs";
  };
  const move = (tab: Tab | undefined): void => {
    if (!other.window.closed) tab?.moveTo(other);
  };
  tabs.on("select", refresh).on("detach", move);
  tabs.window.on("keydown", (event) => {
    const { all, selected } = tabs;
    if (!event.ctrlKey || !selected) return;
    if (event.key === "m") move(selected);
    else if (event.key === "Tab") all[(all.indexOf(selected) + 1) % all.length]?.select();
    else return;
    event.preventDefault();
  });
  return refresh;
}
