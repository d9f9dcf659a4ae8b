// Assertions on what a locator finds.

import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { isRegExp } from "node:util/types";
import { checkChoice, checkObject, checkOptions, invalid } from "../check.js";
import { Locator, type TextMatch, TimeoutError, type WidgetSearch } from "../index.js";
import { warnOfUnknown } from "../unknown-options.js";
import { WAIT_NAMES, waitFor } from "../wait.js";
import { enforce, type RetryOptions, type Verdict } from "./retry.js";

/** What `assertWidget` waits for. All that is given must hold. */
export interface WidgetExpectation {
  /** A widget that does not exist is not visible. */
  visible?: boolean;
  /** Whether it takes input. */
  enabled?: boolean;
  /** Whether it is checked or, as a toggle button, pressed. */
  checked?: boolean;
  /** Whether it has its window's keyboard focus. */
  focused?: boolean;
  /** A string is its whole text. Runs of white space count as one space. */
  text?: TextMatch;
  /** A part of its text. */
  containsText?: TextMatch;
  /** A string is its whole value. */
  value?: TextMatch;
  /** How many widgets match. */
  count?: number;
}

const TYPES = {
  visible: "boolean",
  enabled: "boolean",
  checked: "boolean",
  focused: "boolean",
  text: "string",
  containsText: "string",
  value: "string",
  count: "number",
} as const;
const PAUSE_MS = 20;

/** Waits until a locator's widget is as expected. */
export async function assertWidget(
  locator: Locator,
  expected: WidgetExpectation,
  options: RetryOptions = {},
): Promise<void> {
  enforce(await judgeWidget(locator, expected, options), options);
}

export async function judgeWidget(
  locator: unknown,
  expected: WidgetExpectation,
  options: RetryOptions,
): Promise<Verdict> {
  warnOfUnknown(options, { not: true, ...WAIT_NAMES });
  if (!(locator instanceof Locator))
    throw invalid("What is looked at", 'a locator, such as app.getByRole("button")', locator);
  checkExpectation(expected);
  checkOptions(options);
  const wanted = !options.not;
  const began = performance.now();
  let found = "The program has not answered on the accessibility bus.";
  const met = await waitFor(`${locator}`, options, async (signal) => {
    for (; ; await sleep(PAUSE_MS, undefined, { signal })) {
      const search = await locator.search({ signal, timeout: Infinity });
      found = search.summary;
      if (search.widget && ("text" in expected || "containsText" in expected))
        found += `\nIts text is ${inspect(search.widget.text, { maxStringLength: 500 })}.`;
      if (search.count > 1 && expected.count === undefined) return false;
      if (holds(search, expected) === wanted) return true;
    }
  }).catch((error) => (error instanceof TimeoutError ? false : Promise.reject(error)));
  const terms = Object.entries(expected).map(([key, value]) => `${key}: ${inspect(value)}`);
  const message =
    `Expected ${locator} ${wanted ? "" : "not "}to have { ${terms.join(", ")} }. ${found}\n` +
    `Waited ${Math.round(performance.now() - began)} ms.`;
  return { pass: met === wanted, message };
}

/** Undefined if there is no widget to tell by, which satisfies neither an assertion nor its negation. */
function holds({ count, widget }: WidgetSearch, expected: WidgetExpectation): boolean | undefined {
  const { count: wantedCount = count, visible, ...rest } = expected;
  if (wantedCount !== count || (visible !== undefined && visible !== Boolean(widget?.bounds))) return false;
  if (Object.keys(rest).length === 0) return true;
  if (!widget || ("checked" in rest && widget.checked === undefined)) return undefined;
  const { text, containsText, value } = rest;
  const shown = squeezed(widget.text);
  if (value !== undefined && widget.value === undefined) return undefined;
  return (
    (["enabled", "checked", "focused"] as const).every((key) => (rest[key] ?? widget[key]) === widget[key]) &&
    fits(shown, text, (wanted) => shown === squeezed(wanted)) &&
    fits(shown, containsText, (wanted) => shown.includes(squeezed(wanted))) &&
    fits(widget.value ?? "", value, (wanted) => widget.value === wanted)
  );
}

function fits(text: string, wanted: TextMatch | undefined, fitsString: (wanted: string) => boolean): boolean {
  return wanted === undefined || (typeof wanted === "string" ? fitsString(wanted) : text.search(wanted) >= 0);
}

function squeezed(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

function checkExpectation(expected: WidgetExpectation): void {
  checkObject("The expectation", expected);
  const types = new Map<string, string>(Object.entries(TYPES));
  if (Object.keys(expected).length === 0)
    throw invalid("The expectation", "something such as { visible: true }", expected);
  for (const [key, value] of Object.entries(expected)) {
    const type = types.get(checkChoice("A key of the expectation", key, [...types.keys()]));
    if (typeof value !== type && !(type === "string" && isRegExp(value)))
      throw invalid(
        `The expected ${key}`,
        type === "string" ? "a string or a regular expression" : `a ${type}`,
        value,
      );
  }
}
