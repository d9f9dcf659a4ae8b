import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import pixelmatch from "pixelmatch";
import { checkChoice, checkInteger, checkNumber, checkOptions, checkString, invalid } from "../check.js";
import { FileError, Image } from "../index.js";
import { warnOfUnknown } from "../unknown-options.js";
import { WAIT_NAMES } from "../wait.js";
import { differenceOf, formatColor } from "./difference.js";
import { maskedAreas, paintOver } from "./mask.js";
import { Evidence } from "./report/evidence.js";
import { enforce, type RetryOptions, retry, type Verdict } from "./retry.js";
import { type StableOptions, stableImage } from "./stable.js";
import { checkSubject, holderOf, nameOf, type Subject } from "./subject.js";

/** Options for comparing a picture with its stored reference. */
export interface ScreenshotOptions extends RetryOptions, StableOptions {
  /** How far each channel of a pixel may be off, from 0, the default, to 255. */
  tolerance?: number | undefined;
  /** Also lets pass anti-aliased edges, and pixels that look this alike: from 0 to 1, which is black to white. */
  threshold?: number | undefined;
  /** How many pixels may differ all the same. */
  maxDiffPixels?: number | undefined;
  /** The same as a share of all pixels. If both are given, the stricter counts. */
  maxDiffPixelRatio?: number | undefined;
  /** Which references are written. By default "all" if UPDATE_SNAPSHOT is set, "none" if CI is, or else "new". */
  update?: "all" | "new" | "none" | undefined;
}

interface Comparison extends Verdict {
  readonly actual: Image;
  /** Undefined if their sizes differ. */
  readonly drawDiff: (() => Image) | undefined;
}

const EVIDENCE = ["expected", "actual", "diff"] as const;

/**
 * Waits until the subject looks like a PNG file. On failure the expected, actual and diff images are saved in
 * a folder `failures` beside that file.
 */
export async function assertScreenshot(
  subject: Subject,
  reference: string | URL,
  options: ScreenshotOptions = {},
): Promise<void> {
  if (reference instanceof URL && reference.protocol !== "file:")
    throw invalid("The reference", "a path or a file URL", reference);
  const path = reference instanceof URL ? fileURLToPath(reference) : checkString("The reference", reference);
  const remedy = "Run the test with UPDATE_SNAPSHOT=all";
  enforce(await judgeScreenshot(subject, resolve(path), options, remedy), options);
}

/** @param remedy Tells how to update references, as the start of a sentence. */
export async function judgeScreenshot(
  received: unknown,
  path: string,
  options: ScreenshotOptions,
  remedy: string,
): Promise<Verdict> {
  const subject = checkSubject(received);
  checkLimits(options);
  const update = checkChoice("update", options.update ?? defaultUpdate(), ["all", "new", "none"]);
  for (const kind of EVIDENCE) await rm(evidencePath(path, kind), { force: true });
  const exists = existsSync(path);
  if (!options.not && (update === "all" || (update === "new" && !exists))) {
    await record(subject, path, options);
    return { pass: true, message: "" };
  }
  if (!exists) {
    const message = `There is no reference ${path}. ${remedy} to write it, and commit it.`;
    return { pass: Boolean(options.not), message };
  }

  const expected = await Image.load(path);
  const last = await retry(subject, options, (image) => compare(subject, image, expected, options));
  if (last.pass !== Boolean(options.not)) return last;
  const evidence = { expected, actual: last.actual, diff: last.drawDiff?.() };
  Evidence.addMismatch(subject instanceof Image ? undefined : holderOf(subject).ui, {
    reference: path,
    ...evidence,
  });
  let message = `Expected ${nameOf(subject)} ${options.not ? "not " : ""}to match ${path}, but ${last.message}\n`;
  for (const kind of EVIDENCE) {
    await evidence[kind]?.save(evidencePath(path, kind));
    if (evidence[kind]) message += `\n${`${kind}:`.padEnd(10)}${evidencePath(path, kind)}`;
  }
  return {
    pass: last.pass,
    message: options.not ? message : `${message}\n${remedy} if the change is right.`,
  };
}

