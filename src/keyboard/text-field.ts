// What passes between a text field and an input method. Positions in a text count its UTF-8 bytes.
import type { Rect } from "../geometry.js";

/** A field that takes text now. The numbers are those of zwp_text_input_v3. */
export interface TextField {
  /** The same for as long as it is the same field. */
  readonly identity: object;
  readonly surrounding:
    | { readonly text: string; readonly cursor: number; readonly anchor: number }
    | undefined;
  readonly changeCause: number;
  readonly hint: number;
  readonly purpose: number;
  readonly caret: Rect | undefined;
}

/** One step of an input method. Any earlier preedit goes, and the three parts are then applied in this order. */
export interface TextEdit {
  readonly erase?: { readonly before: number; readonly after: number } | undefined;
  readonly insert?: string | undefined;
  /** Text that is shown at the caret and is not yet the field's. A range of -1 hides the caret. */
  readonly preedit?: { readonly text: string; readonly begin: number; readonly end: number } | undefined;
}

/** The most text that fits one Wayland message. */
export const MOST_EDIT_BYTES = 4000;

/** Bytes that are no UTF-8 grow when they are decoded, so even a text that came in one message may not fit one. */
export function fitsMessage(text: string | undefined): boolean {
  return Buffer.byteLength(text ?? "") <= MOST_EDIT_BYTES;
}
