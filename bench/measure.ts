// What every benchmark here is made of.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { execa } from "execa";

export const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** On the clock that C programs call CLOCK_MONOTONIC. */
export const monotonicMs = (): number => Number(process.hrtime.bigint()) / 1e6;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** A sum over every thread of these processes of a field of /proc/PID/schedstat. */
function schedulerTotal(pids: readonly number[], field: number): number {
  const files = pids.flatMap((pid) =>
    readdirSync(`/proc/${pid}/task`).map((task) => `/proc/${pid}/task/${task}/schedstat`),
  );
  return files.reduce((total, file) => total + Number(readFileSync(file, "utf8").split(" ")[field]), 0);
}

export const cpuMs = (pids: readonly number[]): number => schedulerTotal(pids, 0) / 1e6;

/** How often their threads have been given a processor. */
export const wakeUps = (pids: readonly number[]): number => schedulerTotal(pids, 2);

export function residentMb(pid: number): number {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

export async function until<Value>(what: string, look: () => Value | undefined | false): Promise<Value> {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await sleep(5)) {
    const value = look();
    if (value) return value;
  }
  throw new Error(`No ${what} came in 30 s.`);
}

/** Compiles a C file of this folder into `folder`, and returns the program's path. */
export async function compile(folder: string, name: string, more: readonly string[] = []): Promise<string> {
  const program = join(folder, name);
  const flags = ["-O2", "-Wall", "-Wextra", `-I${folder}`];
  await execa("cc", [...flags, beside(`${name}.c`), "-o", program, ...more, "-lEGL", "-lGLESv2"], {
    stderr: "inherit",
  });
  return program;
}

export async function compileFrameClient(folder: string): Promise<string> {
  const { stdout } = await execa("pkg-config", ["--variable=pkgdatadir", "wayland-protocols"]);
  const protocol = join(stdout, "stable/xdg-shell/xdg-shell.xml");
  await execa("wayland-scanner", ["client-header", protocol, join(folder, "xdg-shell-client.h")]);
  await execa("wayland-scanner", ["private-code", protocol, join(folder, "xdg-shell.c")]);
  return compile(folder, "frame-client", [join(folder, "xdg-shell.c"), "-lwayland-client", "-lwayland-egl"]);
}

/** Two medians, and the median of the rounds' own ratios, which a change in the machine's speed disturbs less. */
export interface Comparison {
  readonly ours: number;
  readonly theirs: number;
  readonly ratio: number;
}

export function compareRounds(rounds: readonly (readonly [ours: number, theirs: number])[]): Comparison {
  return {
    ours: median(rounds.map(([ours]) => ours)),
    theirs: median(rounds.map(([, theirs]) => theirs)),
    ratio: median(rounds.map(([ours, theirs]) => ours / theirs)),
  };
}
