// Joins the host's input method to the text field that has the keyboard.
import type { Rect } from "../../geometry.js";
import type { InputArea } from "../compositor/seat/area.js";
import type { Seat } from "../compositor/seat/seat.js";
import type { ActiveField } from "../compositor/seat/seat-client.js";
import type { HostInputMethod } from "../hosts/host.js";

/** @param activeArea That of the window which has the keyboard. */
export function connectInputMethod(
  seat: Seat,
  host: HostInputMethod,
  activeArea: () => InputArea | undefined,
): void {
  const focusedField = (): ActiveField | undefined => seat.keyboard.client?.field;
  let told: ActiveField | undefined;
  const update = (): void => {
    const field = focusedField();
    if (field === told) return;
    told = field;
    host.setField(field && { ...field.state, caret: caretIn(activeArea(), field) });
  };
  seat.onField.add(update);
  seat.keyboard.onFocus.add(update);
  host.onEdit.add((identity, edit) => {
    const field = focusedField();
    if (field?.state.identity === identity) field.edit(edit);
  });
}

/** The box around it, since a view may be turned. */
function caretIn(area: InputArea | undefined, { surface, state: { caret } }: ActiveField): Rect | undefined {
  const from = caret && area?.fromSurface(surface, caret);
  const to = caret && area?.fromSurface(surface, { x: caret.x + caret.width, y: caret.y + caret.height });
  if (!from || !to) return undefined;
  const [x, y] = [Math.min(from.x, to.x), Math.min(from.y, to.y)];
  return { x, y, width: Math.abs(to.x - from.x), height: Math.abs(to.y - from.y) };
}
