import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** This process's resident memory, less its garbage and V8's young generation, which grows to a fixed size. */
export function settledMegabytes() {
  collectGarbage();
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
  return Math.round((process.memoryUsage.rss() - young.physical_space_size) / 2 ** 20);
}
