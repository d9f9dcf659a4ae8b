// Runs the same clients under Mullion and under other nested compositors, and reads CPU time from /proc.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type BenchHost, Berth, HEIGHT, SWAY_CONFIG, startDisplay, WIDTH } from "./displays.js";
import { beside, cpuMs, residentMb, until } from "./measure.js";

export type Contender = "weston" | "sway" | "cage" | "mullion";

export interface Workload {
  readonly host: BenchHost;
  readonly load: "full" | "small" | "gl";
  readonly clients: number;
}

/** Times are CPU milliseconds for each frame that one client got. */
export interface Figures {
  readonly fps: number;
  readonly clientMs: number;
  readonly ownMs: number;
  readonly hostMs: number;
  readonly totalMs: number;
  readonly residentMb: number;
  readonly startMs: number;
}

const WARM_UP_SECONDS = 1;
const SECONDS = 4;

// Compositors take a program with no arguments, so the clients' come from the environment.
const LAUNCHER = `#!/bin/sh
for _ in $(seq "$BENCH_CLIENTS"); do "$BENCH_CLIENT" "$BENCH_SECONDS" "$BENCH_LOAD" >>"$BENCH_REPORTS" & done
wait
`;

/** Only Sway tiles several clients, and Cage takes its size from a Wayland host alone. */
export function peersFor({ host, clients }: Workload): Contender[] {
  if (clients > 1) return ["sway"];
  return host === "wayland" ? ["weston", "sway", "cage"] : ["weston", "sway"];
}

function commandFor(contender: Contender, { host, load, clients }: Workload, berth: Berth): string[] {
  const launcher = berth.write("launch", LAUNCHER);
  switch (contender) {
    case "mullion": {
      const cli = [process.execPath, beside("../dist/cli/main.js")];
      const window = ["--host", host, "--size", `${WIDTH}x${HEIGHT}`];
      if (load === "gl") return [...cli, "show", ...window, ...Array(clients).fill(beside("triangle.mjs"))];
      return [...cli, "run", ...window, "--", launcher];
    }
    case "cage":
      return ["cage", "--", launcher];
    case "sway":
      return ["sway", "-c", berth.write("config", `${SWAY_CONFIG}exec "$XDG_RUNTIME_DIR/launch"\n`)];
    case "weston": {
      const config = berth.write("config", `[core]\nidle-time=0\n[autolaunch]\npath=${launcher}\n`);
      const shell = ["--use-pixman", "--shell=kiosk-shell.so", `--config=${config}`];
      return ["weston", `--backend=${host}-backend.so`, ...shell, `--width=${WIDTH}`, `--height=${HEIGHT}`];
    }
  }
}

export async function measureContender(
  contender: Contender,
  workload: Workload,
  work: string,
  client: string,
): Promise<Figures> {
  const { host, load, clients } = workload;
  const berth = new Berth(work, { unprivileged: contender !== "mullion" });
  const reports = join(berth.folder, "reports");
  const reported = (key: string): number[] | undefined => {
    const lines = existsSync(reports) ? readFileSync(reports, "utf8").split("\n").slice(0, -1) : [];
    const values = lines
      .map((line): number | undefined => JSON.parse(line)[key])
      .filter((value) => value !== undefined);
    return values.length === clients ? values : undefined;
  };

  await using display = await startDisplay(host, work);
  const command = commandFor(contender, workload, berth);
  const started = Number(process.hrtime.bigint()) / 1e6;
  await using nested = await berth.start(command, {
    ...display.env,
    WLR_BACKENDS: host,
    BENCH_CLIENT: client,
    BENCH_CLIENTS: String(clients),
    BENCH_LOAD: load,
    BENCH_REPORTS: reports,
    BENCH_SECONDS: String(WARM_UP_SECONDS + SECONDS + 1 + clients / 4),
  });
  try {
    const firstFrames = await until("first frame", () => reported("first"));
    const groups = [reported("pid") ?? [], [nested.pid], [display.pid]];
    await sleep(WARM_UP_SECONDS * 1000);
    const before = groups.map(cpuMs);
    await sleep(SECONDS * 1000);
    const spent = groups.map((group, index) => cpuMs(group) - (before[index] ?? 0));
    const resident = residentMb(nested.pid);
    const fps = (await until("final report", () => reported("fps"))).reduce((a, b) => a + b) / clients;
    const [clientMs = 0, ownMs = 0, hostMs = 0] = spent.map((total) => total / (fps * SECONDS));
    const startMs = Math.max(...firstFrames) * 1000 - started;
    return {
      fps,
      clientMs,
      ownMs,
      hostMs,
      totalMs: clientMs + ownMs + hostMs,
      residentMb: resident,
      startMs,
    };
  } catch (cause) {
    throw new Error(`${contender} failed on ${host} with the load ${load}: ${nested.log().slice(-300)}`, {
      cause,
    });
  }
}