/** A reference that still matches is left alone, so that an update changes no more files than it must. */
async function record(subject: Subject, path: string, options: ScreenshotOptions): Promise<void> {
  const image = await stableImage(subject, options);
  const old = await Image.load(path).catch((error) => {
    if (!(error instanceof FileError)) throw error;
  });
  if (old && (await compare(subject, image, old, options)).pass) return;
  await paintOver(image, await maskedAreas(subject, image, options)).save(path);
  process.stderr.write(`mullion: wrote the reference ${path}\n`);
}

async function compare(
  subject: Subject,
  image: Image,
  reference: Image,
  options: ScreenshotOptions,
): Promise<Comparison> {
  const { width, height } = image;
  const masked = await maskedAreas(subject, image, options);
  const actual = paintOver(image, masked);
  if (width !== reference.width || height !== reference.height) {
    const message = `it is ${width}x${height} and the reference is ${reference.width}x${reference.height}.`;
    return { pass: false, message, actual, drawDiff: undefined };
  }
  const expected = paintOver(reference, masked);
  const { count, first, greatest, tolerated } = differenceOf(actual, expected, options.tolerance ?? 0);
  const { threshold } = options;
  const match = (output?: Uint8Array): number =>
    pixelmatch(expected.data, actual.data, output, width, height, {
      threshold: threshold ?? 0,
      includeAA: threshold === undefined,
      ignoreMask: tolerated,
    });
  const drawDiff = (): Image => {
    const data = new Uint8Array(actual.data.length);
    match(data);
    return new Image({ width, height, data });
  };
  const differing = threshold === undefined || count === 0 ? count : match();
  const allowed = allowedPixels(width * height, options);
  if (!first || differing <= allowed) return { pass: true, message: "it does.", actual, drawDiff };
  const [found, wanted] = [actual, expected].map((one) => formatColor(one.pixel(first.x, first.y)));
  const message =
    `${differing} of ${width * height} pixels differ (${allowed} may), by up to ${greatest} in a channel. ` +
    `The first, at (${first.x}, ${first.y}), is ${found} instead of ${wanted}.`;
  return { pass: false, message, actual, drawDiff };
}

function allowedPixels(total: number, { maxDiffPixels, maxDiffPixelRatio }: ScreenshotOptions): number {
  if (maxDiffPixelRatio === undefined) return maxDiffPixels ?? 0;
  return Math.min(Math.floor(total * maxDiffPixelRatio), maxDiffPixels ?? total);
}

function checkLimits(options: ScreenshotOptions): void {
  warnOfUnknown(options, {
    tolerance: true,
    threshold: true,
    maxDiffPixels: true,
    maxDiffPixelRatio: true,
    update: true,
    quiet: true,
    mask: true,
    not: true,
    ...WAIT_NAMES,
  });
  checkOptions(options);
  checkNumber("tolerance", options.tolerance ?? 0, 0, 255);
  checkNumber("threshold", options.threshold ?? 0, 0, 1);
  checkInteger("maxDiffPixels", options.maxDiffPixels ?? 0, 0, Number.MAX_SAFE_INTEGER);
  checkNumber("maxDiffPixelRatio", options.maxDiffPixelRatio ?? 0, 0, 1);
}

function defaultUpdate(): "all" | "new" | "none" {
  const isSet = (value = ""): boolean => !["", "0", "false"].includes(value);
  const { UPDATE_SNAPSHOT: update, CI: ci } = process.env;
  if (update === "new" || update === "none") return update;
  return isSet(update) ? "all" : isSet(ci) ? "none" : "new";
}

function evidencePath(reference: string, kind: string): string {
  return join(dirname(reference), "failures", `${basename(reference, ".png")}.${kind}.png`);
}
