import type { CursorName } from "../../../cursor-names.js";
import type { Size } from "../../../geometry.js";
import { Listeners } from "../../../listeners.js";
import { SharedMemory } from "../../../system/shared-memory.js";
import type { CursorPicture } from "../cursor.js";
import { CursorTheme } from "../cursor-theme.js";
import type { X11Connection } from "./connection.js";
import { EventMask } from "./protocol.js";

const DPI_AT_SCALE_ONE = 96;
const MAX_RESOURCE_WORDS = 1 << 18;

/** What all windows need to know about the screen. It is filled in by the next round trip. */
export class X11Desktop {
  scale = 1;
  readonly onScale = new Listeners();
  readonly colormap: number;
  /** In device pixels. */
  screenSize: Size = { width: 1, height: 1 };
  hasWindowManager = false;
  hasSharedMemory = false;
  /** RENDER's id for "argb8888". */
  argbFormat: number | undefined;
  readonly #x: X11Connection;
  #resources = "";
  #theme: CursorTheme | undefined;

  constructor(
    x: X11Connection,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    this.#x = x;
    x.onEnd.add(() => this.#theme?.close());
    const { root, visual, hasRender } = x.server;
    this.colormap = x.newId();
    x.send.createColormap(0, this.colormap, root, visual);
    x.selectEvents(root, EventMask.property | EventMask.structure);
    const resized = ({ width, height }: Size): void => {
      this.screenSize = { width, height };
    };
    x.send.getGeometry(root, (size) => size && resized(size));
    x.listen(root, (event) => {
      if (event.type === "configure") resized(event);
      if (event.type === "property" && event.property === x.atom("RESOURCE_MANAGER")) this.#readScale();
    });
    this.#readScale();
    this.#trySharedMemory();
    this.lookForWindowManager();
    if (hasRender) {
      x.send.renderQueryPictFormats((format) => {
        this.argbFormat = format;
      });
    }
  }

  /** One may start or stop at any time, so each new window asks again. */
  lookForWindowManager(): void {
    this.#x.send.getWindowAttributes(this.#x.server.root, (root) => {
      this.hasWindowManager = ((root?.allEventMasks ?? 0) & EventMask.substructureRedirect) !== 0;
    });
  }

  /** In the theme that the environment names, or else the desktop's resources. */
  cursor(name: CursorName): CursorPicture {
    const resource = (key: string): string | undefined =>
      new RegExp(`^Xcursor\\.${key}:\\s*(.+)`, "m").exec(this.#resources)?.[1];
    const env = { XCURSOR_THEME: resource("theme"), XCURSOR_SIZE: resource("size"), ...this.env };
    this.#theme ??= new CursorTheme(env);
    // On X11 a size that is given counts device pixels.
    return this.#theme.get(name, env.XCURSOR_SIZE ? 1 : Math.round(this.scale));
  }

  #readScale(): void {
    const x = this.#x;
    const [{ root }, property] = [x.server, x.atom("RESOURCE_MANAGER")];
    x.send.getProperty(0, root, property, 0, 0, MAX_RESOURCE_WORDS, (resources) => {
      this.#resources = `${resources?.value}`;
      const dpi = Number(/^Xft\.dpi:\s*([\d.]+)/m.exec(this.#resources)?.[1]) || DPI_AT_SCALE_ONE;
      // Desktops offer quarter steps. A value a little off 96 is meant for fonts alone.
      const scale = Math.min(Math.max(Math.round((dpi / DPI_AT_SCALE_ONE) * 4) / 4, 1), 8);
      if (scale === this.scale) return;
      this.scale = scale;
      this.onScale.emit();
    });
  }

  // A server may list MIT-SHM and still not get our descriptors, as behind a forwarded socket.
  #trySharedMemory(): void {
    const x = this.#x;
    if (!x.server.isLocal || !x.server.shmOpcode) return;
    this.hasSharedMemory = true;
    const stopListening = x.onEvent.add((event) => {
      if (event.type === "error" && event.opcode === x.server.shmOpcode) this.hasSharedMemory = false;
    });
    const memory = new SharedMemory("mullion-probe", 4096);
    const segment = x.newId();
    x.send.shmAttach(segment, memory.fd);
    x.send.shmDetach(segment);
    memory.close();
    x.roundTrip(stopListening);
  }
}
