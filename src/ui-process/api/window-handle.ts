import { setTimeout as sleep } from "node:timers/promises";
import { noteAction } from "../../actions.js";
import { checkBoolean, checkInteger, checkOptions } from "../../check.js";
import { ClosedError } from "../../errors.js";
import type { Rect } from "../../geometry.js";
import { WAIT_NAMES, type WaitOptions, waitFor } from "../../wait.js";
import { LIMITS } from "../compositor/limits.js";
import type { DesktopWindow } from "../content/programs/desktop-window.js";
import type { OutputChoice } from "./app-outputs.js";
import type { AppWindows } from "./app-windows.js";
import type { Image } from "./image.js";
import { checkTextMatch, LocatorScope, screenshotOf } from "./locator.js";
import type { View } from "./view.js";

/** What `app.waitForWindow` looks for. A string must be the whole text, and what is left out may be anything. */
export interface WindowQuery extends WaitOptions {
  /** The window's title. */
  title?: string | RegExp | undefined;
  /** The name that the program gives itself, such as "org.gnome.Calculator". */
  appId?: string | RegExp | undefined;
}

/** Options of a window handle's `close`. */
export interface WindowCloseOptions extends WaitOptions {
  /** False only asks, for a program that will answer with a question of its own. */
  wait?: boolean | undefined;
}

const LOOK_INTERVAL_MS = 4;

/** One of a program's top-level windows, which stays current. Get one from `app.waitForWindow`. */
export class WindowHandle extends LocatorScope {
  /** Unique in this process. */
  readonly id: number;
  /** The view that its program runs in. */
  readonly view: View;
  readonly #screen: AppWindows;
  readonly #window: DesktopWindow;

  /** @internal */
  constructor(screen: AppWindows, window: DesktopWindow) {
    super(screen, [{ kind: "window", subject: window.id }]);
    this.id = window.id;
    this.view = screen.view;
    this.#screen = screen;
    this.#window = window;
  }

  /** Once it has closed, the last that it had. */
  get title(): string {
    return this.#window.title;
  }

  /** The name that the program gives itself. */
  get appId(): string {
    return this.#window.appId;
  }

  /** In the view's logical pixels, without any shadow. */
  get bounds(): Rect {
    return { ...this.#window.bounds };
  }

  /** The name of the output that it belongs to. A floating one may reach into others. */
  get output(): string {
    return this.#window.output;
  }

  /** Whether it is the one of its view's windows that gets the keys. */
  get active(): boolean {
    return !this.closed && this.#window.active;
  }

  /** Whether the program has answered the last size and state that it was given. */
  get upToDate(): boolean {
    return this.closed || this.#window.upToDate;
  }

  /** It stays closed, even if the program shows its window again. */
  get closed(): boolean {
    return !this.#screen.windows().includes(this.#window);
  }

  /** Raises it and gives it the keyboard, as a click would. */
  async activate(): Promise<void> {
    this.#begin("activate");
    this.#window.activate();
    this.view.focus();
  }

  /**
   * Makes it float at a size, within the limits that the program has set. Resolves when the program has
   * answered; `bounds` then tells what size it took.
   */
  async resize(width: number, height: number, options?: WaitOptions): Promise<void> {
    const size = {
      width: checkInteger("The width", width, 1, LIMITS.size),
      height: checkInteger("The height", height, 1, LIMITS.size),
    };
    this.#begin("resize", width, height);
    this.#window.resize(size);
    await this.#awaitAnswer(`take the size ${width}x${height}`, options);
  }

  /**
   * Makes it float, with its top left corner at a point of the view. It then belongs to the output that its middle
   * is on. Resolves when the program has answered.
   */
  async move(x: number, y: number, options?: WaitOptions): Promise<void> {
    checkInteger("x", x, -LIMITS.size, LIMITS.size);
    checkInteger("y", y, -LIMITS.size, LIMITS.size);
    this.#begin("move", x, y);
    this.#window.move({ x, y });
    await this.#awaitAnswer(`move to (${x}, ${y})`, options);
  }

  /** Sends it to another monitor with its dialogs, tiled, floating or fullscreen as it is. Resolves as `move` does. */
  async moveToOutput(output: OutputChoice, options?: WaitOptions): Promise<void> {
    const target = this.#screen.outputs.find(output);
    this.#begin("moveToOutput", target.name);
    this.#window.moveToOutput(target);
    await this.#awaitAnswer(`move to ${target.name}`, options);
  }

  /** Asks it to close, as its close button would, and resolves when it has. */
  async close(options: WindowCloseOptions = {}): Promise<void> {
    checkOptions(options, { wait: true, ...WAIT_NAMES });
    const wait = checkBoolean("wait", options.wait ?? true);
    if (this.closed) return;
    this.#begin("close");
    this.#window.requestClose();
    const awaited = (): string => `${this} to close. The program may be asking first.${listOf(this.#screen)}`;
    if (wait) await poll(awaited, options, () => this.closed);
  }

  /** The part of the view's picture that it takes, with whatever lies over it. */
  async screenshot(): Promise<Image> {
    this.#assertOpen();
    return screenshotOf(this.view, this.bounds);
  }

  /** Names it in messages. */
  override toString(): string {
    return `the window ${JSON.stringify(this.title)}`;
  }

  async #awaitAnswer(task: string, options: WaitOptions | undefined): Promise<void> {
    const hint = this.view.ui.clock.kind === "manual" ? ". The clock is manual, so step it meanwhile" : "";
    await poll(
      () => `${this} to ${task}${hint}`,
      options,
      () => this.upToDate,
    );
  }

  #begin(method: string, ...args: unknown[]): void {
    this.#assertOpen();
    noteAction(this.view.ui, `window(${this.id}).${method}`, args);
  }

  #assertOpen(): void {
    if (this.closed) throw new ClosedError(`The window ${JSON.stringify(this.title)} is closed.`);
  }
}

/** The oldest window that fits. */
export async function findWindow(screen: AppWindows, query: WindowQuery): Promise<WindowHandle> {
  checkOptions(query, { title: true, appId: true, ...WAIT_NAMES });
  const wanted = (["title", "appId"] as const).flatMap((key) => {
    const text = query[key];
    return text === undefined ? [] : [{ key, text: checkTextMatch(key, text) }];
  });
  const fits = (window: DesktopWindow): boolean =>
    wanted.every(({ key, text }) =>
      typeof text === "string" ? window[key] === text : window[key].search(text) >= 0,
    );
  const terms = wanted.map(
    ({ key, text }) => ` the ${key} ${typeof text === "string" ? JSON.stringify(text) : text}`,
  );
  const awaited = (): string =>
    `a window${terms.length > 0 ? ` with${terms.join(" and")}` : ""}.${listOf(screen)}`;
  return poll(awaited, query, () => {
    screen.assertLive();
    const window = screen.windows().find(fits);
    return window && screen.handleOf(window);
  });
}

function listOf(screen: AppWindows): string {
  const lines = screen.windows().map(({ title, appId }) => `\n  ${JSON.stringify(title)} (${appId})`);
  return lines.length > 0 ? ` The windows are:${lines.join("")}` : ` There is none: ${screen.explain()}`;
}

function poll<Value>(
  awaited: () => string,
  options: WaitOptions | undefined,
  look: () => Value | undefined | false,
): Promise<Value> {
  return waitFor(awaited, options, async (signal) => {
    for (; ; await sleep(LOOK_INTERVAL_MS, undefined, { signal })) {
      const value = look();
      if (value) return value;
    }
  });
}
