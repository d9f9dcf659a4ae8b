import { setTimeout as sleep } from "node:timers/promises";
import { changedArea } from "../changed-area.js";
import { checkNumber, checkOptions } from "../check.js";
import { describeRect, enclose } from "../geometry.js";
import { Image, type Rect, TimeoutError, View, type ViewInfo } from "../index.js";
import { warnOfUnknown } from "../unknown-options.js";
import { WAIT_NAMES, waitFor } from "../wait.js";
import { Caret } from "./caret.js";
import { type MaskOptions, maskedAreas, paintOver } from "./mask.js";
import {
  checkSubject,
  explain,
  holderOf,
  isAtWork,
  type LiveSubject,
  nameOf,
  pictureOf,
  type Subject,
  viewsIn,
} from "./subject.js";

/** Options for waiting until a picture stops changing. */
export interface StableOptions extends MaskOptions {
  /** Milliseconds for which the picture must stay the same. 500 by default. */
  quiet?: number | undefined;
}

const LOOK_INTERVAL_MS = 40;
/** How much a look counts while a process may be in the middle of a frame. It may also never draw again. */
const WEIGHT_AT_WORK = 0.2;
/** A caret that has gone out comes back within this time, so a shorter `quiet` must not end the wait there. */
const LONGEST_DARK_MS = 700;
const RECENT_CHANGES = 25;

/**
 * Waits until every page and program in it has drawn and its picture has stopped changing, and returns that. A
 * blinking caret is no change, and the picture is one that shows it.
 */
export async function stableImage(subject: Subject, options: StableOptions = {}): Promise<Image> {
  warnOfUnknown(options, { quiet: true, mask: true, ...WAIT_NAMES });
  checkSubject(subject);
  checkOptions(options);
  const quiet = checkNumber("quiet", options.quiet ?? 500, 0, 3_600_000);
  if (subject instanceof Image) return subject;
  const watch = new Stillness(subject, quiet, options);
  try {
    const awaited = `${nameOf(subject)} to stay the same for ${quiet} ms`;
    return await waitFor(awaited, options, (signal) => watch.wait(signal));
  } catch (error) {
    if (!(error instanceof TimeoutError)) throw error;
    const obstacle = await watch.obstacle(
      (area) => `Leave it out with mask: [${JSON.stringify(area).replaceAll('"', "")}]`,
    );
    throw new TimeoutError(`${error.message}.${obstacle}`);
  }
}

/** One wait for a picture to stop changing. */
export class Stillness {
  /** The latest last. Undefined stands for a change of size. */
  #changes: (Rect | undefined)[] = [];

  constructor(
    private readonly subject: LiveSubject,
    private readonly quiet: number,
    private readonly options: MaskOptions,
  ) {}

  async wait(signal: AbortSignal): Promise<Image> {
    const { subject, quiet } = this;
    const options = { ...this.options, signal, timeout: Infinity };
    let last: Image | undefined;
    let before: ViewInfo[] = [];
    let caret: Caret | undefined;
    // Looks are counted, not time: while this process is held up it sees nothing of what clients send.
    let [still, stillButForCaret] = [0, 0];
    for (; ; await sleep(LOOK_INTERVAL_MS, undefined, { signal })) {
      const views = await this.#shownViews();
      if (views.some(({ blank }) => blank)) {
        last = undefined;
        continue;
      }
      const image = await pictureOf(subject, options);
      const masked = paintOver(image, await maskedAreas(subject, image, options));
      const comparable = last?.width === masked.width && last.height === masked.height ? last : undefined;
      const change = comparable && changedArea(comparable, masked);
      if (change || (last && !comparable)) this.#changes = [...this.#changes.slice(-RECENT_CHANGES), change];
      if (change) caret ??= new Caret(scaleOf(subject));
      if (!comparable || !caret?.follow(comparable, masked, change)) caret = undefined;
      const time = LOOK_INTERVAL_MS * (views.some((view) => isMidFrame(view, before)) ? WEIGHT_AT_WORK : 1);
      still = comparable && !change ? still + time : 0;
      stillButForCaret = caret ? stillButForCaret + time : still;
      [last, before] = [masked, views];
      if (caret?.hasComeOn && stillButForCaret >= quiet) return image;
      if (still >= (caret ? Math.max(quiet, LONGEST_DARK_MS) : quiet)) return image;
    }
  }

  /**
   * Sentences that say what stands in the way.
   *
   * @param remedy Tells how to mask an area, as a sentence with no full stop.
   */
  async obstacle(remedy: (area: Rect) => string): Promise<string> {
    const blank = (await this.#shownViews()).find((view) => view.blank);
    // The first changes are those of starting up.
    const recent = this.#changes.slice(this.#changes.length >> 1);
    const areas = recent.filter((change) => change !== undefined);
    let text = "";
    if (blank) text = ` Nothing is drawn in ${blank.name}.`;
    else if (areas.length < recent.length) text = " Its size keeps changing.";
    else if (areas.length > 0) {
      const area = areas.reduce(enclose);
      text = ` The last change was in ${describeRect(areas.at(-1) ?? area)}.`;
      if (areas.length > 1) text += ` The area ${describeRect(area)} keeps changing. ${remedy(area)}.`;
    }
    return text + (await explain(this.subject));
  }

  async #shownViews(): Promise<ViewInfo[]> {
    const isAlone = holderOf(this.subject) instanceof View;
    return (await viewsIn(this.subject)).filter(({ visible }) => visible || isAlone);
  }
}

function scaleOf(subject: LiveSubject): number {
  const holder = holderOf(subject);
  return (holder instanceof View ? holder.window : holder).scale;
}

/** One that keeps committing the same picture is at work too, but has shown what comes of it. */
function isMidFrame(view: ViewInfo, before: readonly ViewInfo[]): boolean {
  const commits = (info: ViewInfo | undefined): number =>
    info?.surfaces.reduce((sum, { frames }) => sum + frames.committed, 0) ?? 0;
  return commits(view) === commits(before.find(({ id }) => id === view.id)) && isAtWork(view);
}
