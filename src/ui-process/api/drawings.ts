// All that the widgets need beyond the public interface. The package does not export it, since drawing in the UI
// process is not offered to users. test/imports.test.ts lists its names.
import type { Drawing } from "../content/drawing.js";
import { views } from "./cores.js";
import type { View } from "./view.js";

export { measureText } from "../buffers/text.js";
export { type Brush, Drawing } from "../content/drawing.js";

/** Shows a drawing in place of the view's content. */
export function showDrawing(view: View, drawing: Drawing): void {
  views.coreOf(view).show(drawing);
}

/** Calls `listener` as the view begins to close. Its `close` event waits for its processes to end. */
export function whenClosing(view: View, listener: () => void): void {
  views.coreOf(view).onClose.add(listener);
}
