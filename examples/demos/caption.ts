import { type Corner, Overlay, type View } from "mullion";

/** Labels a view with what it shows and the process that draws it, which changes after a restart. */
export function caption(view: View, title: string, corner: Corner = "bottom-left"): void {
  const overlay = new Overlay(view, { text: title, corner });
  view.on("load", ({ process }) => {
    overlay.text = `${title}  ·  pid ${process.pid}  ·  ${process.transport}`;
  });
  view.on("crash", () => {
    overlay.text = `${title}  ·  restarting`;
  });
}
