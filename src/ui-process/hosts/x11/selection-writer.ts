// Answers another program's request for our selection, as the ICCCM describes.
import { SELECTION_TIMEOUT_MS } from "../limits.js";
import type { SelectionRequest } from "./addon.js";
import type { AtomName, X11Connection } from "./connection.js";
import { EventMask, NONE } from "./protocol.js";

const SELECTION_NOTIFY = 31;

/** Well below the longest request of any server in use. */
const PIECE_BYTES = 64 * 1024;

export function refuseRequest(x: X11Connection, request: SelectionRequest): void {
  notify(x, request, NONE);
}

export function answerRequest(
  x: X11Connection,
  request: SelectionRequest,
  kind: AtomName,
  data: Uint8Array | readonly (number | AtomName)[],
): void {
  x.setProperty(request.requestor, propertyOf(request), kind, data);
  notify(x, request, propertyOf(request));
}

/** Sends a long text in pieces. Resolves when the requestor has it all, or has stopped taking it. */
export async function answerWithText(
  x: X11Connection,
  request: SelectionRequest,
  kind: AtomName,
  text: Uint8Array,
): Promise<void> {
  if (text.length <= PIECE_BYTES || x.ended) return answerRequest(x, request, kind, text);
  const { requestor } = request;
  const property = propertyOf(request);
  await new Promise<void>((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      stopListening();
      stopWatching();
      resolve();
    };
    const timer = setTimeout(finish, SELECTION_TIMEOUT_MS);
    const stopWatching = x.onEnd.add(finish);
    let sent = 0;
    const stopListening = x.listen(requestor, (event) => {
      if (event.type !== "property" || event.property !== property || !event.deleted) return;
      const piece = text.subarray(sent, sent + PIECE_BYTES);
      sent += piece.length;
      x.setProperty(requestor, property, kind, piece);
      timer.refresh();
      if (piece.length === 0) finish();
    });
    // This replaces our whole mask, and as a window manager we follow the focus of the same window.
    x.selectEvents(requestor, EventMask.property | EventMask.focus);
    answerRequest(x, request, "INCR", [text.length]);
  });
}

/** Old programs name no property, and mean the target. */
function propertyOf(request: SelectionRequest): number {
  return request.property || request.target;
}

function notify(
  x: X11Connection,
  { time, requestor, selection, target }: SelectionRequest,
  property: number,
): void {
  const event = Uint32Array.of(SELECTION_NOTIFY, time, requestor, selection, target, property, 0, 0);
  x.send.sendEvent(0, requestor, 0, event);
}
