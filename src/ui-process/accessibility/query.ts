// What a locator looks for, as data, and how it is written in messages.
import { inspect } from "node:util";

/** A string matches a part, in any case, unless it is to be exact. Runs of white space count as one space. */
export type TextMatch = string | RegExp;

/** Options of `getByText` and `getByLabel`. */
export interface TextOptions {
  /** Makes a string match the whole text, in its case. */
  exact?: boolean | undefined;
}

/** Options of `getByRole`. A state that is left out may be either. */
export interface RoleOptions extends TextOptions {
  /** The widget's accessible name, or else its label. */
  name?: TextMatch | undefined;
  /** Of a check box, radio button, switch or toggle button. */
  checked?: boolean | undefined;
  /** Whether it, or a widget that holds it, takes no input. */
  disabled?: boolean | undefined;
  /** Of a tree's item, a combo box or an expander. */
  expanded?: boolean | undefined;
  /** Of a toggle button. */
  pressed?: boolean | undefined;
  /** Of a tab, an option or a cell. */
  selected?: boolean | undefined;
}

export type QueryStep =
  | { readonly kind: "getByRole"; readonly subject: string; readonly options: RoleOptions }
  | { readonly kind: "getByText" | "getByLabel"; readonly subject: TextMatch; readonly options: TextOptions }
  | { readonly kind: "filter"; readonly subject: { hasText?: TextMatch; hasNotText?: TextMatch } }
  | { readonly kind: "nth"; readonly subject: number }
  | { readonly kind: "window"; readonly subject: number };

export type Query = readonly QueryStep[];

/** Why a look has not found what is needed yet. */
export class Obstacle {
  constructor(readonly reason: string) {}
}

export function normalize(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

export function matches(text: string, wanted: TextMatch, exact = false): boolean {
  const normal = normalize(text);
  // `search` ignores the position that a global pattern remembers.
  if (typeof wanted !== "string") return normal.search(wanted) >= 0;
  return exact
    ? normal === normalize(wanted)
    : normal.toLowerCase().includes(normalize(wanted).toLowerCase());
}

/** As a test would write it. */
export function describeQuery(query: Query): string {
  const calls = query.map((step) => {
    const options = "options" in step && written(step.options) !== "{}" ? [step.options] : [];
    return `${step.kind}(${[step.subject, ...options].map(written).join(", ")})`;
  });
  return calls.join(".");
}

function written(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null || value instanceof RegExp) return inspect(value);
  const fields = Object.entries(value).filter(([, each]) => each !== undefined);
  return fields.length > 0
    ? `{ ${fields.map(([name, each]) => `${name}: ${written(each)}`).join(", ")} }`
    : "{}";
}
