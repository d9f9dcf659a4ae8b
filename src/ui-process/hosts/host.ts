// The seam between the UI process and the display that it runs on.
import type { HostError } from "../../errors.js";
import type { Point, Rect, Size } from "../../geometry.js";
import type { Listeners } from "../../listeners.js";
import type { Shared } from "../../system/addons.js";
import type { PixelBuffer, ShmPixels } from "../buffers/pixel-buffer.js";
import type { InputSink } from "./input-sink.js";

export type HostName = "wayland" | "x11" | "headless";

export interface Host {
  readonly name: HostName;
  /** The DRM node that the host draws with, if it says. */
  readonly device: string | undefined;
  /** Valid until `close`, even if the connection breaks. */
  readonly eglDisplay: EglDisplay | undefined;
  readonly keyboard: HostKeyboard | undefined;
  readonly selections: Readonly<Record<"clipboard" | "primary", HostSelection | undefined>>;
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
}

/** Called only after `createWindow` has resolved and its caller has run, and never after `close`. */
export interface HostWindowListener {
  readonly input: InputSink;
  /** The size or scale changed. The next frame presented must have the new `pixelSize`. */
  resized(): void;
  /** The user asked to close the window. */
  closeRequested(): void;
  /** `busy` turned false, or a buffer came free after `acquire` had none. */
  ready(): void;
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
  /** Whether `ready` comes at the display's pace, so that no timer is needed between frames. */
  readonly pacesFrames: boolean;
  /** The last frame is still on its way, and another should wait for `ready`. */
  readonly busy: boolean;
  /** A presenter uses one of the two outputs. A headless window has neither. */
  readonly shmOutput: ShmOutput | undefined;
  readonly eglOutput: EglOutput | undefined;
  setTitle(title: string): void;
  /** Asks for a size, which the host may refuse. Calls `resized` when it takes effect, perhaps at once. */
  resize(size: Size): void;
  /** Forces a scale, or follows the host's again. Calls `resized` if that changes anything. */
  setScale(scale: number | undefined): void;
  setCursor(cursor: CursorImage | "default" | "hidden"): void;
  /** Holds the host's pointer still and reports relative motion, where the host allows it. */
  lockPointer(locked: boolean): void;
  close(): void;
}

export interface CursorImage extends Size {
  /** Device pixels of the window, as the size is. */
  readonly hotspot: Point;
  /** Draws it in "argb8888". Valid only during `setCursor`. */
  paint(target: ShmPixels): void;
}

/** Memory of the window's pixel size that the host can show. Its format is "xrgb8888". */
export interface HostBuffer {
  readonly pixels: ShmPixels;
  /** 1 if it holds the last picture that was painted, 2 for the one before, and 0 if it holds none. */
  readonly age: number;
}

/** A client's opaque buffer that the host shows itself, above the painted picture, at its own size. */
export interface Plane {
  /** The same from frame to frame while the same layer is passed through. */
  readonly key: object;
  readonly buffer: PixelBuffer;
  /** Device pixels, wholly inside the window. Planes never overlap. */
  readonly position: Point;
  /** What the host has yet to see, in buffer pixels: all of it when the plane is new or has moved. */
  readonly damage: readonly Rect[];
}

/** Lets native code send the frames that follow, with new buffers in the places of the last one's. */
export interface RelayOutput {
  accepts(buffer: PixelBuffer): boolean;
  open(places: readonly RelayPlace[], buffers: readonly PixelBuffer[]): OpenRelayOutput;
}

export interface RelayPlace {
  /** As a plane's. */
  readonly key: object;
  readonly area: Rect;
}

export interface OpenRelayOutput {
  readonly native: Shared<"relay output">;
  /** The relay is over, and the host still reads the buffers that the native output names. */
  takeOver(lent: readonly number[]): void;
}

export interface PlaneOutput {
  readonly relay?: RelayOutput | undefined;
  /** For a frame with no planes. It copies into the picture the layers that have a plane's shape. */
  readonly copyingRelay?: RelayOutput | undefined;
  /** Whether handing this buffer to the host at this place is both safe and cheaper than copying it. */
  acceptsPlane(buffer: PixelBuffer, position: Point): boolean;
}

export interface ShmOutput extends PlaneOutput {
  /** A buffer that the host is not reading, or undefined if it holds them all. */
  acquire(): HostBuffer | undefined;
  /**
   * Shows a frame at once, with no state in between. `painted` is undefined if only planes changed; the
   * first frame of each size has it. Its damage never overlaps a plane, and what lies below a plane is
   * stale. `planes` lists every plane, changed or not. The output locks their buffers for as long as the
   * host reads them.
   */
  present(
    painted: { buffer: HostBuffer; damage: readonly Rect[] } | undefined,
    planes: readonly Plane[],
  ): void;
}

/** What EGL needs to draw on a host. The bigints are addresses of the C objects. */
export type EglDisplay =
  | { readonly platform: "wayland"; readonly display: bigint }
  | { readonly platform: "xcb"; readonly connection: bigint; readonly screen: number };

/** What EGL needs to draw on a window. It is valid until the window's `close`. */
export interface EglOutput extends PlaneOutput {
  readonly native:
    | (EglDisplay & { readonly platform: "wayland"; readonly surface: bigint })
    | (EglDisplay & { readonly platform: "xcb"; readonly window: number });
  /**
   * Runs `swapBuffers`, with whatever the host's protocol needs before and after it, and shows `planes` at
   * the same moment. `swapBuffers` is undefined if only planes changed. The rest is as for a `ShmOutput`.
   */
  present(swapBuffers: (() => void) | undefined, planes: readonly Plane[]): void;
}
