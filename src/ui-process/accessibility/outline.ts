// Widgets as text, in the manner of Playwright's ARIA snapshots.
import { normalize } from "./query.js";
import type { Widget } from "./widget.js";

const LONGEST_SHOWN = 200;
const VALUED_ROLES = ["textbox", "searchbox", "spinbutton", "slider", "combobox", "progressbar", "meter"];

/** Such as `checkbox "Agree" [checked]` or `textbox "Name": "Ada"`. */
export async function describeWidget(widget: Widget): Promise<string> {
  const { role } = widget;
  const [name, value] = await Promise.all([
    shownName(widget),
    VALUED_ROLES.includes(role) ? widget.value() : undefined,
  ]);
  const states = Object.entries({
    checked: widget.checked,
    mixed: widget.checkable && widget.is("indeterminate"),
    disabled: !widget.enabled,
    expanded: widget.is("expanded"),
    selected: widget.is("selected"),
    focused: widget.is("focused"),
  }).flatMap(([state, holds]) => (holds ? [`[${state}]`] : []));
  const head = [role, ...(name ? [quoted(name)] : []), ...states].join(" ");
  return value ? `${head}: ${quoted(value)}` : head;
}

/** A line for each widget. Containers with no name, and text that repeats its holder's name, are left out. */
export async function outline(widgets: readonly Widget[]): Promise<string> {
  return (await linesOf(widgets, "", "")).join("\n");
}

async function linesOf(widgets: readonly Widget[], indent: string, heldBy: string): Promise<string[]> {
  const lines = widgets.map(async (widget) => {
    const { role, children } = widget;
    if (role === "scrollbar") return [];
    const name = await shownName(widget);
    const isPlain = role === "generic" || role === "group" || role === "text";
    if (isPlain && (name === "" || name === heldBy)) return linesOf(children, indent, heldBy);
    const [own, below] = await Promise.all([describeWidget(widget), linesOf(children, `${indent}  `, name)]);
    return [`${indent}- ${own}`, ...below];
  });
  return (await Promise.all(lines)).flat();
}

async function shownName(widget: Widget): Promise<string> {
  return normalize(await (widget.role === "text" ? widget.text() : widget.name()));
}

function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
}
