import { setTimeout as sleep } from "node:timers/promises";
import { changedArea } from "../changed-area.js";
import { checkNumber, checkOptions } from "../check.js";
import { describeRect } from "../geometry.js";
import { Image, TimeoutError, View, type ViewInfo, type WaitOptions, type Window } from "../index.js";
import { waitFor } from "../wait.js";
import { type Mask, maskedAreas, paintOver } from "./mask.js";
import { checkSubject, explain, isAtWork, nameOf, type Subject, viewsIn } from "./subject.js";

export interface StableOptions extends WaitOptions {
  /** Milliseconds for which the picture must stay the same. 500 by default. */
  quiet?: number | undefined;
  /** Parts that may go on changing, such as a clock or a blinking cursor. */
  mask?: readonly Mask[] | undefined;
}

const LOOK_INTERVAL_MS = 40;
/** How much a look counts while a process may be in the middle of a frame. It may also never draw again. */
const WEIGHT_AT_WORK = 0.2;

/** Waits until every page and program in it has drawn and its picture has stopped changing, and returns that. */
export async function stableImage(subject: Subject, options: StableOptions = {}): Promise<Image> {
  checkSubject(subject);
  checkOptions(options);
  const quiet = checkNumber("quiet", options.quiet ?? 500, 0, 3_600_000);
  if (subject instanceof Image) return subject;
  let obstacle = "";
  const watch = async (signal: AbortSignal): Promise<Image> => {
    let last: Image | undefined;
    let before: ViewInfo[] = [];
    // Looks are counted, not time: while this process is held up it sees nothing of what clients send.
    for (let still = 0; ; await sleep(LOOK_INTERVAL_MS, undefined, { signal })) {
      const views = await shownViews(subject);
      if (views.some(({ blank }) => blank)) {
        last = undefined;
        continue;
      }
      const image = await subject.screenshot();
      const masked = paintOver(image, maskedAreas(subject, image, options.mask));
      const change = last && changeBetween(last, masked);
      if (change) obstacle = ` The last change was ${change}.`;
      const weight = views.some((view) => isMidFrame(view, before)) ? WEIGHT_AT_WORK : 1;
      still = last && !change ? still + weight * LOOK_INTERVAL_MS : 0;
      [last, before] = [masked, views];
      if (still >= quiet) return image;
    }
  };
  try {
    return await waitFor(`${nameOf(subject)} to stay the same for ${quiet} ms`, options, watch);
  } catch (error) {
    if (!(error instanceof TimeoutError)) throw error;
    const blank = (await shownViews(subject)).find((view) => view.blank);
    if (blank) obstacle = ` Nothing is drawn in ${blank.name}.`;
    throw new TimeoutError(`${error.message}.${obstacle}${await explain(subject)}`);
  }
}

async function shownViews(subject: View | Window): Promise<ViewInfo[]> {
  return (await viewsIn(subject)).filter(({ visible }) => visible || subject instanceof View);
}

/** One that keeps committing the same picture is at work too, but has shown what comes of it. */
function isMidFrame(view: ViewInfo, before: readonly ViewInfo[]): boolean {
  const commits = (info: ViewInfo | undefined): number =>
    info?.surfaces.reduce((sum, { frames }) => sum + frames.committed, 0) ?? 0;
  return commits(view) === commits(before.find(({ id }) => id === view.id)) && isAtWork(view);
}

function changeBetween(before: Image, after: Image): string | undefined {
  if (before.width !== after.width || before.height !== after.height) return "of its size";
  const area = changedArea(before, after);
  return area && `in ${describeRect(area)}`;
}
