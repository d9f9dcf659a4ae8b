import { isDeepStrictEqual } from "node:util";
import { Throttle } from "../../../hosts/throttle.js";
import type { WindowEvent } from "../../../hosts/x11/addon.js";
import { CURRENT_TIME, Geometry, NONE } from "../../../hosts/x11/protocol.js";
import type { ViewDesktop } from "../view-desktop.js";
import type { WmConnection } from "./atoms.js";
import { ManagedWindow } from "./managed-window.js";

const POINTER_ROOT = 1;
const StackMode = { above: 0, below: 1 } as const;
const NORMAL_MODE = 0;
/** Focus events with this detail or a higher one tell where the pointer is, not where the focus was put. */
const POINTER_DETAIL = 5;

/** Keeps the X server's focus and stacking as the desktop's are, since it routes input by its own. */
export class X11Focus {
  readonly #throttle: Throttle;
  /** With none, keys follow the pointer, which serves windows that place themselves. */
  #focused: ManagedWindow | "pointer" | undefined = "pointer";
  #stack: readonly number[] = [];
  #list: readonly number[] = [];
  /** Our changes of focus that the server has yet to confirm. */
  #unconfirmed = 0;

  /** @param holdInput Keeps input from overtaking the requests that have been made. */
  constructor(
    private readonly x: WmConnection,
    private readonly desktop: ViewDesktop,
    private readonly holdInput: () => void,
  ) {
    this.#throttle = new Throttle(x, () => this.#restack());
  }

  readonly update = (): void => {
    this.updateFocus();
    if (isDeepStrictEqual([this.#wantedStack, this.#wantedList], [this.#stack, this.#list])) return;
    this.#throttle.update();
    this.holdInput();
  };

  /** A program may move the focus between X11 windows itself. */
  handle(window: ManagedWindow, event: WindowEvent): void {
    if (event.type !== "focus" || !event.focused || event.mode !== NORMAL_MODE) return;
    if (event.detail >= POINTER_DETAIL || this.#unconfirmed > 0) return;
    if (this.#focused instanceof ManagedWindow && window !== this.#focused) this.desktop.activate(window);
  }

  close(): void {
    this.#throttle.close();
  }

  get #wantedStack(): number[] {
    const { windows, arrangement } = this.desktop;
    const shown = new Set(arrangement.stack);
    return idsOf([...[...windows].filter((window) => !shown.has(window)), ...shown]);
  }

  get #wantedList(): number[] {
    return idsOf([...this.desktop.windows]);
  }

  readonly updateFocus = (): void => {
    const { x, desktop } = this;
    const owner = desktop.keyboardOwner;
    const window = owner instanceof ManagedWindow && desktop.focused ? owner : undefined;
    const focused = desktop.active ? window : "pointer";
    if (focused === this.#focused) return;
    this.#focused = focused;
    if (!window) x.send.setInputFocus(POINTER_ROOT, focused ? POINTER_ROOT : NONE, CURRENT_TIME);
    else if (window.hints.takesInput) x.send.setInputFocus(POINTER_ROOT, window.xid, CURRENT_TIME);
    window?.sendProtocol("WM_TAKE_FOCUS");
    x.setProperty(x.server.root, "_NET_ACTIVE_WINDOW", "WINDOW", [window?.xid ?? NONE]);
    this.#unconfirmed++;
    x.roundTrip(() => this.#unconfirmed--);
    this.holdInput();
  };

  /** From the bottom up, so that menus and tooltips stay above them all. */
  #restack(): void {
    const { x } = this;
    const [stack, list] = [this.#wantedStack, this.#wantedList];
    const alive = new Set(stack);
    const former = this.#stack.filter((id) => alive.has(id));
    const firstMoved = stack.findIndex((id, index) => id !== former[index]);
    for (const [index, id] of stack.entries()) {
      if (firstMoved < 0 || index < firstMoved) continue;
      const below = stack[index - 1];
      if (!below) x.send.configureWindow(id, Geometry.stackMode, Uint32Array.of(StackMode.below));
      else
        x.send.configureWindow(
          id,
          Geometry.stackMode | Geometry.sibling,
          Uint32Array.of(below, StackMode.above),
        );
    }
    if (!isDeepStrictEqual(list, this.#list))
      x.setProperty(x.server.root, "_NET_CLIENT_LIST", "WINDOW", list);
    [this.#stack, this.#list] = [stack, list];
    this.holdInput();
  }
}

function idsOf(windows: readonly unknown[]): number[] {
  return windows.filter((window) => window instanceof ManagedWindow).map(({ xid }) => xid);
}
