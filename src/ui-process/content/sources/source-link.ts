import { messageOf } from "../../../errors.js";
import type { Size } from "../../../geometry.js";
import { Listeners, stopAll } from "../../../listeners.js";
import { BYTES_PER_PIXEL } from "../../../pixel-format.js";
import { SharedMemory } from "../../../system/shared-memory.js";
import { SourceOutlet } from "../../compositor/source-outlet.js";
import type { StageView } from "../../stage/stage-view.js";
import { Feed, type FeedPicture } from "./feed.js";
import type { PageSources } from "./page-sources.js";

/** After a frame was recalled, the reader gets copies until it has been on time this often. */
const COPIES_AFTER_RECALL = 8;
/** Painting for one page takes at most a quarter of the time. */
const REST_FACTOR = 3;
/** A host that has taken no frame for this long is not showing the window. */
const UNSHOWN_MS = 100;

/** Takes one view's frames to one page. The page is sent the latest whenever it has finished with the last. */
export class SourceLink {
  readonly outlet = new SourceOutlet();
  readonly feed: Feed;
  readonly #manual: boolean;
  readonly #onSettled = new Listeners();
  readonly #stopFollowing: () => void;
  /** Under the manual clock frames are sent only on demand, which makes a chain of views deterministic. */
  #demanded = true;
  #sentKey: string | undefined;
  #overtaken = false;
  #copiesLeft = 0;
  #copy: SharedMemory | undefined;
  #giveBack: (() => void) | undefined;
  #due = 0;
  #cancelWait: (() => void) | undefined;
  #unshown: NodeJS.Timeout | undefined;
  #unshownWait = UNSHOWN_MS;
  #warned = false;

  constructor(
    source: StageView,
    private readonly reader: PageSources,
  ) {
    this.#manual = source.stage.clock.kind === "manual";
    this.feed = new Feed(source);
    this.#stopFollowing = stopAll([
      this.outlet.onReady.add(() => this.#ready()),
      this.feed.onUpdate.add(() => this.#updated()),
      reader.view.onConfigure.add(() => this.#sendSoon()),
    ]);
  }

  /** Resolves when the page has the present picture, or has gone. */
  deliver(givenUp: AbortSignal): Promise<void> {
    const settled = this.#onSettled.next(givenUp);
    this.#demanded = true;
    this.#send();
    return settled;
  }

  close(): void {
    this.#stopFollowing();
    this.#cancelWait?.();
    clearTimeout(this.#unshown);
    this.outlet.end();
    this.#giveBack?.();
    this.feed.close();
    this.#dropCopy();
    this.#onSettled.emit();
  }

  #ready(): void {
    this.#giveBack?.();
    if (!this.#overtaken && this.#copiesLeft > 0) this.#copiesLeft--;
    if (this.#manual) this.#send();
    else this.#sendSoon();
  }

  #updated(): void {
    if (this.#manual) return;
    this.#overtaken = true;
    this.#sendSoon();
    clearTimeout(this.#unshown);
    this.#unshown = setTimeout(() => this.#paceUnshown(), this.#unshownWait).unref();
  }

  /** A window that the host does not show gives its views no frames, but the reader's window may be in sight. */
  #paceUnshown(): void {
    const { origin } = this.feed;
    const { refreshInterval } = origin.state;
    const unshown = !origin.closed && origin.window.busy && this.reader.awake;
    this.#unshownWait = unshown ? refreshInterval : UNSHOWN_MS;
    if (!unshown) return;
    if (this.reader.view.window.busy) this.#unshown?.refresh();
    else origin.sendFrame(origin.stage.clock.now(), refreshInterval);
  }

  /** At the end of this turn, so that surfaces that change together are sent together. */
  #sendSoon(): void {
    if (this.#manual || this.#cancelWait || this.outlet.busy || !this.reader.awake) return;
    const send = (): void => {
      this.#cancelWait = undefined;
      if (this.reader.restUntil > clock.now()) this.#sendSoon();
      else this.#send();
    };
    const { clock } = this.reader.view.stage;
    const wait = Math.max(this.#due, this.reader.restUntil) - clock.now();
    if (wait > 0) {
      const timer = setTimeout(send, Math.ceil(wait));
      this.#cancelWait = () => clearTimeout(timer);
    } else {
      const immediate = setImmediate(send);
      this.#cancelWait = () => clearImmediate(immediate);
    }
  }

  #send(): void {
    const { outlet, feed } = this;
    if (outlet.busy) return;
    if (outlet.isOpen && (this.#demanded || !this.#manual)) {
      this.#demanded = false;
      const picture = feed.picture();
      if (picture.key !== this.#sentKey) this.#sendPicture(picture);
    }
    if (outlet.busy) return;
    this.#onSettled.emit();
    if (outlet.isOpen && feed.view.closed && feed.picture().key === this.#sentKey) this.close();
  }

  #sendPicture(picture: FeedPicture): void {
    const { stage, state } = this.reader.view;
    // On average one for each refresh, so that pages which feed each other cannot race.
    this.#due = Math.max(this.#due, stage.clock.now() - state.refreshInterval) + state.refreshInterval;
    this.#overtaken = false;
    try {
      if (!this.#lend(picture)) this.#sendCopy(picture);
      this.#sentKey = picture.key;
    } catch (error) {
      const problem = `A frame of ${this.feed.view.name} cannot reach ${this.reader.view.name}: ${messageOf(error)}`;
      if (!this.#warned) process.emitWarning(problem);
      this.#warned = true;
      // A page that is loading waits for its first frame.
      if (this.#sentKey === undefined) this.close();
    }
  }

  #lend({ whole }: FeedPicture): boolean {
    if (!whole || this.reader.confined || this.#copiesLeft > 0) return false;
    const { buffer, loans } = whole;
    const { pixels } = buffer;
    if (pixels.kind !== "shm" || pixels.fd === undefined) return false;
    this.outlet.send(buffer, pixels, pixels.fd);
    this.#giveBack = loans.lend(buffer, () => {
      this.outlet.revoke();
      this.#sentKey = "";
      this.#demanded = true;
      this.#copiesLeft = COPIES_AFTER_RECALL;
    });
    return true;
  }

  #sendCopy(picture: FeedPicture): void {
    const start = performance.now();
    const { mapping, fd } = this.#copyOf(picture);
    const stride = picture.width * BYTES_PER_PIXEL;
    const pixels = { kind: "shm", format: "argb8888", memory: mapping, offset: 0, stride, fd } as const;
    picture.paint(pixels);
    this.outlet.send(picture, pixels, fd);
    const { reader } = this;
    const spent = performance.now() - start;
    reader.restUntil =
      reader.view.stage.clock.now() + Math.max(REST_FACTOR * spent, reader.budget.spend(spent));
  }

  #copyOf({ width, height }: Size): SharedMemory {
    const bytes = width * height * BYTES_PER_PIXEL;
    if (this.#copy?.mapping.size === bytes) return this.#copy;
    this.#dropCopy();
    this.reader.budget.take("mappedBytes", bytes);
    try {
      this.#copy = new SharedMemory("mullion-source", bytes);
      return this.#copy;
    } catch (error) {
      this.reader.budget.giveBack("mappedBytes", bytes);
      throw error;
    }
  }

  #dropCopy(): void {
    this.reader.budget.giveBack("mappedBytes", this.#copy?.mapping.size ?? 0);
    this.#copy?.close();
    this.#copy = undefined;
  }
}
