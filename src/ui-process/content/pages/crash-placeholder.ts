import type { Crash } from "../../../crash.js";
import { Drawing } from "../drawing.js";
import type { PageCore } from "./page-core.js";

const LINE_HEIGHT = 22;
const MARGIN = 8;
const TITLE = { size: 15, bold: true, color: "#f2f2f2", align: "center" } as const;
const REASON = { size: 12, color: "#b4b8c2", align: "center", wrap: true } as const;

/** What a view shows in place of a page whose process has ended. */
export function crashPlaceholder({ name, process }: PageCore, { reason }: Crash): Drawing {
  const drawing = new Drawing(`page ${name} crashed: ${process.explain()}`, (brush, size) => {
    brush.box({ x: 0, y: 0, ...size }, "#2b2d33");
    const width = Math.max(1, size.width - 2 * MARGIN);
    const text = `Process ${process.pid}: ${reason}`;
    const height = brush.textHeight(width, text, REASON);
    const top = Math.max(0, Math.round((size.height - LINE_HEIGHT - height) / 2));
    brush.text({ x: MARGIN, y: top, width, height: LINE_HEIGHT }, `${name} crashed`, TITLE);
    brush.text({ x: MARGIN, y: top + LINE_HEIGHT, width, height }, text, REASON);
  });
  return Object.assign(drawing, { isNotice: true });
}
