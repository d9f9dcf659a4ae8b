// `mullion/testing`: the part of the test kit that works with any runner.
export { assertColor, assertPixel, type Color, type ColorOptions, type PixelOptions } from "./colors.js";
export { type Fixture, startFixture } from "./fixture.js";
export type { Mask } from "./mask.js";
export type { RetryOptions } from "./retry.js";
export type { RunnerContext } from "./runner.js";
export { assertScreenshot, type ScreenshotOptions } from "./screenshot.js";
export { type StableOptions, stableImage } from "./stable.js";
export type { Subject } from "./subject.js";
export type { FixtureOptions } from "./test-run.js";
export { assertWidget, type WidgetExpectation } from "./widgets.js";
