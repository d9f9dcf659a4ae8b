// Which view has the keyboard.
import { Listeners } from "../../listeners.js";
import type { UIProcess } from "../api/ui-process.js";
import type { View } from "../api/view.js";
import type { Window } from "../api/window.js";
import type { Seat } from "../compositor/seat/seat.js";
import type { ViewContent } from "../stage/view-content.js";

interface Choice {
  readonly view: View;
  /** The id of the newest view when the choice was made. */
  readonly newest: number;
}

export class Focus {
  /** Another view, or none, has it now, and the seat has been told. */
  readonly onChange = new Listeners();
  readonly #choices = new WeakMap<Window, Choice>();
  #active: Window | undefined;
  #view: View | undefined;
  #content: ViewContent | undefined;

  constructor(
    private readonly ui: UIProcess,
    private readonly seat: Seat,
  ) {}

  /** With no display to say which window is active, one always is. */
  get window(): Window | undefined {
    if (this.#active && !this.#active.closed) return this.#active;
    return this.ui.host === "headless" ? this.ui.windows.find((window) => !window.closed) : undefined;
  }

  get view(): View | undefined {
    return this.#view;
  }

  activate(window: Window | undefined): void {
    this.#active = window;
    this.refresh();
  }

  choose(view: View): void {
    const { window } = view;
    this.#choices.set(window, { view, newest: Math.max(...window.views.map(({ id }) => id)) });
    this.activate(window);
  }

  /** A press on what takes no keys, such as a tab bar, leaves the focus where it is in that window. */
  pressed(window: Window, view: View | undefined): void {
    if (view && (view.pane.content?.keyboardTarget || view.listenerCount("keydown") > 0)) this.choose(view);
    else this.activate(window);
  }

  refresh(): void {
    const { window } = this;
    const view = window && this.#viewIn(window);
    const content = view?.pane.content;
    const [formerView, formerContent] = [this.#view, this.#content];
    this.#view = view;
    this.#content = content;
    if (content !== formerContent) {
      const { popupGrab } = this.seat;
      if (!popupGrab.isHeldBy(content?.keyboardTarget?.client)) popupGrab.dismiss();
      formerContent?.setFocused?.(false);
      content?.setFocused?.(true);
    }
    const target = content?.keyboardTarget;
    // What is held belongs to the view that is losing the focus, so the next one must not be told of it.
    if (view !== formerView) {
      this.seat.keyboard.setFocus(undefined);
      this.onChange.emit();
    }
    this.seat.keyboard.setFocus(target?.resource.alive ? target : undefined);
  }

  /** The user's choice, unless it is out of sight or a newer view takes keys; then the topmost that does. */
  #viewIn(window: Window): View | undefined {
    const choice = this.#choices.get(window);
    const chosen = choice?.view.visible && window.views.includes(choice.view) ? choice : undefined;
    const takesKeys = ({ id, visible, inputTransparent, pane }: View): boolean =>
      visible &&
      !inputTransparent &&
      id > (chosen?.newest ?? 0) &&
      pane.content?.keyboardTarget !== undefined;
    return window.views.findLast(takesKeys) ?? chosen?.view;
  }
}
