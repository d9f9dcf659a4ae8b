// A pong from Xwayland says nothing of the programs behind it, so a ping has to go further.
import { setTimeout as delay } from "node:timers/promises";
import { Listeners } from "../../../../listeners.js";
import type { Client } from "../../../../wayland/server-client.js";
import type { ShellClient } from "../../../compositor/xdg-shell.js";
import type { Pinged } from "../frame-answers.js";
import type { WmConnection } from "./atoms.js";
import type { ManagedWindow } from "./managed-window.js";

const LOOK_INTERVAL_MS = 2;
/** A program that never rests, such as a GLX animation, is taken to have read its events after this long. */
const LONGEST_WAIT_MS = 100;

/** Finds out when the X11 programs of a view have handled all that they were sent. */
export class X11Pings implements Pinged {
  readonly onPong = new Listeners();
  silent = false;
  x: WmConnection | undefined;
  readonly #awaited = new Set<number>();
  readonly #onAnswer = new Listeners();

  constructor(
    private readonly shell: ShellClient,
    private readonly windows: () => readonly ManagedWindow[],
    readonly isWorking: () => boolean,
  ) {}

  get client(): Client {
    return this.shell.client;
  }

  ping(): void {
    if (this.silent) return;
    this.silent = true;
    void this.#ask().then(() => {
      this.silent = false;
      this.onPong.emit();
    });
  }

  /** The window has answered _NET_WM_PING, or is gone. */
  answered(window: number): void {
    if (this.#awaited.delete(window) && this.#awaited.size === 0) this.#onAnswer.emit();
  }

  /** Resolves when the events so far have been sent, and the programs have gone back to sleep. */
  async rested(): Promise<void> {
    await this.#roundTrip();
    const deadline = performance.now() + LONGEST_WAIT_MS;
    while (this.client.connected && this.isWorking() && performance.now() < deadline)
      await delay(LOOK_INTERVAL_MS);
  }

  async #ask(): Promise<void> {
    await this.#pingXwayland();
    await this.#roundTrip();
    const windows = this.windows();
    const pinged = windows.filter((window) => window.sendProtocol("_NET_WM_PING"));
    for (const { xid } of pinged) this.#awaited.add(xid);
    if (pinged.length > 0) await this.#onAnswer.next();
    if (pinged.length < windows.length || windows.length === 0) await this.rested();
    // What they drew in answer has been committed by then.
    await this.#pingXwayland();
  }

  async #pingXwayland(): Promise<void> {
    this.shell.ping();
    if (this.shell.silent) await this.shell.onPong.next();
  }

  #roundTrip(): Promise<void> {
    return new Promise((resolve) => (this.x ? this.x.roundTrip(resolve) : resolve()));
  }
}
