// The cursor that a capture of a program shows: that of the user's pointer, or of a tool's.
import type { CursorName } from "../../../cursor-names.js";
import type { Point } from "../../../geometry.js";
import { system } from "../../../system/system.js";
import { Picture } from "../../buffers/picture.js";
import { PixelBuffer } from "../../buffers/pixel-buffer.js";
import type { ScreenPointer } from "../../compositor/capture/camera.js";
import type { ProgramView } from "../../compositor/program-globals.js";
import { offsetFrom } from "../../compositor/seat/area.js";
import type { Pointer } from "../../compositor/seat/pointer.js";
import type { Seat } from "../../compositor/seat/seat.js";
import { SeatClient } from "../../compositor/seat/seat-client.js";
import type { Drawable } from "../../graph/nodes.js";
import { CursorTheme } from "../../hosts/cursor-theme.js";
import { MAX_CURSOR_SIDE } from "../../hosts/limits.js";
import type { StageView } from "../../stage/stage-view.js";

export interface ShownCursor extends ScreenPointer {
  readonly drawable: Drawable;
}

interface CursorDrawable {
  readonly drawable: Drawable;
  readonly hotspot: Point;
}

export class ViewCursor {
  readonly #named = new Map<string, CursorDrawable & { readonly buffer: PixelBuffer }>();
  #closed = false;

  constructor(
    private readonly access: ProgramView,
    private readonly seat: Seat,
    private readonly view: StageView,
  ) {
    access.onClose.add(() => this.#close());
  }

  get current(): ShownCursor | undefined {
    const found = !this.#closed && this.#find();
    if (!found) return undefined;
    const [{ cursor }, position] = found;
    if (cursor === "hidden") return undefined;
    let shape = typeof cursor === "string" ? this.#load(cursor) : { ...cursor, drawable: cursor.surface };
    // As on a host.
    if (Math.max(shape.drawable.width, shape.drawable.height) > MAX_CURSOR_SIDE)
      shape = this.#load("default");
    const { drawable, hotspot } = shape;
    const bounds = { ...offsetFrom(hotspot, position), width: drawable.width, height: drawable.height };
    return drawable.width > 0 ? { drawable, position, bounds } : undefined;
  }

  /** The user's pointer counts only over the program's surfaces, and while no tool has moved there since. */
  #find(): [Pointer, Point] | undefined {
    const { access, seat } = this;
    const { focus } = seat.pointer;
    if (
      focus &&
      access.has(focus.surface.client) &&
      SeatClient.of(focus.surface).lastPointer === seat.pointer
    ) {
      const position = access.fromSurface(focus.surface, focus.position);
      if (position) return [seat.pointer, position];
    }
    for (const pointer of seat.pointers) if (pointer.place?.area === access) return [pointer, pointer.place];
    return undefined;
  }

  #load(name: CursorName): CursorDrawable {
    const scale = Math.ceil(this.view.state.scale);
    const key = `${name}@${scale}`;
    const known = this.#named.get(key);
    if (known) return known;
    const theme = new CursorTheme(this.view.stage.env);
    const { image, hotspot } = theme.get(name, scale);
    // A mapping of our own outlasts the theme, so that a view holds no descriptor for each cursor.
    const memory = new (system().Mapping)(image.fd, image.memory.size, false);
    theme.close();
    const [buffer, picture] = [new PixelBuffer(image, { ...image, memory, fd: undefined }), new Picture()];
    buffer.onDispose.add(() => memory.close());
    picture.show(buffer);
    const size = { width: image.width / scale, height: image.height / scale };
    const drawable: Drawable = { picture, ...size, source: buffer.bounds, transform: 0, opaque: [] };
    const shape = { buffer, drawable, hotspot: { x: hotspot.x / scale, y: hotspot.y / scale } };
    this.#named.set(key, shape);
    return shape;
  }

  #close(): void {
    this.#closed = true;
    for (const { drawable, buffer } of this.#named.values()) {
      drawable.picture.close();
      buffer.drop();
    }
    this.#named.clear();
  }
}
