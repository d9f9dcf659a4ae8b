import { PageEventTarget } from "../dom/event-target.js";

export class ProgressEvent extends Event {
  readonly lengthComputable: boolean;
  readonly loaded: number;
  readonly total: number;

  constructor(type: string, init: ProgressEventInit = {}) {
    super(type, init);
    this.lengthComputable = init.lengthComputable ?? false;
    this.loaded = init.loaded ?? 0;
    this.total = init.total ?? 0;
  }
}

/** The base of what reads bytes and tells of it in events. */
export class ProgressTarget extends PageEventTarget {
  protected fire(types: readonly string[], bytes = 0): void {
    for (const type of types)
      this.dispatchEvent(
        new ProgressEvent(type, { lengthComputable: bytes > 0, loaded: bytes, total: bytes }),
      );
  }
}

PageEventTarget.defineHandlers(ProgressTarget.prototype, [
  "loadstart",
  "progress",
  "abort",
  "timeout",
  "loadend",
]);
