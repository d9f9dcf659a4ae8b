import { bytesOfText } from "../../../budget.js";
import { Listeners } from "../../../listeners.js";
import type {
  WlDataSource,
  ZwlrDataControlSourceV1,
  ZwpPrimarySelectionSourceV1,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import type { Client } from "../../../wayland/server-client.js";
import { SeatClient } from "./seat-client.js";

/** They are all sent on to another client at once, and must fit in its socket. */
export const MOST_MIME_TYPES = 256;
const MOST_MIME_TYPE_BYTES = 16_384;

/** Data that can be pasted or dropped. */
export interface DataSource {
  readonly mimeTypes: ReadonlySet<string>;
  /** Undefined for the UI process's own. */
  readonly client?: Client;
  /** For a tool that has no window: whether the view that it runs in has the keyboard. */
  readonly inFocusedView?: boolean;
  /** The data is no longer to be had. */
  readonly onGone?: Listeners;
  /** Has the data written to a descriptor, which is only borrowed. */
  send(mimeType: string, fd: number): void;
  /** It is not wanted any more. */
  cancel?(): void;
}

/** A client's data, for the clipboard, the primary selection or a drag. */
export class ClientSource<
  SourceResource extends WlDataSource | ZwlrDataControlSourceV1 | ZwpPrimarySelectionSourceV1,
> implements DataSource
{
  readonly mimeTypes = new Set<string>();
  readonly client: Client;
  readonly onGone = new Listeners();
  #bytes = 0;

  constructor(readonly resource: SourceResource) {
    this.client = resource.client;
    resource.onDispose(() => this.onGone.emit());
  }

  offer(mimeType: string): void {
    if (this.mimeTypes.has(mimeType)) return;
    this.#bytes += Buffer.byteLength(mimeType);
    if (this.mimeTypes.size >= MOST_MIME_TYPES || this.#bytes > MOST_MIME_TYPE_BYTES) {
      throw ProtocolError.exhausted(
        `a source may offer at most ${MOST_MIME_TYPES} MIME types, of ${MOST_MIME_TYPE_BYTES} bytes in all`,
      );
    }
    this.resource.hold(bytesOfText(mimeType));
    this.mimeTypes.add(mimeType);
  }

  /** A reader gets nothing from an owner that is not reading, so it cannot get that owner disconnected. */
  send(mimeType: string, fd: number): void {
    if (this.mimeTypes.has(mimeType) && !this.client.congested) this.resource.sendSend(mimeType, fd);
  }

  cancel(): void {
    SeatClient.of(this).outbox.post(() => this.resource.sendCancelled());
  }
}
