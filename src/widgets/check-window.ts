import { invalid } from "../check.js";
import { Window } from "../ui-process/api/window.js";

export function checkWindow(window: Window): Window {
  if (window instanceof Window) return window;
  throw invalid("A widget's window", "a Window", window);
}
