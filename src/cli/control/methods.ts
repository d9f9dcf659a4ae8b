// What the control socket can do. docs/control.md describes each method.
import { setTimeout as sleep } from "node:timers/promises";
import { invalid } from "../../check.js";
import { type App, InvalidArgumentError, type Locator, type Rect, type WindowHandle } from "../../index.js";
import { maskedAreas, paintOver } from "../../testing/mask.js";
import { stableImage } from "../../testing/stable.js";
import { pictureOf } from "../../testing/subject.js";
import { waitFor } from "../../wait.js";
import { missing, Params } from "./params.js";
import type { RpcMethod } from "./rpc-server.js";

interface Method {
  readonly params: readonly string[];
  /** It holds much memory while it runs, so such requests wait for one another. */
  readonly large?: true;
  run(app: App, params: Params): unknown;
}

const WIDGET = ["role", "name", "text", "label", "exact", "nth", "window"];
const POINT = ["x", "y"];
const MOST_MASKS = 64;
const LONGEST_PATTERN = 4096;
const LONGEST_TYPED = 65_536;
const MOST_PIXELS = 7680 * 4320;
/** A program need not answer a new size, so this wait ends with no error. */
const REDRAW_PATIENCE_MS = 5000;

const METHODS: Record<string, Method> = {
  windows: { params: [], run: (app) => app.windowHandles.map(describeWindow) },

  wait: {
    params: ["title", "appId", "partial", "state", ...WIDGET],
    async run(app, params) {
      const locator = locatorOf(app, params);
      const state = params.choice("state", ["visible", "hidden"]);
      if (locator) {
        await locator.waitFor({ ...params.wait, state });
        return state === "hidden" ? null : locator.describe(params.wait);
      }
      if (state) missing('a widget, for its "state"');
      const [title, appId] = ["title", "appId"].map((name) => {
        const text = params.string(name);
        return text !== undefined && params.boolean("partial") ? patternOf(name, text) : text;
      });
      return describeWindow(await app.waitForWindow({ ...params.wait, title, appId }));
    },
  },

  screenshot: {
    params: ["stable", "mask", ...WIDGET],
    large: true,
    async run(app, params) {
      const subject = locatorOf(app, params) ?? windowOf(app, params) ?? app.view.window;
      const options = { ...params.wait, mask: masksOf(params) };
      const whole = await (params.boolean("stable")
        ? stableImage(subject, options)
        : pictureOf(subject, options));
      const image = paintOver(whole, await maskedAreas(subject, whole, options));
      return { width: image.width, height: image.height, png: (await image.toPNG()).toString("base64") };
    },
  },

  click: {
    params: ["button", "double", ...POINT, ...WIDGET],
    run(app, params) {
      const options = {
        ...params.wait,
        button: params.choice("button", ["left", "middle", "right", "back", "forward"]),
      };
      const how = params.boolean("double") ? "dblclick" : "click";
      const target = targetOf(app, params);
      return Array.isArray(target) ? app.view.mouse[how](...target, options) : target[how](options);
    },
  },

  move: {
    params: [...POINT, ...WIDGET],
    run(app, params) {
      const target = targetOf(app, params);
      return Array.isArray(target) ? app.view.mouse.move(...target, params.wait) : target.hover(params.wait);
    },
  },

  scroll: {
    params: POINT,
    run: ({ view }, params) =>
      view.mouse.wheel(params.number("x") ?? 0, params.number("y") ?? 0, params.wait),
  },

  type: {
    params: ["text"],
    run: ({ view }, params) => view.keyboard.type(typed(params, "text"), params.wait),
  },

  press: {
    params: ["key"],
    run: ({ view }, params) => view.keyboard.press(params.string("key") ?? missing('a "key"'), params.wait),
  },

  fill: {
    params: ["value", ...WIDGET],
    run: (app, params) => widgetOf(app, params).fill(typed(params, "value"), params.wait),
  },

  describe: { params: WIDGET, run: (app, params) => widgetOf(app, params).describe(params.wait) },

  tree: {
    params: WIDGET,
    run: (app, params) =>
      (locatorOf(app, params) ?? windowOf(app, params) ?? app).accessibilityTree(params.wait),
  },

  resize: {
    params: ["width", "height", "window"],
    async run(app, params) {
      const size = [
        params.number("width") ?? missing('a "width"'),
        params.number("height") ?? missing('a "height"'),
      ] as const;
      if (size[0] * size[1] * app.view.window.scale ** 2 > MOST_PIXELS)
        throw invalid("The size", "one of at most as many device pixels as 7680x4320", size.join("x"));
      const window = windowOf(app, params);
      if (window) return window.resize(...size, params.wait);
      app.view.window.resize(...size);
      const deadline = performance.now() + Math.min(REDRAW_PATIENCE_MS, params.wait.timeout ?? Infinity);
      const isBehind = (): boolean =>
        app.view.bounds.width !== size[0] ||
        app.view.bounds.height !== size[1] ||
        app.windowHandles.some(({ upToDate }) => !upToDate);
      while (app.view.ui.clock.kind !== "manual" && isBehind() && performance.now() < deadline)
        await sleep(4, undefined, { signal: params.wait.signal });
    },
  },

  place: {
    params: ["window", "output", ...POINT],
    run(app, params) {
      const window = windowOf(app, params) ?? missing('a "window"');
      const [output, x, y] = [params.string("output"), params.number("x"), params.number("y")];
      if (output !== undefined) return window.moveToOutput(output, params.wait);
      if (x === undefined || y === undefined) return missing('an "output", or an "x" and a "y"');
      return window.move(x, y, params.wait);
    },
  },

  outputs: { params: [], run: (app) => app.outputs },

  plug: {
    params: ["width", "height", "scale"],
    run(app, params) {
      const output = app.addOutput({
        width: params.number("width") ?? missing('a "width"'),
        height: params.number("height") ?? missing('a "height"'),
        scale: params.number("scale"),
      });
      const [{ x, width, height }, room] = [output.bounds, app.view.bounds];
      app.view.window.resize(Math.max(room.width, x + width), Math.max(room.height, height));
      return output;
    },
  },

  unplug: {
    params: ["output"],
    run: (app, params) => app.removeOutput(params.string("output") ?? missing('an "output"')),
  },

  activate: {
    params: ["window"],
    run: (app, params) => (windowOf(app, params) ?? missing('a "window"')).activate(),
  },

  close: {
    params: ["window"],
    run: (app, params) => (windowOf(app, params) ?? missing('a "window"')).close({ wait: false }),
  },

  step: {
    params: ["frames"],
    async run({ view: { ui } }, params) {
      if (ui.clock.kind !== "manual") missing("the manual clock. Add --clock manual to mullion run");
      await ui.clock.step(params.number("frames") ?? 1, params.wait);
      return { time: ui.clock.now() };
    },
  },

  inspect: { params: [], run: ({ view }) => view.ui.inspect() },
};

