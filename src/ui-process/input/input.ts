import { Clipboard } from "../api/clipboard.js";
import type { UIProcess } from "../api/ui-process.js";
import { Seat } from "../compositor/seat/seat.js";
import { showDragIcons } from "./drag-icon.js";
import { Focus } from "./focus.js";
import { HostPointer } from "./host-pointer.js";
import { KeyRouter } from "./key-router.js";
import { KeyboardLayout } from "./layout.js";
import { PointerRouter } from "./pointer-router.js";
import { TextSelection } from "./text-selection.js";

/** Joins a UI process's windows and host to its seat. */
export class Input {
  readonly layout: KeyboardLayout;
  readonly seat: Seat;
  readonly focus: Focus;
  readonly keys: KeyRouter;
  readonly pointer: PointerRouter;
  readonly clipboard: Clipboard;
  readonly #hostPointer: HostPointer;
  #stale = false;

  constructor(ui: UIProcess) {
    const { hostDisplay: host, compositor, onClose } = ui;
    this.layout = new KeyboardLayout(host.keyboard);
    const seat = new Seat(compositor.server, this.layout);
    this.seat = seat;
    this.focus = new Focus(ui, seat);
    this.keys = new KeyRouter(seat.keyboard, this.layout, this.focus);
    this.pointer = new PointerRouter(seat, this.focus);
    this.#hostPointer = new HostPointer(seat.pointer);
    const clipboard = new TextSelection(seat.clipboard, host.selections.clipboard, seat.keyboard, onClose);
    this.clipboard = new Clipboard(ui, clipboard);
    new TextSelection(seat.primarySelection, host.selections.primary, seat.keyboard, onClose);
    showDragIcons(seat);
    this.layout.onChange.add(() => seat.keyboard.settingsChanged());
    seat.popupGrab.onChange.add(() => this.refreshSoon());
    // A client that commits and then makes a round trip must find the enter among the answers.
    compositor.server.onHandled.add(() => this.#refreshSeat());
  }

  /** Something has moved, come or gone. More may follow, and what lies between is not to be reported. */
  refreshSoon(): void {
    if (this.#stale) return;
    this.#stale = true;
    queueMicrotask(this.refresh);
  }

  /** Catches up with the changes that `refreshSoon` was told of. */
  readonly refresh = (): void => {
    this.#refreshSeat();
    this.pointer.refresh();
  };

  close(): void {
    this.#hostPointer.close();
    this.seat.close();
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
