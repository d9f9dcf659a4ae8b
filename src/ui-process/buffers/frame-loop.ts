// The frames addon, which owns what changes with every frame: buffers' locks, pictures' current buffers and
// damage, and when each window repaints. native/frames/ documents each call.
import { announce } from "../../announce.js";
import { lazyAddon, type Shared } from "../../system/addons.js";
import type { PixelRows } from "../../system/pixels-addon.js";
import type { Mapping } from "../../system/system.js";

/** What native code may tell of an object, in the order of native/frames/loop.h. */
const NOTICES = [
  "released",
  "disposed",
  "updated",
  "frameSent",
  "repaintDue",
  "repainted",
  "failed",
  "unread",
] as const;

export type Notice = (typeof NOTICES)[number];

export interface NoticeSubject {
  hear(notice: Notice): void;
}

interface BufferCalls {
  createBuffer(loop: Shared<"loop">, facts: object): Shared<"buffer">;
  mapBuffer(buffer: Shared<"buffer">, memory: Mapping): void;
  lock(buffer: Shared<"buffer">): void;
  unlock(buffer: Shared<"buffer">): void;
  locks(buffer: Shared<"buffer">): number;
  hostLocks(buffer: Shared<"buffer">): number;
  drop(buffer: Shared<"buffer">): void;
  setKnown(buffer: Shared<"buffer">): void;
  reportReleases(buffer: Shared<"buffer">, reports: boolean): void;
}

interface PictureCalls {
  createPicture(loop: Shared<"loop">, id: number): Shared<"picture">;
  show(picture: Shared<"picture">, buffer: Shared<"buffer"> | undefined, damage: number[]): void;
  peek(picture: Shared<"picture">, buffer: Shared<"buffer">): void;
  copyInto(picture: Shared<"picture">, buffers: readonly Shared<"buffer">[]): void;
  markPicturePresented(picture: Shared<"picture">): void;
  sendPictureFrame(picture: Shared<"picture">, time: number, interval: number): void;
  reportUpdates(picture: Shared<"picture">, reports: boolean): void;
  reportFrames(picture: Shared<"picture">, reports: boolean): void;
  bufferId(picture: Shared<"picture">): number;
  attachedId(picture: Shared<"picture">): number;
  serial(picture: Shared<"picture">): number;
  counts(picture: Shared<"picture">): [committed: number, presented: number, dropped: number];
  lastDamage(picture: Shared<"picture">): number[];
}

interface StackCalls {
  createStack(): Shared<"stack">;
  resize(stack: Shared<"stack">, width: number, height: number, background: number): void;
  createLayer(stack: Shared<"stack">, picture: Shared<"picture">): Shared<"layer">;
  place(layer: Shared<"layer">, numbers: Float64Array): void;
  setDuties(layer: Shared<"layer">, counts: boolean, paces: boolean): void;
  restack(stack: Shared<"stack">, layers: readonly Shared<"layer">[]): void;
  invalidate(stack: Shared<"stack">): void;
  takeChanges(stack: Shared<"stack">): number[];
  paintAll(stack: Shared<"stack">, painter: Shared<"painter">, target: PixelRows): void;
}

interface PresenterCalls {
  createPresenter(options: object): Shared<"presenter">;
  timer(presenter: Shared<"presenter">): number;
  timerFilter(presenter: Shared<"presenter">): Shared<"filter">;
  request(presenter: Shared<"presenter">): void;
  setInterval(presenter: Shared<"presenter">, interval: number): void;
  setAttended(presenter: Shared<"presenter">, attended: boolean): void;
  reportRepaints(presenter: Shared<"presenter">, reports: boolean): void;
  takeTurn(presenter: Shared<"presenter">): boolean;
  repaint(presenter: Shared<"presenter">): boolean;
  markPresented(presenter: Shared<"presenter">): void;
  sendFrame(presenter: Shared<"presenter">, time: number, interval: number): void;
  busy(presenter: Shared<"presenter">): boolean;
  time(presenter: Shared<"presenter">): number;
  presentedSerial(presenter: Shared<"presenter">): number;
  failure(presenter: Shared<"presenter">): string;
  closePresenter(presenter: Shared<"presenter">): void;
  closeSink(sink: Shared<"sink">): void;
}

interface FramesAddon extends BufferCalls, PictureCalls, StackCalls, PresenterCalls {
  createLoop(deliver: () => void): Shared<"loop">;
  takeNotice(loop: Shared<"loop">): number;
  latestSerial(loop: Shared<"loop">): number;
}

export const frames: () => FramesAddon = lazyAddon<FramesAddon>("frames");

const subjects = new Map<number, NoticeSubject>();
let lastId = 0;
let loop: Shared<"loop"> | undefined;

/** Each thread has one. */
export function frameLoop(): Shared<"loop"> {
  loop ??= frames().createLoop(deliverNotices);
  return loop;
}

/** Returns the id by which native code names the subject, until `forgetSubject`. */
export function addSubject(subject: NoticeSubject): number {
  do lastId = (lastId % 2 ** 30) + 1;
  while (subjects.has(lastId));
  subjects.set(lastId, subject);
  return lastId;
}

export function subjectWithId(id: number): NoticeSubject | undefined {
  return subjects.get(id);
}

export function forgetSubject(id: number): void {
  subjects.delete(id);
}

/** Call it after native code may have left notices. Any that remain come before Node's loop sleeps. */
export function deliverNotices(): void {
  const addon = frames();
  for (let taken = addon.takeNotice(frameLoop()); taken; taken = addon.takeNotice(frameLoop())) {
    const notice = NOTICES[taken % NOTICES.length];
    const subject = subjects.get(Math.floor(taken / NOTICES.length));
    if (notice) announce(() => void subject?.hear(notice));
  }
}