/** @param app A request may arrive before the command's start has been reported. */
export function controlMethods(app: Promise<App>, quit: () => void): Map<string, RpcMethod> {
  const methods = Object.entries<Method>({ ...METHODS, quit: { params: [], run: quit } });
  let lastLarge: Promise<unknown> = Promise.resolve();
  return new Map(
    methods.map(([name, { params: known, large, run }]) => [
      name,
      async (values, signal) => {
        const params = new Params(values, known, signal);
        if (!large) return run(await app, params);
        const earlier = lastLarge;
        const answer = waitFor(`an earlier ${name}`, params.wait, () => earlier).then(async () =>
          run(await app, params),
        );
        lastLarge = Promise.allSettled([earlier, answer]).then(() => {});
        return answer;
      },
    ]),
  );
}

function describeWindow({ id, title, appId, bounds, active }: WindowHandle): object {
  return { id, title, appId, bounds, active };
}

function windowOf(app: App, params: Params): WindowHandle | undefined {
  const id = params.number("window");
  const window = app.windowHandles.find((each) => each.id === id);
  if (id === undefined || window) return window;
  throw invalid(
    "window",
    `the id of an open window (${app.windowHandles.map((each) => each.id).join(", ") || "there is none"})`,
    id,
  );
}

/** Texts are never patterns here, since a pattern can take for ever to match. */
function locatorOf(app: App, params: Params): Locator | undefined {
  const [role, name, text, label] = ["role", "name", "text", "label"].map((key) => {
    const value = params.string(key);
    return value === undefined ? value : checkLength(key, value);
  });
  const [exact, nth] = [params.boolean("exact"), params.number("nth")];
  if ([role, text, label].filter((each) => each !== undefined).length > 1)
    throw new InvalidArgumentError("Give only one of role, text and label.");
  if (name !== undefined && role === undefined) missing('a "role" to go with its "name"');
  const scope = windowOf(app, params) ?? app;
  let locator: Locator | undefined;
  if (role !== undefined) locator = scope.getByRole(role, { name, exact });
  else if (text !== undefined) locator = scope.getByText(text, { exact });
  else if (label !== undefined) locator = scope.getByLabel(label, { exact });
  return nth === undefined ? locator : (locator ?? missing('a widget, for its "nth"')).nth(nth);
}

function widgetOf(app: App, params: Params): Locator {
  return locatorOf(app, params) ?? missing("a role, a text or a label");
}

/** A point counts from the corner of its window, if one is given. */
function targetOf(app: App, params: Params): Locator | [x: number, y: number] {
  const [x, y] = POINT.map((name) => params.number(name));
  const locator = locatorOf(app, params);
  if (locator && x === undefined && y === undefined) return locator;
  if (locator || x === undefined || y === undefined) missing("either x and y, or a role, a text or a label");
  const corner = windowOf(app, params)?.bounds ?? { x: 0, y: 0 };
  return [corner.x + x, corner.y + y];
}

function masksOf(params: Params): Rect[] {
  const masks = params.value("mask") ?? [];
  if (Array.isArray(masks) && masks.length <= MOST_MASKS) return masks;
  throw invalid("mask", `a list of at most ${MOST_MASKS} rectangles`, masks);
}

function patternOf(name: string, text: string): RegExp {
  return new RegExp(checkLength(name, text).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
}

function typed(params: Params, name: string): string {
  return checkLength(name, params.string(name) ?? missing(`a "${name}"`), LONGEST_TYPED);
}

function checkLength(name: string, text: string, longest = LONGEST_PATTERN): string {
  if (text.length <= longest) return text;
  throw invalid(name, `at most ${longest} characters`, text);
}
