// Which view has the keyboard.
import { Listeners } from "../../listeners.js";
import type { Seat } from "../compositor/seat/seat.js";
import type { Stage } from "../stage/stage.js";
import type { StageView } from "../stage/stage-view.js";
import type { StageWindow } from "../stage/stage-window.js";
import type { ViewContent } from "../stage/view-content.js";

interface Choice {
  readonly view: StageView;
  /** The id of the newest view when the choice was made. */
  readonly newest: number;
}

export class Focus {
  /** Another view, or none, has it now, and the seat has been told. */
  readonly onChange = new Listeners();
  /** The active window and the focused view were worked out again, and may have changed. */
  readonly onSettled = new Listeners();
  readonly #choices = new WeakMap<StageWindow, Choice>();
  readonly #withheld = new Set<StageView>();
  #active: StageWindow | undefined;
  #view: StageView | undefined;
  #content: ViewContent | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly seat: Seat,
  ) {}

  /** With no display to say which window is active, one always is. */
  get window(): StageWindow | undefined {
    if (this.#active && !this.#active.closed) return this.#active;
    if (this.stage.host.name !== "headless") return undefined;
    for (const window of this.stage.windows) if (!window.closed) return window;
    return undefined;
  }

  get view(): StageView | undefined {
    return this.#view;
  }

  activate(window: StageWindow | undefined): void {
    this.#active = window;
    this.refresh();
  }

  choose(view: StageView): void {
    const { window } = view;
    this.#withheld.delete(view);
    this.#choices.set(window, { view, newest: window.newestViewId });
    this.activate(window);
  }

  /**
   * Keeps the keyboard from a view until it is chosen again, or the function that this returns is called. An open
   * menu keeps it, since that would close for good.
   */
  withhold(view: StageView): () => void {
    if (!this.seat.popupGrab.active) this.#withheld.add(view);
    this.refresh();
    return () => {
      if (this.#withheld.delete(view)) this.refresh();
    };
  }

  /** A press on what takes no keys, such as a tab bar, leaves the focus where it is in that window. */
  pressed(window: StageWindow, view: StageView | undefined): void {
    if (view && (view.content?.keyboardTarget || view.events.listenerCount("keydown") > 0)) this.choose(view);
    else this.activate(window);
  }

  refresh(): void {
    const { window } = this;
    const entitled = window && this.#viewIn(window);
    const view = entitled && this.#withheld.has(entitled) ? undefined : entitled;
    const content = view?.content;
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
    this.onSettled.emit();
  }

  /** The user's choice, unless it is out of sight or a newer view takes keys; then the topmost that does. */
  #viewIn(window: StageWindow): StageView | undefined {
    const choice = this.#choices.get(window);
    const chosen =
      choice?.view.visible && choice.view.window === window && !choice.view.closed ? choice : undefined;
    if (chosen?.newest === window.newestViewId) return chosen.view;
    const takesKeys = ({ id, visible, inputTransparent, content }: StageView): boolean =>
      visible && !inputTransparent && id > (chosen?.newest ?? 0) && content?.keyboardTarget !== undefined;
    return window.views.findLast(takesKeys) ?? chosen?.view;
  }
}
