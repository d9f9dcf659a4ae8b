// What passes between a page and its worker.
import type { MessagePort, Transferable } from "node:worker_threads";
import type { ConsoleLevel, ErrorReport } from "../../control.js";
import { isObject } from "../../shape.js";
import { ImageBitmap, ImageData } from "../browser/images.js";
import { OffscreenCanvas } from "../canvas/offscreen-canvas.js";

export interface WorkerStart {
  readonly url: string;
  readonly pageUrl: string;
  readonly site: string | undefined;
  readonly name: string;
  readonly isModule: boolean;
  readonly strict: boolean;
  /** From 1. No other worker of the process has it. */
  readonly rank: number;
  /** The DRM node that the page renders on. */
  readonly node: string | undefined;
  /** Carries the page's answers to "read": the bytes, or why not. */
  readonly answers: MessagePort;
  /** Shared counts, at the indices below. */
  readonly counts: Int32Array<SharedArrayBuffer>;
}

export const ANSWERS = 0;
/** The weight of the worker's messages that the page has not handled. */
export const BACKLOG = 1;
/** A worker that is this far ahead of its page waits for it. */
export const MOST_BACKLOG = 1000;
const BYTES_PER_WEIGHT = 2 ** 18;
const BYTES_PER_VALUE = 16;

export function weightOf(message: FromWorker): number {
  const bytes = message.type === "message" ? message.envelope.bytes : 0;
  return Math.min(Math.ceil(bytes / BYTES_PER_WEIGHT) || 1, MOST_BACKLOG);
}

export type FromWorker =
  | { readonly type: "message"; readonly envelope: Envelope }
  | { readonly type: "console"; readonly level: ConsoleLevel; readonly text: string }
  | { readonly type: "error"; readonly error: ErrorReport }
  | { readonly type: "read"; readonly url: string }
  | { readonly type: "source"; readonly path: string }
  | { readonly type: "started" };

/** A structured clone drops the class of an image, but keeps it the same object wherever it appears. */
export interface Envelope {
  readonly data: unknown;
  readonly images: readonly object[];
  readonly ports: readonly unknown[];
  /** An estimate of the data's size. */
  readonly bytes: number;
}

type TransferOption = Iterable<unknown> | { readonly transfer?: Iterable<unknown> } | undefined;

/** Does what `postMessage(data, option)` asks, with `post` as the way across. */
export function send(
  data: unknown,
  option: TransferOption,
  post: (envelope: Envelope, transfer: Transferable[]) => void,
): void {
  const listed = [...((option && Symbol.iterator in option ? option : option?.transfer) ?? [])];
  if (listed.some((item) => item instanceof OffscreenCanvas)) {
    const remedy = "Make one in the worker, and post its transferToImageBitmap().";
    throw new DOMException(`An OffscreenCanvas cannot be transferred here. ${remedy}`, "DataCloneError");
  }
  // Node checks what is left.
  const transfer = listed.filter((item): item is Transferable => !(item instanceof ImageBitmap));
  const ports = transfer.filter((item) => item instanceof globalThis.MessagePort);
  post({ data, ports, ...survey(data) }, transfer);
  for (const item of listed) if (item instanceof ImageBitmap) item.close();
}

export function eventOf({ data, images, ports }: Envelope): Event {
  for (const image of images)
    Object.setPrototypeOf(image, ("pixels" in image ? ImageBitmap : ImageData).prototype);
  return Object.defineProperty(new MessageEvent("message", { data }), "ports", { value: ports });
}

function survey(data: unknown): Pick<Envelope, "images" | "bytes"> {
  const images: object[] = [];
  let bytes = 0;
  // A set visits what is added to it on the way, and each thing once.
  const objects = new Set<object>([[data]]);
  for (const object of objects) {
    if (object instanceof ImageBitmap || object instanceof ImageData) images.push(object);
    if (object instanceof ArrayBuffer) bytes += object.byteLength;
    for (const member of membersOf(object)) {
      bytes += BYTES_PER_VALUE + (typeof member === "string" ? member.length : 0);
      if (isObject(member)) objects.add(member);
    }
  }
  return { images, bytes };
}

function membersOf(object: object): Iterable<unknown> {
  if (ArrayBuffer.isView(object)) return [object.buffer];
  if (object instanceof Map) return [...object.keys(), ...object.values()];
  return object instanceof Set ? object : Object.values(object);
}
