import { Drawing } from "../drawing.js";
import type { Page } from "../page.js";
import type { Crash } from "../view.js";

const LINE_HEIGHT = 22;
const MARGIN = 8;

/** What a view shows in place of a page whose process has ended. */
export function crashPlaceholder({ name, process }: Page, { reason }: Crash): Drawing {
  return new Drawing(`page ${name} crashed: ${process.explain()}`, (brush, size) => {
    brush.box({ x: 0, y: 0, ...size }, "#2b2d33");
    const width = Math.max(1, size.width - 2 * MARGIN);
    const line = { x: MARGIN, y: Math.round(size.height / 2), width, height: LINE_HEIGHT };
    const title = { size: 15, bold: true, color: "#f2f2f2", align: "center" } as const;
    brush.text({ ...line, y: line.y - LINE_HEIGHT }, `${name} crashed`, title);
    brush.text(line, `Process ${process.pid}: ${reason}`, { size: 12, color: "#b4b8c2", align: "center" });
  });
}
