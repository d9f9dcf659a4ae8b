// Native code only ever gets byte views made here, whose bounds the JavaScript engine has checked.
import { invalidValue } from "./refusal.js";

export function elementSize(view: ArrayBufferView): number {
  return "BYTES_PER_ELEMENT" in view ? Number(view.BYTES_PER_ELEMENT) : 1;
}

/** `length` elements of a view from `offset` on, or with a length of zero all the rest. */
export function bytesOf(view: ArrayBufferView, offset = 0, length = 0): Uint8Array {
  const size = elementSize(view);
  // A DataView of a detached buffer throws when asked for its length.
  const available = (view.buffer.byteLength ? view.byteLength : 0) - offset * size;
  if (length * size > available) throw invalidValue("the offset and length go past the end of the array");
  if (available === 0) return new Uint8Array(0);
  return new Uint8Array(view.buffer, view.byteOffset + offset * size, length * size || available);
}
