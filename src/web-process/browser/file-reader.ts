import { ProgressTarget } from "./progress.js";
import { needScope } from "./scope.js";

const STATES = { EMPTY: 0, LOADING: 1, DONE: 2 } as const;

export class FileReader extends ProgressTarget {
  readyState: number = STATES.EMPTY;
  result: string | ArrayBuffer | null = null;
  error: unknown = null;
  #reading: Promise<ArrayBuffer> | undefined;

  readAsArrayBuffer(blob: Blob): void {
    this.#read(blob, (bytes) => bytes);
  }

  readAsText(blob: Blob, encoding = "utf-8"): void {
    this.#read(blob, (bytes) => new TextDecoder(encoding).decode(bytes));
  }

  readAsBinaryString(blob: Blob): void {
    this.#read(blob, (bytes) => Buffer.from(bytes).toString("latin1"));
  }

  readAsDataURL(blob: Blob): void {
    const type = blob?.type || "application/octet-stream";
    this.#read(blob, (bytes) => `data:${type};base64,${Buffer.from(bytes).toString("base64")}`);
  }

  abort(): void {
    if (this.readyState === STATES.LOADING) this.#end(["abort"]);
  }

  #read(blob: Blob, convert: (bytes: ArrayBuffer) => string | ArrayBuffer): void {
    if (!(blob instanceof Blob)) throw new TypeError("A FileReader reads a Blob.");
    if (this.readyState === STATES.LOADING)
      throw new DOMException("It is reading already.", "InvalidStateError");
    const scope = needScope();
    const reading = scope.work.track(blob.arrayBuffer());
    Object.assign(this, { readyState: STATES.LOADING, result: null, error: null });
    this.#reading = reading;
    const isWanted = (): boolean => this.#reading === reading && !scope.closed;
    reading.then(convert).then(
      (result) => {
        if (!isWanted()) return;
        this.fire(["loadstart", "progress"], blob.size);
        this.result = result;
        this.#end(["load"], blob.size);
      },
      (error) => {
        if (!isWanted()) return;
        this.error = error;
        this.#end(["error"]);
      },
    );
  }

  #end(events: readonly string[], bytes = 0): void {
    this.#reading = undefined;
    this.readyState = STATES.DONE;
    this.fire([...events, "loadend"], bytes);
  }
}

Object.assign(FileReader, STATES);
Object.assign(FileReader.prototype, STATES);
