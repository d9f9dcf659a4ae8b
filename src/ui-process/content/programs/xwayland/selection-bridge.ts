import { Listeners } from "../../../../listeners.js";
import type { Client } from "../../../../wayland/server-client.js";
import type { DataSource } from "../../../compositor/seat/data-source.js";
import type { Seat } from "../../../compositor/seat/seat.js";
import { oneAtATime } from "../../../hosts/incoming-text.js";
import { X11Selection } from "../../../hosts/x11/selection.js";
import { TextSelection } from "../../../input/text-selection.js";
import type { ViewDesktop } from "../view-desktop.js";
import type { WmConnection } from "./atoms.js";

/**
 * Carries the text of the clipboard and the primary selection between an X server and the seat. Like any client,
 * the X server learns of another's only while its view has the keyboard. Returns a function that ends this.
 */
export function bridgeSelections(
  x: WmConnection,
  seat: Seat,
  client: Client,
  desktop: ViewDesktop,
  holdInput: () => void,
): () => void {
  const onEnd = new Listeners();
  for (const [name, selection] of [
    ["CLIPBOARD", seat.clipboard],
    ["PRIMARY", seat.primarySelection],
  ] as const) {
    const theirs = new X11Selection(x, name);
    const ours = new TextSelection(selection, undefined, seat.keyboard, onEnd);
    let offered: DataSource | undefined;
    const offer = (): void => {
      const { source } = selection;
      if (!desktop.focused || source === offered || source?.client === client) return;
      offered = source;
      const { text } = ours;
      if (!text) return;
      theirs.offer(
        oneAtATime(() => (source === selection.source ? text() : Promise.reject(new Error("It is gone.")))),
      );
      holdInput();
    };
    theirs.onChange.add((text) => {
      if (text || selection.source?.client === client) ours.take(text, { client, onGone: onEnd });
    });
    onEnd.add(selection.onChange.add(offer));
    onEnd.add(desktop.onConfigured.add(offer));
    offer();
  }
  return () => onEnd.emit();
}
