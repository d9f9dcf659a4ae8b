import type { Size } from "../../../geometry.js";
import type { XdgSurface, XdgToplevel, ZxdgToplevelDecorationV1 } from "../../../wayland/generated/client.js";
import { XdgToplevelState, ZxdgToplevelDecorationV1Mode } from "../../../wayland/generated/enums.js";
import type { Globals } from "./globals.js";
import type { HostSurface } from "./surface.js";

const APP_ID = "mullion";

/** What the host wants of a window. */
export interface Configuration {
  /** With our title bar, in the host's logical pixels. A side of zero is left to us. */
  readonly size: Size;
  readonly activated: boolean;
  readonly maximized: boolean;
  readonly fullscreen: boolean;
  /** The size is not ours to change. */
  readonly fixed: boolean;
  readonly needsDecorations: boolean;
}

/** A window's role on the host. It gathers the events of a configuration, and acknowledges them on request. */
export class HostToplevel {
  readonly proxy: XdgToplevel;
  readonly #xdgSurface: XdgSurface;
  readonly #decoration: ZxdgToplevelDecorationV1 | undefined;
  #serial: number | undefined;

  constructor(
    globals: Globals,
    surface: HostSurface,
    listener: { configured(configuration: Configuration): void; closeRequested(): void },
  ) {
    let size: Size = { width: 0, height: 0 };
    let states = new Uint32Array();
    let hostDecorates = false;
    this.#xdgSurface = globals.shell.getXdgSurface(surface.proxy).listen({
      configure: (serial) => {
        const is = (...names: (keyof typeof XdgToplevelState)[]): boolean =>
          names.some((name) => states.includes(XdgToplevelState[name]));
        this.#serial = serial;
        listener.configured({
          size,
          activated: is("activated"),
          maximized: is("maximized"),
          fullscreen: is("fullscreen"),
          fixed: is("maximized", "fullscreen", "tiledLeft", "tiledRight", "tiledTop", "tiledBottom"),
          needsDecorations: !hostDecorates && !is("fullscreen"),
        });
      },
    });
    this.proxy = this.#xdgSurface.getToplevel().listen({
      configure(width, height, bytes) {
        size = { width: Math.max(width, 0), height: Math.max(height, 0) };
        states = new Uint32Array(bytes.slice().buffer, 0, bytes.length >> 2);
      },
      close: () => listener.closeRequested(),
    });
    this.proxy.setAppId(APP_ID);
    this.#decoration = globals.decorations?.getToplevelDecoration(this.proxy).listen({
      configure(mode) {
        hostDecorates = mode === ZxdgToplevelDecorationV1Mode.serverSide;
      },
    });
    this.#decoration?.setMode(ZxdgToplevelDecorationV1Mode.serverSide);
  }

  /** Promises that the next commit meets the last configuration, with this size below a bar of this height. */
  acknowledge({ width, height }: Size, barHeight: number): void {
    if (this.#serial !== undefined) this.#xdgSurface.ackConfigure(this.#serial);
    this.#serial = undefined;
    this.#xdgSurface.setWindowGeometry(0, -barHeight, width, height + barHeight);
  }

  destroy(): void {
    this.#decoration?.destroy();
    this.proxy.destroy();
    this.#xdgSurface.destroy();
  }
}
