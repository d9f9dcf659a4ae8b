// Node sets close-on-exec on the descriptors that it inherits, which makes them look like its own. Its own
// are those of its event loops, and one pipe that libuv uses as a lock.
import { constants, readdirSync, readFileSync, readlinkSync } from "node:fs";

const LOOP_PARTS = /^anon_inode:\[(eventpoll|eventfd|io_uring)\]$/;

interface Pipe {
  readonly inode: number;
  readonly ends: readonly number[];
}

/** Those past stderr that this process was started with. Call it before anything is opened. */
export function inheritedDescriptors(): number[] {
  const byTarget = new Map<string, number[]>();
  for (const fd of readdirSync("/proc/self/fd").map(Number)) {
    const target = fd > 2 ? targetOf(fd) : undefined;
    if (target && !LOOP_PARTS.test(target)) byTarget.set(target, [...(byTarget.get(target) ?? []), fd]);
  }
  const pipes = [...byTarget].flatMap(([target, ends]) =>
    target.startsWith("pipe:") && ends.length === 2 ? [{ inode: Number(target.slice(6, -1)), ends }] : [],
  );
  const own = new Set(pipesOfNode(pipes).flatMap(({ ends }) => ends));
  return [...byTarget.values()].flat().filter((fd) => !own.has(fd));
}

/**
 * A parent may hand over both ends of a pipe too, as make does. A loop's pipe blocks at neither end, and the lock
 * is made just before the first of those.
 */
function pipesOfNode(pipes: readonly Pipe[]): Pipe[] {
  const ofLoops = pipes.filter(({ ends }) => ends.every(neverBlocks));
  const distance = ({ inode }: Pipe): number => Math.abs((ofLoops[0]?.inode ?? 0) - inode);
  const others = pipes.filter((pipe) => !ofLoops.includes(pipe));
  return [...ofLoops, ...others.sort((a, b) => distance(a) - distance(b)).slice(0, 1)];
}

/** Undefined for the descriptor through which the folder was listed. */
function targetOf(fd: number): string | undefined {
  try {
    return readlinkSync(`/proc/self/fd/${fd}`);
  } catch {
    return undefined;
  }
}

function neverBlocks(fd: number): boolean {
  const flags = /^flags:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${fd}`, "latin1"))?.[1] ?? "0";
  return (Number.parseInt(flags, 8) & constants.O_NONBLOCK) !== 0;
}
