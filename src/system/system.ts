import { lazyAddon, type Shared } from "./addons.js";

/**
 * A shared mapping of a file. Native code may read it even if its owner truncates the file: the bytes
 * turn to zeroes and `faulted` is set. Every member throws after `close`.
 */
export interface Mapping {
  readonly size: number;
  /** Whether the file is sealed against shrinking and holds the whole mapping. */
  readonly sealed: boolean;
  readonly faulted: boolean;
  /** Whether the file holds the first `end` bytes now, and has never been found too short. */
  reaches(end: number): boolean;
  /** Pass the descriptor, if it is still open, so that `sealed` is looked up again. */
  resize(size: number, fd?: number): void;
  /**
   * The memory itself, from an offset that is the same in every call. Only for a sealed, writable mapping.
   * `resize` and `close` detach it.
   */
  bytes(offset?: number): ArrayBuffer;
  close(): void;
}

export const READABLE = 1;
export const WRITABLE = 2;

/**
 * Watches a descriptor from Node's loop, at first for READABLE. It makes the descriptor non-blocking and
 * does not own it: close the watch first. A descriptor can have one watch at a time.
 */
export interface FdWatch {
  setEvents(events: number): void;
  close(): void;
}

/** Linux calls that Node lacks. Descriptors are close-on-exec and belong to the caller. */
export interface SystemAddon {
  /** The mapping does not own the descriptor and outlives it. */
  Mapping: new (
    fd: number,
    size: number,
    writable: boolean,
  ) => Mapping;
  /** A filter is native code that has the first turn, and may spare the call of `onReady`. */
  FdWatch: new (
    fd: number,
    onReady: (events: number) => void,
    filter?: Shared<"filter">,
  ) => FdWatch;
  /** A zero-filled memfd that can grow but never shrink. */
  createSealedMemory(name: string, size: number): number;
  /** A memfd that holds `bytes` and can never change, so it is safe to give to many clients. */
  createConstantMemory(name: string, bytes: Uint8Array): number;
  /** Whether it is a memfd that takes more seals. */
  isSealable(fd: number): boolean;
  /** Returns whether that worked. */
  sealAgainstShrinking(fd: number): boolean;
  socketPair(): [number, number];
  /** The read end, then the write end. */
  pipe(): [number, number];
  /** A non-blocking Unix socket that listens at `path`. */
  listen(path: string): number;
  /** A non-blocking Unix socket, connected to `path`. */
  connect(path: string): number;
  /** Undefined if nobody is waiting. */
  accept(fd: number): number | undefined;
  duplicate(fd: number): number;
  /** Makes `fd` another name for the file of `to`. Children inherit it. */
  redirect(fd: number, to: number): void;
  /** Returns `fd`, and closes it if this thread ends first. Nothing but `close` below may close it. */
  tieToThread(fd: number): number;
  /** Unlike `fs.closeSync`, draws no warning in a worker thread. */
  close(fd: number): void;
  setCloseOnExec(fd: number): void;
  /** Whether a read would return at once. For a dma-buf: whether its writers have finished. */
  isReadable(fd: number): boolean;
  isWritable(fd: number): boolean;
  /** Up to 256 of them. Unlike `node:crypto`, it adds nothing to the time that start-up takes. */
  randomBytes(count: number): Buffer;
  /** Has the kernel kill this process when the thread that started it ends. */
  dieWithParent(): void;
  /** CLOCK_MONOTONIC in milliseconds, comparable between processes. */
  monotonicTime(): number;
}

export const system: () => SystemAddon = lazyAddon<SystemAddon>("system");
