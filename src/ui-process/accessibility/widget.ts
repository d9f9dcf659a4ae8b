import type { Rect } from "../../geometry.js";
import type { BusCall, BusObject } from "./bus-connection.js";
import type { Reading } from "./reading.js";
import {
  ariaRoleOf,
  CAPTIONED_ROLES,
  CHECKABLE_ROLES,
  FIELD_ROLES,
  NativeRole,
  STATE_BITS,
  type WidgetState,
} from "./roles.js";

const LONGEST_TEXT = 65_536;
const LABELLED_BY = 2;
const MOST_LABELS = 8;
const COORDINATES = { screen: 0, window: 1 } as const;
const SCROLL_ANYWHERE = 6;
/** GTK 3 puts what is out of sight at the least integer. */
const NOWHERE = -(2 ** 30);

/** A call of an AT-SPI interface, such as "Accessible". */
export function method(object: BusObject, name: string, signature = "", ...body: unknown[]): BusCall {
  const [kind, member = ""] = name.split(".");
  return { object, interface: `org.a11y.atspi.${kind}`, member, signature, body };
}

/** Gets a property of an AT-SPI interface, or sets it to a variant. */
export function property(object: BusObject, name: string, value?: [string, unknown]): BusCall {
  const [kind, member] = name.split(".");
  return {
    object,
    interface: "org.freedesktop.DBus.Properties",
    member: value ? "Set" : "Get",
    signature: value ? "ssv" : "ss",
    body: [`org.a11y.atspi.${kind}`, member, ...(value ? [value] : [])],
  };
}

export function hasState(states: readonly number[], state: WidgetState): boolean {
  const bit = STATE_BITS[state];
  return (((states[bit >> 5] ?? 0) >>> (bit & 31)) & 1) === 1;
}

/** One widget, as a reading found it. What is not needed to walk the tree is asked for on first use. */
export class Widget {
  children: Widget[] = [];
  role: string;
  /** Whether it is a web page, or part of one. */
  readonly inPage: boolean;
  #name: Promise<string> | undefined;
  #text: Promise<string> | undefined;
  #interfaces: Promise<string[] | undefined> | undefined;

  constructor(
    readonly reading: Reading,
    readonly object: BusObject,
    /** A window has none. */
    readonly parent: Widget | undefined,
    readonly nativeRole: number,
    private readonly states: readonly number[],
  ) {
    this.inPage = nativeRole === NativeRole.webDocument || Boolean(parent?.inPage);
    this.role = ariaRoleOf(nativeRole);
    // Qt's windows may be of any role.
    if (!parent && this.role !== "dialog" && this.role !== "alert") this.role = "window";
    if (this.role === "listitem" && parent?.role === "listbox") this.role = "option";
    // GTK 3 has one widget for an item of a menu and its submenu.
    if (this.role === "menu" && (parent?.role === "menubar" || parent?.isSubmenu)) this.role = "menuitem";
  }

  /** Itself, then its parent, and so on up to its window. */
  get lineage(): Widget[] {
    const lineage: Widget[] = [];
    for (let widget: Widget | undefined = this; widget; widget = widget.parent) lineage.push(widget);
    return lineage;
  }

  get window(): Widget {
    return this.parent?.window ?? this;
  }

  get isSubmenu(): boolean {
    return this.role === "menuitem" && ariaRoleOf(this.nativeRole) === "menu";
  }

  /** GTK 4 does not pass this state down. */
  get enabled(): boolean {
    const own = this.is("sensitive") || this.is("enabled");
    return own && (!this.parent?.parent || this.inPage || this.parent.enabled);
  }

  get checkable(): boolean {
    return CHECKABLE_ROLES.has(this.role) || this.nativeRole === NativeRole.toggleButton;
  }

  /** Toolkits disagree on whether a toggle button is checked or pressed. */
  get checked(): boolean {
    return this.is("checked") || (this.checkable && this.is("pressed"));
  }

  is(state: WidgetState): boolean {
    return hasState(this.states, state);
  }

  /** Asks again. */
  async isNow(state: WidgetState): Promise<boolean> {
    return hasState((await this.reading.ask("au", method(this.object, "Accessible.GetState"))) ?? [], state);
  }

  /** In reading order. */
  descendants(found: Widget[] = []): Widget[] {
    for (const child of this.children) {
      found.push(child);
      child.descendants(found);
    }
    return found;
  }

  /** Its own name, or else that of its label. */
  name(): Promise<string> {
    this.#name ??= this.#nameOf(this.object).then((name) => name || this.label());
    return this.#name;
  }

