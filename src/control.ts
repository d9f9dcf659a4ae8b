// The control messages between the UI process and a web process. The UI process trusts nothing that it
// receives, so the messages of a web process are defined by their checks.
import type { ComputeRequest } from "./compute/messages.js";
import {
  anything,
  finite,
  flag,
  listOf,
  oneOf,
  optional,
  record,
  type Shaped,
  text,
  variant,
} from "./shape.js";

/** The descriptors that a web process inherits. */
export const WAYLAND_FD = 3;
export const FROM_UI_FD = 4;
export const TO_UI_FD = 5;

/** In the order in which a web process tries them. */
export const TRANSPORT_NAMES = ["dmabuf", "direct", "readback"] as const;

/** How a page's pixels reach the UI process. */
export type TransportName = (typeof TRANSPORT_NAMES)[number];

/** The methods of a page's console whose output is passed on. */
export const CONSOLE_LEVELS = ["debug", "log", "info", "warn", "error"] as const;

/** The method of `console` that a page called. */
export type ConsoleLevel = (typeof CONSOLE_LEVELS)[number];

/** Always the first message. It is answered with `ready` or `failed`. */
export interface StartMessage {
  readonly type: "start";
  /** To try in this order. */
  readonly transports: readonly TransportName[];
  /** The DRM node to render on. With none, llvmpipe renders. */
  readonly device: string | undefined;
  /** Whether it cannot see scenes' files, and must ask for them with `read-file`. */
  readonly sandboxed: boolean;
  /** Whether to send `draw` for each frame. */
  readonly reportsDraws: boolean;
  /** Whether an opaque frame in shared memory should be "xrgb8888", which a host can show as it is. */
  readonly wantsHostOrder: boolean;
  /** Why no transport works. The process then opens none, and throws this at whatever needs GL. */
  readonly withoutGl?: ErrorReport | undefined;
}

export interface LoadRequest {
  readonly kind: "load";
  /** The number by which later messages name the page. */
  readonly page: number;
  readonly token: string;
  readonly url: string;
  readonly props: unknown;
  /** The names of the views that it may read, in the order of their indices in `get_source`. */
  readonly sources: readonly string[];
  readonly manualClock: boolean;
  /** Whether shaders that a browser would refuse are refused. */
  readonly strict: boolean;
}

/** Each is answered with `resolved` or `rejected`. They are begun in order. */
export type Request =
  | LoadRequest
  | { readonly kind: "call"; readonly page: number; readonly method: string; readonly args: unknown }
  | { readonly kind: "compute"; readonly request: ComputeRequest }
  /** Do ahead of time what the first page would wait for; with `compiler`, one in TypeScript too. */
  | { readonly kind: "warm-up"; readonly compiler: boolean }
  | { readonly kind: "ping" };

export type UiMessage =
  | StartMessage
  | { readonly type: "request"; readonly id: number; readonly request: Request }
  | { readonly type: "message"; readonly page: number; readonly data: unknown }
  /** The answer to `read-file`: the bytes, or why not. */
  | { readonly type: "file"; readonly id: number; readonly contents: Uint8Array | string };

const isErrorReport = record({ message: text, stack: optional(text), code: optional(text) });

/** An error on its way to the UI process. It has a `code` if it is a MullionError. */
export type ErrorReport = Shaped<typeof isErrorReport>;

const isDriverInfo = record({
  node: optional(text),
  vendor: text,
  renderer: text,
  version: text,
  glesVersion: finite,
  shadingLanguageVersion: text,
  eglVersion: text,
  software: flag,
  robustAccess: flag,
  limits: record({
    maxTextureSize: finite,
    maxRenderbufferSize: finite,
    maxSamples: finite,
    maxUniformBlockSize: finite,
    maxStorageBlockSize: finite,
    maxStorageBufferBindings: finite,
    maxComputeStorageBlocks: finite,
    maxComputeSharedMemorySize: finite,
    maxComputeWorkgroupInvocations: finite,
    maxComputeWorkgroupSize: listOf(finite),
    maxComputeWorkgroupCount: listOf(finite),
  }),
});

const isTransportName = oneOf(TRANSPORT_NAMES);

export const isWebMessage = variant({
  /** Sent before each start-up check, so that a crash can be put down to it. */
  checking: { transport: isTransportName },
  "passed-over": { transport: isTransportName, reason: text },
  ready: { transport: isTransportName, driver: isDriverInfo },
  failed: { error: isErrorReport },
  resolved: { id: finite, value: anything },
  rejected: { id: finite, error: isErrorReport },
  /** How far a load has come, in words that complete "the scene ...". */
  loading: { page: finite, stage: text },
  /** A local file that the page is made of. */
  source: { page: finite, path: text },
  "read-file": { id: finite, path: text },
  message: { page: finite, data: anything },
  /** This and the next have no page if none can be blamed. */
  console: { page: optional(finite), level: oneOf(CONSOLE_LEVELS), text },
  uncaught: { page: optional(finite), error: isErrorReport },
  /** A frame, counted from 1, was drawn between two times of CLOCK_MONOTONIC. */
  draw: { page: finite, frame: finite, start: finite, end: finite },
});

export type WebMessage = Shaped<typeof isWebMessage>;
