// The seam between the UI process and the display that it runs on.
import type { CursorName } from "../../cursor-names.js";
import type { HostError } from "../../errors.js";
import type { Point, Size } from "../../geometry.js";
import type { TextEdit, TextField } from "../../keyboard/text-field.js";
import type { Listeners } from "../../listeners.js";
import type { Shared } from "../../system/addons.js";
import type { ShmPixels } from "../buffers/pixel-buffer.js";
import type { InputSink } from "./input-sink.js";

/** The kind of display that windows open on. */
export type HostName = "wayland" | "x11" | "headless";

export interface Host {
  readonly name: HostName;
  /** The DRM node that the host draws with, if it says. */
  readonly device: string | undefined;
  /** Valid until `close`, even if the connection breaks. */
  readonly eglDisplay: EglDisplay | undefined;
  readonly keyboard: HostKeyboard | undefined;
  readonly inputMethod?: HostInputMethod;
  readonly selections: Readonly<Record<"clipboard" | "primary", HostSelection | undefined>>;
  /** In logical pixels, if windows can be placed on it. */
  readonly screenSize?: Size;
  /** The connection broke. Every call on the host and its windows stays safe, and does nothing. */
  readonly onLost: Listeners<[HostError]>;
  /** Resolves once the window's first size and scale are known. Rejects if the host is lost or closed. */
  createWindow(options: HostWindowOptions, listener: HostWindowListener): Promise<HostWindow>;
  close(): void;
}

export interface HostKeyboard {
  /** The host's layout in xkb's text format, once known. */
  readonly keymap: string | undefined;
  /** Keys a second, and milliseconds before the first repeat. */
  readonly repeat: { readonly rate: number; readonly delay: number };
  readonly onChange: Listeners;
}

export interface HostInputMethod {
  /** The field that has the keyboard, if any. Its caret is in the logical pixels of the active window. */
  setField(field: TextField | undefined): void;
  /** An edit for the field of that identity. */
  readonly onEdit: Listeners<[identity: object, edit: TextEdit]>;
}

/** Fetches the UTF-8 text of a selection, when someone pastes it. */
export type TextSource = () => Promise<Uint8Array>;

export interface HostSelection {
  /** The text that another program on the host offers now: what `onChange` last gave, unless we took over. */
  readonly current: TextSource | undefined;
  /** Makes our text the host's selection. */
  offer(source: TextSource): void;
  /** Another program on the host took the selection. Undefined if it holds no text. Never our own offer. */
  readonly onChange: Listeners<[TextSource | undefined]>;
}

export interface HostWindowOptions extends Size {
  readonly title: string;
  /** Device pixels for each logical one. Undefined follows the host. */
  readonly scale: number | undefined;
  readonly position?: Point | undefined;
  readonly fullscreen?: boolean | undefined;
}

/** Where a window lies on the screen. The host may refuse what is asked. */
export interface WindowPlace {
  /** Of its top left corner without decorations, in its logical pixels. Undefined if the host does not say. */
  readonly position: Point | undefined;
  readonly fullscreen: boolean;
  move(position: Point): void;
  setFullscreen(fullscreen: boolean): void;
}

/** Called only after `createWindow` has resolved and its caller has run, and never after `close`. */
export interface HostWindowListener {
  readonly input: InputSink;
  /** The size or scale changed. The next frame presented must have the new `pixelSize`. */
  resized(): void;
  /** Its position changed. */
  moved?(): void;
  /** The user asked to close the window. */
  closeRequested(): void;
  /** The host lost the window's pixels. */
  exposed(): void;
}

export interface HostWindow {
  /** Logical pixels, without decorations. */
  readonly size: Size;
  readonly scale: number;
  /** Device pixels: the size of a frame. */
  readonly pixelSize: Size;
  /** Milliseconds between the display's refreshes. */
  readonly refreshInterval: number;
  readonly place: WindowPlace;
  /** Takes its frames; see native/frames/sink.h. A headless window has none. */
  readonly sink: Shared<"sink"> | undefined;
  readonly eglWindow: EglWindow | undefined;
  /** Sends what must arrive with the first frame after `exposed`. That frame must follow at once. */
  beforeFrame?(): void;
  /** The sink has left events to be handled, or requests to be sent. */
  serveConnection?(): void;
  setTitle(title: string): void;
  /** Asks for a size, which the host may refuse. Calls `resized` when it takes effect, perhaps at once. */
  resize(size: Size): void;
  /** Forces a scale, or follows the host's again. Calls `resized` if that changes anything. */
  setScale(scale: number | undefined): void;
  setCursor(cursor: CursorImage | CursorName | "hidden"): void;
  /** Holds the host's pointer still and reports relative motion, where the host allows it. */
  lockPointer(locked: boolean): void;
  /** Keeps the screen from blanking or locking, where the host allows it. */
  inhibitIdle?(inhibited: boolean): void;
  close(): void;
}

export interface CursorImage extends Size {
  /** Device pixels of the window, as the size is. */
  readonly hotspot: Point;
  /** Draws it in "argb8888". Valid only during `setCursor`. */
  paint(target: ShmPixels): void;
}

/** What EGL needs to draw on a host. The bigints are addresses of the C objects. */
export type EglDisplay =
  | { readonly platform: "wayland"; readonly display: bigint }
  | { readonly platform: "xcb"; readonly connection: bigint; readonly screen: number };

/** What EGL needs to draw on a window. It is valid until the window's `close`. */
export type EglWindow =
  | (EglDisplay & { readonly platform: "wayland"; readonly surface: bigint })
  | (EglDisplay & { readonly platform: "xcb"; readonly window: number });
