// Runs the same clients under Mullion and under other nested compositors, and reads CPU time from /proc.
import { setTimeout as sleep } from "node:timers/promises";
import { type BenchHost, Berth, HEIGHT, SWAY_CONFIG, startDisplay, WIDTH } from "./displays.js";
import { type Load, SECONDS } from "./loads.js";
import { beside, cpuMs, monotonicMs, residentMb } from "./measure.js";

export type Contender = "weston" | "sway" | "cage" | "mullion";

export interface Workload {
  readonly host: BenchHost;
  readonly load: Load;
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

/** Only Sway tiles several clients, and Cage takes its size from a Wayland host alone. */
export function peersFor({ host, load }: Workload): Contender[] {
  if (load.clients > 1) return ["sway"];
  return host === "wayland" ? ["weston", "sway", "cage"] : ["weston", "sway"];
}

function commandFor(
  contender: Contender,
  { host, load }: Workload,
  berth: Berth,
  launcher: string,
): string[] {
  switch (contender) {
    case "mullion": {
      const cli = [process.execPath, beside("../dist/cli/main.js")];
      const window = ["--host", host, "--size", `${WIDTH}x${HEIGHT}`];
      if (load.scene) return [...cli, "show", ...window, load.scene];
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
  const { host, load } = workload;
  const berth = new Berth(work, { unprivileged: contender !== "mullion" });
  const clients = load.prepare(berth, client);
  await using display = await startDisplay(host, work);
  const command = commandFor(contender, workload, berth, clients.launcher);
  const started = monotonicMs();
  await using nested = await berth.start(command, { ...display.env, ...clients.env, WLR_BACKENDS: host });
  try {
    const { pids, firstFrameMs } = await clients.warmUp();
    const groups = [pids, [nested.pid], [display.pid]];
    const frameRate = clients.countFrames();
    const before = groups.map(cpuMs);
    await sleep(SECONDS * 1000);
    const spent = groups.map((group, index) => cpuMs(group) - (before[index] ?? 0));
    const resident = residentMb(nested.pid);
    const fps = await frameRate();
    const [clientMs = 0, ownMs = 0, hostMs = 0] = spent.map((total) => total / (fps * SECONDS));
    return {
      fps,
      clientMs,
      ownMs,
      hostMs,
      totalMs: clientMs + ownMs + hostMs,
      residentMb: resident,
      startMs: firstFrameMs - started,
    };
  } catch (cause) {
    throw new Error(
      `${contender} failed on ${host} with the load ${load.name}: ${nested.log().slice(-300)}`,
      {
        cause,
      },
    );
  } finally {
    clients.end?.();
  }
}
