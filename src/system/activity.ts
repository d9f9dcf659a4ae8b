import { readdirSync, readFileSync } from "node:fs";

/** A bound on the time that one look takes. */
const MOST_THREADS = 512;

/** Whether any thread of a process or of its descendants is running, or waits for a core or a disk. */
export function isWorking(pid: number): boolean {
  const processes = [String(pid)];
  let threads = 0;
  for (const id of processes) {
    for (const thread of orNothing(() => readdirSync(`/proc/${id}/task`))) {
      if (++threads > MOST_THREADS) return true;
      const folder = `/proc/${id}/task/${thread}`;
      const [state] = orNothing(
        () => /(?<=\) ).(?!.*\))/s.exec(readFileSync(`${folder}/stat`, "latin1")) ?? [],
      );
      if (state === "R" || state === "D") return true;
      processes.push(...orNothing(() => readFileSync(`${folder}/children`, "latin1").match(/\d+/g) ?? []));
    }
  }
  return false;
}

function orNothing(read: () => readonly string[]): readonly string[] {
  try {
    return read();
  } catch {
    return [];
  }
}
