// What a report will show, gathered while a test or a run goes on.
import { followActions, noteAction } from "../../actions.js";
import { messageOf } from "../../errors.js";
import type { App, Image, UIProcess, View, Window } from "../../index.js";
import { watchCalls } from "../watch-calls.js";
import { FilmStrip } from "./film-strip.js";

export interface Action {
  /** As `Date.now()` gives it. */
  readonly time: number;
  readonly text: string;
}

/** A screenshot that did not match. */
export interface Mismatch {
  readonly reference: string;
  readonly expected: Image;
  readonly actual: Image;
  readonly diff: Image | undefined;
}

/** A program, and what was learnt of it while it could still answer. */
export interface Witness {
  readonly app: App;
  ending?: string;
  widgets?: string;
}

const MOST_ACTIONS = 500;
const MOST_MISMATCHES = 4;
const MOST_PROGRAMS = 16;
const TREE_PATIENCE_MS = 2000;

const open = new Set<Evidence>();

export class Evidence {
  readonly began = Date.now();
  readonly actions: Action[] = [];
  readonly mismatches: Mismatch[] = [];
  readonly programs: Witness[] = [];
  readonly film = new FilmStrip();

  /** It belongs to the UI process of the subject, or if that is only an image, to every one. */
  static addMismatch(ui: UIProcess | undefined, mismatch: Mismatch): void {
    for (const evidence of open) {
      if (!ui || evidence.ui === ui) keepLast(evidence.mismatches, mismatch, MOST_MISMATCHES);
    }
  }

  /** Start the UI process with `history`, and make this before its first window. */
  constructor(private readonly ui: UIProcess) {
    open.add(this);
    followActions(ui, (text) => keepLast(this.actions, { time: Date.now(), text }, MOST_ACTIONS));
    followViews(ui, (view) => this.#followView(view));
    ui.on("window", (window: Window) => this.film.follow(window));
    ui.on("close", () => open.delete(this));
    noteCalls(ui, ui.clock, "clock", ["step"]);
  }

  /** Takes the last picture and the widget trees. Call it before the UI process closes. */
  async complete(): Promise<void> {
    const trees = this.programs.map(async (program) => {
      program.widgets = await program.app.accessibilityTree({ timeout: TREE_PATIENCE_MS }).catch(messageOf);
    });
    await Promise.all([this.film.finish(), ...trees]);
  }

  #followView(view: View): void {
    const { ui } = this;
    noteCalls(ui, view, "view", ["run", "load", "reload", "back", "forward", "setBounds"]);
    noteCalls(ui, view.mouse, "mouse", ["click", "dblclick", "down", "up", "move", "drag", "wheel"]);
    noteCalls(ui, view.keyboard, "keyboard", ["press", "type", "down", "up"]);
    noteCalls(ui, view.touch, "touch", ["tap", "down", "move", "up"]);
    view.on("run", (app) => {
      const program: Witness = { app };
      keepLast(this.programs, program, MOST_PROGRAMS);
      void app.exited.then(({ code, signal }) => {
        program.ending = signal ? `was killed by ${signal}` : `exited with status ${code}`;
      });
    });
  }
}

/** Calls `follow` once for each view that a UI process gets from now on. */
export function followViews(ui: UIProcess, follow: (view: View) => void): void {
  const followed = new WeakSet<View>();
  ui.on("window", (window) =>
    window.on("view", (view) => {
      if (!followed.has(view)) follow(view);
      followed.add(view);
    }),
  );
}

function noteCalls<Target extends object>(
  ui: UIProcess,
  target: Target,
  name: string,
  methods: readonly (keyof Target & string)[],
): void {
  watchCalls(target, methods, (call, method, args) => {
    // A locator passes its own signal on, and an environment may hold secrets.
    const shown = args.filter(
      (each) => typeof each !== "object" || !each || !("signal" in each || "env" in each),
    );
    noteAction(ui, `${name}.${method}`, shown);
    return call();
  });
}

function keepLast<Item>(items: Item[], item: Item, most: number): void {
  if (items.push(item) > most) items.shift();
}
