// Walks the widgets that a program's open windows hold.
import { LimitError } from "../../errors.js";
import type { BusObject } from "./bus-connection.js";
import { REGISTRY } from "./bus-connection.js";
import type { Reading } from "./reading.js";
import { NativeRole, ROLES } from "./roles.js";
import { hasState, method, property, Widget } from "./widget.js";

const DESKTOP: BusObject = [REGISTRY, "/org/a11y/atspi/accessible/root"];
const DEEPEST = 256;
/** A table makes its cells when they are asked for, and may have millions. */
const MOST_CELLS = 1000;

/** Undefined if no program has joined the bus. */
export async function readWindows(reading: Reading): Promise<Widget[] | undefined> {
  const walk = new Walk(reading);
  const programs = await walk.childrenOf(DESKTOP);
  const windows = await Promise.all(programs.map((program) => walk.readBelow(program, undefined, 0)));
  return programs.length > 0 ? windows.flat() : undefined;
}

class Walk {
  readonly #seen = new Set<string>();
  /** Windows whose toolkit marks only the window itself as showing, as GTK 4.8 does. */
  readonly #unmarked = new Set<Widget>();

  constructor(private readonly reading: Reading) {}

  async readBelow(object: BusObject, parent: Widget | undefined, depth: number): Promise<Widget[]> {
    const { reading } = this;
    if (depth > DEEPEST) throw new LimitError(`The program's widgets nest more than ${DEEPEST} deep.`);
    const objects = await this.childrenOf(object, parent?.is("managesDescendants") && !parent.inPage);
    const states = await Promise.all(
      objects.map(async (child) => (await reading.ask("au", method(child, "Accessible.GetState"))) ?? []),
    );
    if (parent && !parent.parent && !states.some((each) => hasState(each, "showing")))
      this.#unmarked.add(parent);
    const children = objects.map(async (child, index) => {
      const own = states[index] ?? [];
      if (!this.#isPresent(own, parent)) return [];
      const role = await reading.ask("u", method(child, "Accessible.GetRole"));
      if (role === undefined) return [];
      const widget = new Widget(reading, child, parent, role, own);
      if (widget.inPage) await takePageRole(widget);
      widget.children = await this.readBelow(child, widget, depth + 1);
      return [widget];
    });
    return (await Promise.all(children)).flat();
  }

  /** Leaves out those that were met before, so that a loop ends. */
  async childrenOf(object: BusObject, mayBeHuge = false): Promise<BusObject[]> {
    const { reading } = this;
    const count = mayBeHuge && (await reading.ask("v", property(object, "Accessible.ChildCount")));
    let children: (BusObject | undefined)[];
    if (typeof count === "number" && count > MOST_CELLS) {
      reading.countWidgets(MOST_CELLS);
      const childAt = (index: number): Promise<BusObject | undefined> =>
        reading.ask("(so)", method(object, "Accessible.GetChildAtIndex", "i", index));
      children = await Promise.all(Array.from({ length: MOST_CELLS }, (_, index) => childAt(index)));
    } else {
      children = (await reading.ask("a(so)", method(object, "Accessible.GetChildren"))) ?? [];
      reading.countWidgets(children.length);
    }
    return children.filter(
      (child): child is BusObject =>
        child !== undefined && this.#seen.size < this.#seen.add(child.join(" ")).size,
    );
  }

  /** What is only scrolled out of sight is present. A closed menu and another tab's page are not. */
  #isPresent(states: readonly number[], parent: Widget | undefined): boolean {
    if (hasState(states, "defunct")) return false;
    if (hasState(states, "showing")) return true;
    if (!parent || !hasState(states, "visible")) return false;
    if (parent.inPage || this.#unmarked.has(parent.window)) return true;
    for (const { nativeRole, role } of parent.lineage) {
      if (nativeRole === NativeRole.scrollPane) return true;
      if (["tab", "menu", "menuitem", "combobox", "button"].includes(role)) return false;
    }
    return false;
  }
}

/** AT-SPI has no number for many of the roles that a page can give. */
async function takePageRole(widget: Widget): Promise<void> {
  const attributes = await widget.reading.ask("a{ss}", method(widget.object, "Accessible.GetAttributes"));
  const named = attributes?.["xml-roles"]?.split(" ").find((role) => ROLES.includes(role));
  if (named) widget.role = named;
  else if (widget.nativeRole === NativeRole.label) widget.role = "generic";
}
