// The retrying assertions as vitest's matchers.

import { expect, type RunnerTask } from "vitest";
import { checkOptions } from "../check.js";
import {
  InvalidArgumentError,
  InvalidStateError,
  type TextMatch,
  TimeoutError,
  type WaitOptions,
} from "../index.js";
import { attemptOf } from "./attempt.js";
import { type Color, type ColorOptions, judgeColor, type PixelOptions } from "./colors.js";
import { referencePath } from "./reference-names.js";
import type { Verdict } from "./retry.js";
import { judgeScreenshot, type ScreenshotOptions } from "./screenshot.js";
import { type StableOptions, stableImage } from "./stable.js";
import { checkSubject } from "./subject.js";
import { judgeWidget, type WidgetExpectation } from "./widgets.js";

/** Each retries until it holds, so await it. Those for pixels take a view, a window, an image or a locator. */
export interface MullionMatchers {
  /** One pixel has the colour. */
  toHavePixel(x: number, y: number, color: Color, options?: Omit<PixelOptions, "not">): Promise<void>;
  /** Every pixel, or every pixel of `region`. */
  toHaveColor(color: Color, options?: Omit<ColorOptions, "not">): Promise<void>;
  /** It has drawn, and has stopped changing. */
  toBeStable(options?: StableOptions): Promise<void>;
  /** The reference is `__screenshots__/<test file>/<name>.png`, by default named after the test. */
  toMatchScreenshot(name: string, options?: Omit<ScreenshotOptions, "not">): Promise<void>;
  /** The same, with a name that is made from that of the test. */
  toMatchScreenshot(options?: Omit<ScreenshotOptions, "not">): Promise<void>;
  /** The locator's widget exists, and has a place in a window. */
  toBeVisible(options?: WaitOptions): Promise<void>;
  /** It does not. */
  toBeHidden(options?: WaitOptions): Promise<void>;
  /** The locator's widget takes input. */
  toBeEnabled(options?: WaitOptions): Promise<void>;
  /** It does not. */
  toBeDisabled(options?: WaitOptions): Promise<void>;
  /** The locator's widget is checked or, as a toggle button, pressed. */
  toBeChecked(options?: WaitOptions & { checked?: boolean }): Promise<void>;
  /** The locator's widget has its window's keyboard focus. */
  toBeFocused(options?: WaitOptions): Promise<void>;
  /** A string is the whole text of the locator's widget. */
  toHaveText(text: TextMatch, options?: WaitOptions): Promise<void>;
  /** A string is a part of it. */
  toContainText(text: TextMatch, options?: WaitOptions): Promise<void>;
  /** What is in a field, a slider's number, or a combo box's choice. */
  toHaveValue(value: TextMatch, options?: WaitOptions): Promise<void>;
  /** The locator matches this many widgets. */
  toHaveCount(count: number, options?: WaitOptions): Promise<void>;
}

/** What these use of a matcher's `this`. */
interface MatcherContext {
  readonly isNot: boolean;
  readonly task?: RunnerTask | undefined;
  readonly snapshotState: object;
}

interface Outcome {
  pass: boolean;
  message(): string;
}

const LONGEST_WAIT_MS = 30_000;
/** The share of a test's time that is kept for saving images and reporting. */
const RESERVE = 1 / 3;

type WidgetMatcher = Parameters<typeof expect.extend>[0][string];

function hasState(expected: WidgetExpectation): WidgetMatcher {
  return async function (received, options?: WaitOptions & { checked?: boolean }) {
    const { checked, ...rest } = within(this, options);
    const wanted = "checked" in expected ? { checked: checked ?? true } : expected;
    return outcomeOf(await judgeWidget(received, wanted, rest));
  };
}

function has(key: keyof WidgetExpectation): WidgetMatcher {
  return async function (received, value: TextMatch | number, options?: WaitOptions) {
    return outcomeOf(await judgeWidget(received, { [key]: value }, within(this, options)));
  };
}

export function addMatchers(): void {
  expect.extend({
    toBeVisible: hasState({ visible: true }),
    toBeHidden: hasState({ visible: false }),
    toBeEnabled: hasState({ enabled: true }),
    toBeDisabled: hasState({ enabled: false }),
    toBeChecked: hasState({ checked: true }),
    toBeFocused: hasState({ focused: true }),
    toHaveText: has("text"),
    toContainText: has("containsText"),
    toHaveValue: has("value"),
    toHaveCount: has("count"),

    async toHavePixel(received: unknown, x: number, y: number, color: Color, options?: PixelOptions) {
      const region = { x, y, width: 1, height: 1 };
      return outcomeOf(await judgeColor(received, color, { ...within(this, options), region }));
    },

    async toHaveColor(received: unknown, color: Color, options?: ColorOptions) {
      return outcomeOf(await judgeColor(received, color, within(this, options)));
    },

    async toBeStable(received: unknown, options?: StableOptions) {
      if (this.isNot) {
        throw new InvalidArgumentError(
          "toBeStable cannot be negated. To see a change, await view.nextFrame().",
        );
      }
      try {
        const { not: _not, ...rest } = within(this, options);
        await stableImage(checkSubject(received), rest);
        return outcomeOf({ pass: true, message: "" });
      } catch (error) {
        if (!(error instanceof TimeoutError)) throw error;
        return outcomeOf({ pass: false, message: error.message });
      }
    },

    async toMatchScreenshot(
      received: unknown,
      first?: string | ScreenshotOptions,
      second?: ScreenshotOptions,
    ) {
      const [name, options] = typeof first === "string" ? [first, second] : [undefined, first];
      if (!this.task) throw new InvalidStateError("toMatchScreenshot works only inside a test.");
      const settings = { update: updateMode(this), ...within(this, options) };
      return outcomeOf(
        await judgeScreenshot(received, referencePath(this.task, name), settings, "Run vitest -u"),
      );
    },
  });
}

/** A matcher gives up before its test does, since the runner's own timeout would explain nothing. */
function within<Options extends WaitOptions>(
  { isNot, task }: MatcherContext,
  options: Options | undefined,
): Partial<Options> & { not: boolean; timeout: number } {
  if (options !== undefined) checkOptions(options);
  const limit = task?.type === "test" && task.timeout > 0 ? task.timeout : Infinity;
  const left = limit * (1 - RESERVE) - (task ? Date.now() - attemptOf(task).began : 0);
  const timeout = options?.timeout ?? Math.min(LONGEST_WAIT_MS, Math.max(left, (limit * RESERVE) / 2));
  return Object.assign({}, options, { not: isNot, timeout: Math.round(timeout) });
}

/** Vitest 4.1 made it public. */
function updateMode({ snapshotState }: MatcherContext): ScreenshotOptions["update"] {
  return Reflect.get(snapshotState, "snapshotUpdateState") ?? Reflect.get(snapshotState, "_updateSnapshot");
}

function outcomeOf({ pass, message }: Verdict): Outcome {
  return { pass, message: () => message };
}
