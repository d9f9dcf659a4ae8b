import type { CursorName } from "../../../cursor-names.js";
import { type Cursor, type CursorPicture, closeCursor, copyCursor } from "../cursor.js";
import type { CursorImage } from "../host.js";
import { HostImage } from "../host-image.js";
import { Throttle } from "../throttle.js";
import type { X11Connection } from "./connection.js";
import type { X11Desktop } from "./desktop.js";
import { Attribute, NONE } from "./protocol.js";

/** The cursor over one window. The default one is the root window's, which the desktop themes. */
export class X11Cursor {
  readonly #x: X11Connection;
  readonly #desktop: X11Desktop;
  readonly #throttle: Throttle;
  #wanted: Cursor = "default";
  #blank: number | undefined;

  constructor(x: X11Connection, desktop: X11Desktop, window: number) {
    this.#x = x;
    this.#desktop = desktop;
    this.#throttle = new Throttle(x, () => {
      const wanted = this.#wanted;
      const named = wanted === "hidden" ? this.blank : NONE;
      const isPlain = wanted === "hidden" || wanted === "default";
      const made = isPlain
        ? NONE
        : this.#create(typeof wanted === "string" ? desktop.cursor(wanted) : wanted);
      x.send.changeWindowAttributes(window, Attribute.cursor, Uint32Array.of(made || named));
      if (made) x.send.freeCursor(made);
    });
  }

  /** The id of a cursor that shows nothing. */
  get blank(): number {
    if (this.#blank === undefined) {
      const image = new HostImage({ width: 1, height: 1 }, "argb8888");
      this.#blank = this.#create({ image, hotspot: { x: 0, y: 0 } });
      image.close();
    }
    return this.#blank;
  }

  set(cursor: CursorImage | CursorName | "hidden"): void {
    if (cursor === this.#wanted) return;
    closeCursor(this.#wanted);
    this.#wanted = copyCursor(cursor);
    this.#throttle.update();
  }

  close(): void {
    this.#throttle.close();
    closeCursor(this.#wanted);
    if (this.#blank) this.#x.send.freeCursor(this.#blank);
  }

  #create({ image, hotspot }: CursorPicture): number {
    const x = this.#x;
    const format = this.#desktop.argbFormat;
    if (format === undefined) return NONE;
    const [pixmap, gc, picture, cursor] = [x.newId(), x.newId(), x.newId(), x.newId()];
    x.send.createPixmap(32, pixmap, x.server.root, image.width, image.height);
    x.send.createGc(gc, pixmap, 0, null);
    x.send.putPixels(pixmap, gc, 32, image, image.width, image.height);
    x.send.renderCreatePicture(picture, pixmap, format, 0, null);
    x.send.renderCreateCursor(cursor, picture, hotspot.x, hotspot.y);
    x.send.renderFreePicture(picture);
    x.send.freeGc(gc);
    x.send.freePixmap(pixmap);
    return cursor;
  }
}
