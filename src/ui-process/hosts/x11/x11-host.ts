import { HostError } from "../../../errors.js";
import type { Size } from "../../../geometry.js";
import { Listeners } from "../../../listeners.js";
import { waitFor } from "../../../wait.js";
import { answerOf } from "../answer.js";
import type { EglDisplay, Host, HostWindow, HostWindowListener, HostWindowOptions } from "../host.js";
import { ANSWER_TIMEOUT_MS } from "../limits.js";
import { scaleSize } from "../metrics.js";
import { findCookie } from "./authority.js";
import { X11Connection } from "./connection.js";
import { X11Desktop } from "./desktop.js";
import { X11Keyboard } from "./keyboard.js";
import { X11Selection } from "./selection.js";
import { X11Window } from "./x11-window.js";

/** What the windows of one host share. */
export interface X11Display {
  readonly x: X11Connection;
  readonly desktop: X11Desktop;
  readonly keyboard: X11Keyboard;
}

export class X11Host implements Host {
  readonly name = "x11";
  readonly device = undefined;
  readonly eglDisplay: EglDisplay;
  readonly keyboard: X11Keyboard;
  readonly selections: Host["selections"];
  readonly onLost = new Listeners<[HostError]>();
  readonly #display: X11Display;
  #hasHadWindow = false;

  /** Takes three round trips: the greeting, the extensions, and everything else. */
  static async open(name: string, env: NodeJS.ProcessEnv): Promise<X11Host> {
    const address = { name, cookie: findCookie(name, env.XAUTHORITY) };
    const x = await waitFor(
      `an answer from the X server at "${name}"`,
      { timeout: ANSWER_TIMEOUT_MS },
      (givenUp) => X11Connection.open(address, givenUp),
    );
    try {
      if (!x.server.visual) {
        throw new HostError(`DISPLAY "${name}" has no 24-bit true colour (for Xvfb: -screen 0 1280x1024x24)`);
      }
      const display = { x, desktop: new X11Desktop(x, env), keyboard: new X11Keyboard(x) };
      await answerOf(x, `the X server at "${name}"`, (done) => x.roundTrip(done));
      return new X11Host(display);
    } catch (error) {
      x.close();
      throw error;
    }
  }

  private constructor(display: X11Display) {
    const { x } = display;
    this.#display = display;
    this.eglDisplay = { platform: "xcb", connection: x.server.address, screen: x.server.screen };
    this.keyboard = display.keyboard;
    // Only XFIXES tells when another program takes a selection.
    if (x.server.hasXfixes) x.send.xfixesQueryVersion(1, 0);
    this.selections = {
      clipboard: x.server.hasXfixes ? new X11Selection(x, "CLIPBOARD") : undefined,
      primary: x.server.hasXfixes ? new X11Selection(x, "PRIMARY") : undefined,
    };
    x.onEnd.add((reason) => {
      const fate = x.overrun ? "has stopped answering, and too many requests wait for it" : "went away";
      if (reason === "lost") this.onLost.emit(new HostError(`The X server at "${x.address.name}" ${fate}.`));
    });
  }

  get screenSize(): Size {
    const { screenSize, scale } = this.#display.desktop;
    return scaleSize(screenSize, 1 / scale);
  }

  async createWindow(options: HostWindowOptions, listener: HostWindowListener): Promise<HostWindow> {
    if (this.#display.x.ended) throw new HostError("The connection to the X server has ended.");
    if (!this.#hasHadWindow) void this.keyboard.readKeymap();
    this.#hasHadWindow = true;
    const window = new X11Window(this.#display, options, listener);
    // EGL may use another connection to look at the window.
    this.#display.x.flush();
    return window;
  }

  close(): void {
    this.#display.x.close();
  }
}