  async label(): Promise<string> {
    const relations = await this.reading.ask("a(ua(so))", method(this.object, "Accessible.GetRelationSet"));
    const labels = relations?.find(([relation]) => relation === LABELLED_BY)?.[1].slice(0, MOST_LABELS) ?? [];
    return (await Promise.all(labels.map((label) => this.#nameOf(label)))).join(" ").trim();
  }

  /** The text that it and its descendants show, without what is typed into fields. */
  text(): Promise<string> {
    this.#text ??= this.#readText();
    return this.#text;
  }

  /** What is in a field, a slider's number, or a combo box's choice. Undefined if it has no value. */
  async value(): Promise<string | undefined> {
    if (FIELD_ROLES.has(this.role) && (await this.has("Text"))) return this.#characters();
    const number = await this.number("CurrentValue");
    if (number !== undefined) return String(number);
    if (this.role !== "combobox") return undefined;
    return this.field?.value() ?? ((await this.#characters()) || this.name());
  }

  /** Itself, or the entry of a combo box. */
  get field(): Widget | undefined {
    if (FIELD_ROLES.has(this.role) || this.is("editable")) return this;
    return this.role === "combobox" ? this.descendants().find(({ role }) => role === "textbox") : undefined;
  }

  async number(name: "CurrentValue" | "MinimumValue" | "MaximumValue"): Promise<number | undefined> {
    const value =
      (await this.has("Value")) && (await this.reading.ask("v", property(this.object, `Value.${name}`)));
    return typeof value === "number" && Number.isFinite(value) ? value : undefined;
  }

  async setNumber(value: number): Promise<void> {
    await this.reading.ask("v", property(this.object, "Value.CurrentValue", ["d", value]));
  }

  /** As the toolkit gives them now. Undefined if it has no area, or no place. */
  async extents(coordinates: keyof typeof COORDINATES = "window"): Promise<Rect | undefined> {
    const call = method(this.object, "Component.GetExtents", "u", COORDINATES[coordinates]);
    const [x, y, width, height] = (await this.reading.ask("(iiii)", call)) ?? [0, 0, 0, 0];
    return width > 0 && height > 0 && x > NOWHERE && y > NOWHERE ? { x, y, width, height } : undefined;
  }

  /** Only web pages do it. */
  async askToScroll(): Promise<void> {
    await this.reading.ask("b", method(this.object, "Component.ScrollTo", "u", SCROLL_ANYWHERE));
  }

  async askForFocus(): Promise<boolean> {
    return (await this.reading.ask("b", method(this.object, "Component.GrabFocus"))) ?? false;
  }

  /** GTK 3 prints a warning for a call of an interface that a widget lacks. */
  async has(name: "Text" | "Value"): Promise<boolean> {
    this.#interfaces ??= this.reading.ask("as", method(this.object, "Accessible.GetInterfaces"));
    return (await this.#interfaces)?.includes(`org.a11y.atspi.${name}`) ?? false;
  }

  async #nameOf(object: BusObject): Promise<string> {
    const name = await this.reading.ask("v", property(object, "Accessible.Name"));
    // GTK 4.8 names a widget that has no name after its class.
    return typeof name !== "string" || /^(Gtk|Adw)[A-Z]\w+$/.test(name) ? "" : name.slice(0, LONGEST_TEXT);
  }

  /** GTK 4.8 does not take -1 for the end. */
  async #characters(): Promise<string> {
    const { reading, object } = this;
    const count =
      (await this.has("Text")) && (await reading.ask("v", property(object, "Text.CharacterCount")));
    if (typeof count !== "number" || !(count >= 1)) return "";
    const end = Math.floor(Math.min(count, LONGEST_TEXT));
    const text = (await reading.ask("s", method(object, "Text.GetText", "ii", 0, end))) ?? "";
    // This character stands for a child.
    return text.replaceAll("\ufffc", "");
  }

  async #readText(): Promise<string> {
    if (FIELD_ROLES.has(this.role)) return "";
    if (this.inPage ? this.children.length === 0 : CAPTIONED_ROLES.has(this.role)) {
      const own = (await this.#characters()) || (this.inPage ? "" : await this.#nameOf(this.object));
      if (own) return own;
    }
    const parts = await Promise.all(this.children.map((child) => child.text()));
    // A page's runs of text carry their own spaces.
    const runs = this.inPage && this.children.some(({ role }) => role === "text");
    const text = parts
      .filter(Boolean)
      .join(runs ? "" : " ")
      .slice(0, LONGEST_TEXT);
    this.reading.charge(text.length);
    return text;
  }
}
