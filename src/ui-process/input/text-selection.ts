// The text in one of the seat's selections, and its bridge to the host's.
import { closeSync, constants, openSync, readlinkSync } from "node:fs";
import type { Listeners } from "../../listeners.js";
import type { DataSource } from "../compositor/seat/data-source.js";
import type { SeatKeyboard } from "../compositor/seat/keyboard.js";
import type { Selection } from "../compositor/seat/selection.js";
import type { HostSelection, TextSource } from "../hosts/host.js";
import { oneAtATime } from "../hosts/incoming-text.js";
import { MAX_SELECTION_TRANSFERS } from "../hosts/limits.js";
import { receiveText, sendText, TEXT_TYPES } from "../hosts/text-pipe.js";

export class TextSelection {
  readonly #owner: { readonly onEnd: Listeners };
  #own: { readonly source: DataSource; readonly text: TextSource } | undefined;
  #transfers = 0;

  constructor(
    private readonly selection: Pick<Selection, "source" | "set" | "onChange">,
    private readonly host: HostSelection | undefined,
    keyboard: SeatKeyboard,
    onClose: Listeners,
  ) {
    this.#owner = { onEnd: onClose };
    if (!host) return;
    this.take(host.current);
    host.onChange.add((text) => this.take(text));
    selection.onChange.add(() => {
      // Only the program that the user is working in may replace what the whole desktop pastes.
      const { client, inFocusedView } = selection.source ?? {};
      const text = client && (inFocusedView || client === keyboard.focus?.client) && this.text;
      if (text) host.offer(oneAtATime(text));
    });
  }

  /** Undefined if the selection is empty, or holds no text. */
  get text(): TextSource | undefined {
    const { source } = this.selection;
    if (this.#own && source === this.#own.source) return this.#own.text;
    const type = TEXT_TYPES.find((candidate) => source?.mimeTypes.has(candidate));
    if (!source || !type) return undefined;
    return () => receiveText(this.#owner, (fd) => source.send(type, fd));
  }

  write(bytes: Uint8Array): void {
    const text = async (): Promise<Uint8Array> => bytes;
    this.take(text);
    this.host?.offer(text);
  }

  /** Puts text from outside the seat into the selection. */
  take(text: TextSource | undefined, origin?: Omit<DataSource, "mimeTypes" | "send">): void {
    const send = (type: string, fd: number): void => {
      if (text && TEXT_TYPES.includes(type)) this.#send(text, fd);
    };
    this.#own = text && { text, source: { ...origin, mimeTypes: new Set(TEXT_TYPES), send } };
    this.selection.set(this.#own?.source);
  }

  #send(text: TextSource, fd: number): void {
    const pipe = this.#transfers < MAX_SELECTION_TRANSFERS ? reopenPipe(fd) : undefined;
    if (pipe === undefined) return;
    this.#transfers++;
    sendText(this.#owner, pipe, text, () => this.#transfers--);
    closeSync(pipe);
  }
}

/**
 * A client shares the flags of a descriptor that it sends, and could make our writes block by changing them.
 * Undefined if it is no pipe, or nobody reads it.
 */
function reopenPipe(fd: number): number | undefined {
  const path = `/proc/self/fd/${fd}`;
  try {
    if (!readlinkSync(path).startsWith("pipe:")) return undefined;
    return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
}
