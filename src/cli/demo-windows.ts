// What every window of a demo has: a place of its own on the screen, and keys that end the run.
import type { KeyDownEvent, Point, Size, UIProcess, Window } from "../index.js";

/** Leaves room for a title bar. */
const GAP = 32;

/** Beside or below the last window if it fits there, and otherwise in the screen's far corner. */
export function freePlace({ screenSize, windows }: UIProcess, { width, height }: Size): Partial<Point> {
  if (!screenSize) return {};
  const last = windows.at(-1);
  const farthest = { x: screenSize.width - width, y: screenSize.height - height };
  const { x = 0, y = 0 } = last ?? {};
  const places = last
    ? [
        { x: x + last.width + GAP, y },
        { x, y: y + last.height + GAP },
      ]
    : [{ x: GAP, y: GAP }];
  const place = places.find((each) => each.x <= farthest.x && each.y <= farthest.y) ?? farthest;
  return last || place !== farthest ? { x: Math.max(0, place.x), y: Math.max(0, place.y) } : { x: 0, y: 0 };
}

/** Esc and q are left to a program that has the keyboard, such as a terminal. Ctrl+Q never is. */
export function quitOnKeys(window: Window, quit: () => void): void {
  window.on("view", (view) =>
    view.on("keydown", (event) => {
      if (view.contentKind === "program") typed.add(event);
    }),
  );
  window.on("keydown", (event) => {
    const { key, ctrlKey } = event;
    if (key.toLowerCase() === "q" ? ctrlKey || !typed.has(event) : key === "Escape" && !typed.has(event))
      quit();
  });
}

/** A view hears a key before its window does, and may have come from another window. */
const typed = new WeakSet<KeyDownEvent>();
