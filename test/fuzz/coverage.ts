// Which blocks of src/ have run, by V8's own counters.
import { Session } from "node:inspector";

export class BlockCoverage {
  #session = new Session();
  /** Where blocks have been seen to begin and end, in each function. */
  #edges = new Map();

  /** Only code that is loaded after this has counters for its blocks. */
  constructor() {
    this.#session.connect();
    this.#session.post("Profiler.enable");
    this.#session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  }

  /** The places that were reached since the last call. */
  take() {
    let places = [];
    this.#session.post("Profiler.takePreciseCoverage", (error, taken) => {
      if (error) throw error;
      places = taken.result
        .filter(({ url }) => url.includes("/src/") && !url.includes("/node_modules/"))
        .flatMap(({ scriptId, functions }) =>
          functions.flatMap(({ ranges }) => this.#reached(scriptId, ranges)),
        );
    });
    return places;
  }

  /** V8 leaves out a block that ran as often as the one around it, so each known place is looked up. */
  #reached(script, ranges) {
    const name = `${script}:${ranges[0].startOffset}`;
    const edges = this.#edges.get(name) ?? new Set();
    this.#edges.set(name, edges);
    for (const { startOffset, endOffset } of ranges) edges.add(startOffset).add(endOffset);
    const countAt = (edge) =>
      ranges.findLast(({ startOffset, endOffset }) => startOffset <= edge && edge < endOffset)?.count;
    return [...edges].filter(countAt).map((edge) => `${name}:${edge}`);
  }
}
