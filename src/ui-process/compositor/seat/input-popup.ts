// zwp_input_popup_surface_v2: an input method's list of candidates, which lies by the caret of its field.
import { isDeepStrictEqual } from "node:util";
import type { Point, Rect } from "../../../geometry.js";
import type { ZwpInputPopupSurfaceV2 } from "../../../wayland/generated/server.js";
import type { ProgramView } from "../program-globals.js";
import type { Surface } from "../surface.js";
import { offsetFrom } from "./area.js";
import { type ActiveField, SeatClient } from "./seat-client.js";

export class InputPopup {
  #field: ActiveField | undefined;
  /** The caret, from the popup's corner. */
  #caret: Rect | undefined;

  constructor(
    private readonly resource: ZwpInputPopupSurfaceV2,
    private readonly surface: Surface,
    private readonly view: ProgramView,
  ) {
    const stopPlacing = surface.onApplied.add(() => this.follow(this.#field));
    const stopWatching = surface.resource.onDispose(() => this.follow(undefined));
    resource.onDispose(() => {
      stopPlacing();
      stopWatching();
      this.follow(undefined);
      surface.role = undefined;
    });
  }

  /** With no field it is hidden. */
  follow(field: ActiveField | undefined): void {
    this.#field = field;
    const inField = field?.state.caret ?? { x: 0, y: 0, width: 0, height: 0 };
    const corner =
      field && this.surface.resource.alive ? this.view.fromSurface(field.surface, inField) : undefined;
    const position = corner && this.#place(corner, inField.height);
    this.view.float(this.surface, position);
    const caret = corner && position && { ...inField, ...offsetFrom(position, corner) };
    if (!caret || isDeepStrictEqual(caret, this.#caret)) return;
    this.#caret = caret;
    SeatClient.of(this.resource).outbox.postUpdate(this, () => {
      const { x, y, width, height } = this.#caret ?? caret;
      this.resource.sendTextInputRectangle(x, y, width, height);
    });
  }

  /** Below the caret, or above it if it fits only there. */
  #place({ x, y }: Point, caretHeight: number): Point {
    const [{ width, height }, room] = [this.surface, this.view.size];
    const isAbove = y + caretHeight + height > room.height && y >= height;
    return { x: Math.max(0, Math.min(x, room.width - width)), y: isAbove ? y - height : y + caretHeight };
  }
}
