import { ClosedError, HostError } from "../../../errors.js";
import { IncomingText } from "../incoming-text.js";
import { MAX_SELECTION_BYTES } from "../limits.js";
import type { X11Connection } from "./connection.js";
import { CURRENT_TIME, NONE } from "./protocol.js";

/**
 * Asks a selection's owner for one of its targets, as the ICCCM describes. Each transfer has a window of its
 * own, so that a late answer cannot be taken for part of another.
 */
export function readSelection(x: X11Connection, selection: number, target: number): Promise<Buffer> {
  const disconnected = (): Error => new ClosedError("The connection to the X server has ended.");
  if (x.ended) return Promise.reject(disconnected());
  const window = x.createHiddenWindow();
  let inPieces = false;

  const text = new IncomingText(() => {
    stopListening();
    stopWatching();
    x.send.destroyWindow(window);
  });
  const stopWatching = x.onEnd.add(() => text.fail(disconnected()));
  const refused = (): void => text.fail(new HostError("The owner of the host's selection did not give it."));

  // Reading deletes the property, which tells the owner to send the next piece.
  const take = (): void =>
    x.send.getProperty(1, window, selection, 0, 0, MAX_SELECTION_BYTES / 4, (property) => {
      if (!property) return refused();
      if (property.kind === NONE) return;
      if (property.kind === x.atom("INCR")) {
        inPieces = true;
        text.add(new Uint8Array(), property.value.length >= 4 ? property.value.readUInt32LE() : 0);
        return;
      }
      text.add(property.value, property.bytesAfter);
      if (!inPieces || property.value.length === 0) text.end();
    });

  const stopListening = x.listen(window, (event) => {
    if (event.type === "selectionReady") {
      if (event.property === NONE) refused();
      else take();
    } else if (event.type === "property" && inPieces && !event.deleted) take();
  });
  x.send.convertSelection(window, selection, target, selection, CURRENT_TIME);
  return text.bytes;
}
