import { invalid } from "../check.js";
import { Window } from "../ui-process/window.js";

export function checkWindow(window: Window): Window {
  if (window instanceof Window) return window;
  throw invalid("A widget's window", "a Window", window);
}
