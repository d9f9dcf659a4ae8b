// Nine live pages and programs fly into a grid and back. Only their transforms change, so none is resized.
import { Overlay, type Transform, type View, type Window } from "mullion";
import { hasProgram } from "./installed.js";
import type { Stage } from "./stage.js";

const FLIGHT = { duration: 700, easing: "ease-in-out" } as const;

/** The views that run a program, if it is installed. The others show a page, each in a process of its own. */
const PROGRAMS = new Map([
  [1, ["foot", "top", "-d", "0.5"]],
  [3, ["es2gears_wayland"]],
  [5, ["foot"]],
]);

export default async function overview({ createWindow, load }: Stage): Promise<void> {
  const window = await createWindow({
    title: "Mullion: overview",
    width: 960,
    height: 540,
    background: "#39415e",
  });
  const views = scatter(window);
  await Promise.all(
    views.map(async (view, index) => {
      const [program, ...args] = PROGRAMS.get(index) ?? [];
      if (program && hasProgram(program)) await (await view.run(program, args)).firstFrame();
      else await load(view, "curves.ts", { props: { seed: index }, restart: true });
    }),
  );

  // It shows itself off until somebody takes over. A new flight starts from wherever the last one got to.
  let spread = false;
  let alone = true;
  const toggle = (delay = 0): Promise<unknown> => {
    spread = !spread;
    return fly(window, views, spread, delay);
  };
  const takeOver = (moves: boolean): void => {
    alone = false;
    if (moves) void toggle();
  };
  window.on("resize", () => alone || void fly(window, views, spread));
  window.on("keydown", ({ key }) => takeOver(key === "F3"));
  for (const view of views) {
    view.on("pointerdown", () => {
      view.raise();
      takeOver(spread);
    });
  }
  if (window.ui.host !== "headless")
    new Overlay(window, { text: "F3 spreads the views, and a click picks one" });
  void (async () => {
    while (alone && !window.closed) await toggle(1400);
  })();
}

/** Nine views of half the window's size, which lie over each other as on a busy desktop. */
export function scatter(window: Window): View[] {
  const views = Array.from({ length: 9 }, () =>
    window.createView({ x: 0, cornerRadius: 10, shadow: { blur: 24, y: 8 } }),
  );
  const place = (): void => {
    const [width, height] = [window.width / 2, window.height / 2];
    for (const [index, view] of views.entries()) {
      const [across, down] = [(index * 0.618 + 0.5) % 1, (index * 0.43 + 0.1) % 1];
      view.setBounds({ x: width * (0.05 + 0.9 * across), y: height * (0.05 + 0.9 * down), width, height });
    }
  };
  window.on("resize", place);
  place();
  return views;
}

/** Resolves when every view has arrived in its cell of the grid, or back in its own bounds. */
export function fly(window: Window, views: readonly View[], spread: boolean, delay = 0): Promise<unknown> {
  const toCell = ({ bounds }: View, index: number): Transform => ({
    x: (window.width * ((index % 3) + 0.5)) / 3 - (bounds.x + bounds.width / 2),
    y: (window.height * (Math.floor(index / 3) + 0.5)) / 3 - (bounds.y + bounds.height / 2),
    scale: (0.3 * window.width) / bounds.width,
  });
  return Promise.all(
    views.map((view, index) =>
      view.animate({ transform: spread ? toCell(view, index) : null }, { ...FLIGHT, delay }),
    ),
  );
}
