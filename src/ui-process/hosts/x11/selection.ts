import { Listeners } from "../../../listeners.js";
import type { HostSelection, TextSource } from "../host.js";
import { oneAtATime } from "../incoming-text.js";
import { MAX_SELECTION_TRANSFERS } from "../limits.js";
import { Throttle } from "../throttle.js";
import type { SelectionRequest } from "./addon.js";
import type { AtomName, X11Connection } from "./connection.js";
import { CURRENT_TIME, NONE } from "./protocol.js";
import { readSelection } from "./selection-reader.js";
import { answerRequest, answerWithText, refuseRequest } from "./selection-writer.js";

/** XFIXES events for a new owner, and for the end of the owner's window or connection. */
const OWNER_CHANGES = 0b111;

/** Best first. STRING is Latin-1, and TEXT leaves the encoding to the owner. */
const READABLE_TARGETS: readonly AtomName[] = ["UTF8_STRING", "text/plain;charset=utf-8", "STRING"];
const TEXT_TARGETS: readonly AtomName[] = [...READABLE_TARGETS, "TEXT"];

/** The text of CLIPBOARD or PRIMARY, both ways. */
export class X11Selection implements HostSelection {
  current: TextSource | undefined;
  readonly onChange = new Listeners<[TextSource | undefined]>();
  readonly #x: X11Connection;
  readonly #atom: number;
  readonly #window: number;
  readonly #claim: Throttle;
  #offered: TextSource | undefined;
  #ownedSince = CURRENT_TIME;
  /** Counts changes of owner, so that an answer from an earlier one is ignored. */
  #generation = 0;
  /** Until our claim is confirmed, any change of owner that we hear of came before it. */
  #claiming = false;
  #transfers = 0;

  constructor(x: X11Connection, name: "CLIPBOARD" | "PRIMARY") {
    this.#x = x;
    this.#atom = x.atom(name);
    this.#window = x.createHiddenWindow();
    this.#claim = new Throttle(x, () => x.send.setSelectionOwner(this.#window, this.#atom, CURRENT_TIME));
    x.listen(this.#window, (event) => {
      if (event.type === "selectionRequest") this.#serve(event);
      else if (event.type === "selectionOwner") this.#ownerChanged(event.owner, event.time);
    });
    x.send.xfixesSelectSelectionInput(this.#window, this.#atom, OWNER_CHANGES);
    void this.#inspect().then((source) => {
      if (source && this.#generation === 0) this.#announce(source);
    });
  }

  offer(source: TextSource): void {
    this.#generation++;
    this.current = undefined;
    this.#offered = source;
    this.#claiming = true;
    this.#claim.update();
  }

  #ownerChanged(owner: number, time: number): void {
    const generation = ++this.#generation;
    if (owner === this.#window) {
      this.#ownedSince = time;
      this.#claiming = false;
    }
    if (owner === this.#window || this.#claiming) return;
    if (owner === NONE) this.#announce(undefined);
    else {
      void this.#inspect().then((source) => {
        if (generation === this.#generation) this.#announce(source);
      });
    }
  }

  #announce(source: TextSource | undefined): void {
    if (this.#x.ended) return;
    this.current = source;
    this.onChange.emit(source);
  }

  /** Finds out whether the owner has text. */
  async #inspect(): Promise<TextSource | undefined> {
    const x = this.#x;
    const list = await readSelection(x, this.#atom, x.atom("TARGETS")).catch(() => Buffer.alloc(0));
    const targets = new Uint32Array(Uint8Array.from(list).buffer, 0, list.length >> 2);
    const target = READABLE_TARGETS.find((name) => targets.includes(x.atom(name)));
    if (!target) return undefined;
    return oneAtATime(async () => {
      const bytes = await readSelection(x, this.#atom, x.atom(target));
      return target === "STRING" ? Buffer.from(bytes.toString("latin1")) : bytes;
    });
  }

  #serve(request: SelectionRequest): void {
    const x = this.#x;
    const target = TEXT_TARGETS.find((name) => x.atom(name) === request.target);
    if (request.target === x.atom("TARGETS")) {
      answerRequest(x, request, "ATOM", ["TARGETS", "TIMESTAMP", ...TEXT_TARGETS]);
    } else if (request.target === x.atom("TIMESTAMP")) {
      answerRequest(x, request, "INTEGER", [this.#ownedSince]);
    } else if (target && this.#offered && this.#transfers < MAX_SELECTION_TRANSFERS) {
      void this.#sendText(request, target, this.#offered);
    } else refuseRequest(x, request);
  }

  async #sendText(request: SelectionRequest, target: AtomName, source: TextSource): Promise<void> {
    const x = this.#x;
    this.#transfers++;
    try {
      const utf8 = await source();
      const kind = target === "TEXT" ? "UTF8_STRING" : target;
      await answerWithText(x, request, kind, target === "STRING" ? toLatin1(utf8) : utf8);
    } catch {
      refuseRequest(x, request);
    } finally {
      this.#transfers--;
    }
  }
}

function toLatin1(utf8: Uint8Array): Uint8Array {
  return Buffer.from(new TextDecoder().decode(utf8).replace(/[\u0100-\u{10ffff}]/gu, "?"), "latin1");
}
