import { setTimeout as sleep } from "node:timers/promises";
import { changedArea } from "../changed-area.js";
import { checkNumber } from "../check.js";
import { describeRect } from "../geometry.js";
import { Image, TimeoutError, View, type ViewInfo, type WaitOptions, type Window } from "../index.js";
import { waitFor } from "../wait.js";
import { type Mask, maskedAreas, paintOver } from "./mask.js";
import { checkSubject, explain, nameOf, type Subject, viewsIn } from "./subject.js";

export interface StableOptions extends WaitOptions {
  /** Milliseconds for which the picture must stay the same. 500 by default. */
  quiet?: number | undefined;
  /** Parts that may go on changing, such as a clock or a blinking cursor. */
  mask?: readonly Mask[] | undefined;
}

const LOOK_INTERVAL_MS = 40;

/** Waits until every page and program in it has drawn and its picture has stopped changing, and returns that. */
export async function stableImage(subject: Subject, options: StableOptions = {}): Promise<Image> {
  checkSubject(subject);
  const quiet = checkNumber("quiet", options.quiet ?? 500, 0, 3_600_000);
  if (subject instanceof Image) return subject;
  let obstacle = "";
  const watch = async (signal: AbortSignal): Promise<Image> => {
    let last: Image | undefined;
    // Looks are counted, not time: while this process is held up it sees nothing of what clients send.
    for (let still = 0; ; await sleep(LOOK_INTERVAL_MS, undefined, { signal })) {
      if (await firstBlank(subject)) {
        last = undefined;
        continue;
      }
      const image = await subject.screenshot();
      const masked = paintOver(image, maskedAreas(subject, image, options.mask));
      const change = last && changeBetween(last, masked);
      if (change) obstacle = ` The last change was ${change}.`;
      still = last && !change ? still + LOOK_INTERVAL_MS : 0;
      last = masked;
      if (still >= quiet) return image;
    }
  };
  try {
    return await waitFor(`${nameOf(subject)} to stay the same for ${quiet} ms`, options, watch);
  } catch (error) {
    if (!(error instanceof TimeoutError)) throw error;
    const blank = await firstBlank(subject);
    if (blank) obstacle = ` Nothing is drawn in ${blank.name}.`;
    throw new TimeoutError(`${error.message}.${obstacle}${await explain(subject)}`);
  }
}

async function firstBlank(subject: View | Window): Promise<ViewInfo | undefined> {
  const views = await viewsIn(subject);
  return views.find(({ blank, visible }) => blank && (visible || subject instanceof View));
}

function changeBetween(before: Image, after: Image): string | undefined {
  if (before.width !== after.width || before.height !== after.height) return "of its size";
  const area = changedArea(before, after);
  return area && `in ${describeRect(area)}`;
}
