// Chrome's trace event format, as JSON. Times come in as monotonic milliseconds.
import { GrowingFile } from "../../growing-file.js";

/** A row of the timeline. */
export interface Track {
  readonly pid: number;
  readonly tid: number;
}

export interface Slice {
  readonly track: Track;
  readonly start: number;
  readonly end: number;
}

const FLUSH_BYTES = 64 * 1024;
const FLUSH_MS = 1000;
/** If the disk falls this far behind, events are dropped and counted. */
const MOST_BACKLOG = 16 * 2 ** 20;
/** A flow is tied to the slice that encloses its time, so a slice cannot be empty. */
const SHORTEST_MICROSECONDS = 2;

export class TraceFile {
  readonly #file: GrowingFile;
  #text = '{"displayTimeUnit":"ms","traceEvents":[';
  #separator = "\n";
  #timer: NodeJS.Timeout | undefined;
  #lastFlow = 0;
  #lost = 0;

  static async create(path: string): Promise<TraceFile> {
    return new TraceFile(await GrowingFile.create("the trace", path, Buffer.from("\n]}\n")));
  }

  private constructor(file: GrowingFile) {
    this.#file = file;
    this.#flush();
  }

  nameProcess(pid: number, name: string): void {
    this.#add({ ph: "M", name: "process_name", pid, tid: 0, args: { name } });
  }

  nameTrack(track: Track, name: string): void {
    this.#add({ ph: "M", name: "thread_name", ...track, args: { name } });
  }

  slice(name: string, slice: Slice, args: object): void {
    this.#add({ ph: "X", cat: "frame", name, ...slice.track, ...spanOf(slice), args });
  }

  /** Joins slices with arrows, in the order given. */
  flow(slices: readonly Slice[]): void {
    if (slices.length < 2) return;
    const id = ++this.#lastFlow;
    for (const [index, slice] of slices.entries()) {
      const ph = index === 0 ? "s" : index < slices.length - 1 ? "t" : "f";
      this.#add({ ph, cat: "frame", name: "frame", id, bp: "e", ...slice.track, ts: spanOf(slice).ts + 1 });
    }
  }

  close(): Promise<void> {
    this.#flush();
    return this.#file.close();
  }

  #add(event: object): void {
    if (this.#file.backlog > MOST_BACKLOG) {
      this.#lost++;
      return;
    }
    this.#put(event);
    if (this.#text.length >= FLUSH_BYTES) this.#flush();
    else this.#timer ??= setTimeout(() => this.#flush(), FLUSH_MS).unref();
  }

  #put(event: object): void {
    this.#text += this.#separator + JSON.stringify(event);
    this.#separator = ",\n";
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#lost > 0) {
      const labels = `${this.#lost} events were lost to a slow disk`;
      this.#put({ ph: "M", name: "process_labels", pid: process.pid, tid: 0, args: { labels } });
      this.#lost = 0;
    }
    void this.#file.append(Buffer.from(this.#text));
    this.#text = "";
  }
}

function spanOf({ start, end }: Slice): { ts: number; dur: number } {
  const ts = Math.round(start * 1000);
  return { ts, dur: Math.max(SHORTEST_MICROSECONDS, Math.round(end * 1000) - ts) };
}
