import { Arrears } from "../../arrears.js";
import { Seat } from "../compositor/seat/seat.js";
import type { Stage } from "../stage/stage.js";
import type { StageWindow } from "../stage/stage-window.js";
import { showDragIcons } from "./drag-icon.js";
import { Focus } from "./focus.js";
import { connectInputMethod } from "./host-input-method.js";
import { HostPointer } from "./host-pointer.js";
import { KeyRouter } from "./key-router.js";
import { KeyboardLayout } from "./layout.js";
import { PointerRouter } from "./pointer-router.js";
import { TextSelection } from "./text-selection.js";
import type { WindowInput } from "./window-input.js";

/** Joins a UI process's windows and host to its seat. */
export class Input {
  readonly layout: KeyboardLayout;
  readonly seat: Seat;
  readonly focus: Focus;
  readonly keys: KeyRouter;
  readonly pointer: PointerRouter;
  readonly clipboard: TextSelection;
  /** What takes the host's input for each window. */
  readonly sinks = new WeakMap<StageWindow, WindowInput>();
  readonly #hostPointer: HostPointer;
  /** A refresh may look at every view of the active window. */
  readonly #refreshes = new Arrears(
    () => this.focus.window?.tiling.size ?? 0,
    () => this.#queueRefresh(),
  );
  #stale = false;
  #queued = false;

  constructor(stage: Stage) {
    const { host, compositor, onClose } = stage;
    this.layout = new KeyboardLayout(host.keyboard);
    const seat = new Seat(compositor.server, this.layout);
    this.seat = seat;
    this.focus = new Focus(stage, seat);
    this.keys = new KeyRouter(seat.keyboard, this.layout, this.focus);
    this.pointer = new PointerRouter(seat, this.focus);
    this.#hostPointer = new HostPointer(seat.pointer);
    this.clipboard = new TextSelection(seat.clipboard, host.selections.clipboard, seat.keyboard, onClose);
    new TextSelection(seat.primarySelection, host.selections.primary, seat.keyboard, onClose);
    showDragIcons(seat);
    if (host.inputMethod)
      connectInputMethod(
        seat,
        host.inputMethod,
        () => this.focus.window && this.sinks.get(this.focus.window)?.area,
      );
    this.layout.onChange.add(() => seat.keyboard.settingsChanged());
    stage.onRearranged.add(() => this.refreshSoon());
    stage.onEmptied.add(() => this.#close());
    seat.popupGrab.onChange.add(() => this.refreshSoon());
    // A client that commits and then makes a round trip must find the enter among the answers.
    compositor.server.onHandled.add(() => this.#refreshSeat());
  }

  /** Something has moved, come or gone. More may follow, and what lies between is not to be reported. */
  refreshSoon(): void {
    this.#stale = true;
    if (!this.#queued) this.#refreshes.add();
  }

  /** Catches up with the changes that `refreshSoon` was told of. */
  readonly refresh = (): void => {
    this.#refreshSeat();
    this.pointer.refresh();
  };

  #queueRefresh(): void {
    this.#queued = true;
    queueMicrotask(() => {
      this.#queued = false;
      this.refresh();
    });
  }

  #close(): void {
    this.#refreshes.cancel();
    this.#hostPointer.close();
    this.seat.keyboard.close();
    this.layout.close();
  }

  /** Calls none of the user's listeners, so it is safe in the middle of a dispatch. */
  #refreshSeat(): void {
    if (!this.#stale) return;
    this.#stale = false;
    this.focus.refresh();
    this.seat.refresh();
  }
}
