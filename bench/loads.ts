// The clients that the compositors are compared on, and how their frames are counted.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Berth } from "./displays.js";
import { beside, monotonicMs, until } from "./measure.js";

export const SECONDS = 3;

/** The clients of one run. Compositors take a program with no arguments, so `launcher` starts them. */
export interface Clients {
  readonly launcher: string;
  readonly env: NodeJS.ProcessEnv;
  /** Resolves when they have warmed up, to their processes and the time of the last one's first frame. */
  warmUp(): Promise<{ pids: number[]; firstFrameMs: number }>;
  /** Call it as the measured seconds begin, and its result as they end. That gives one client's rate. */
  countFrames(): () => Promise<number>;
  /** Ends any that have left the compositor's process group. */
  end?(): void;
}

export interface Load {
  readonly name: string;
  readonly clients: number;
  /** What Mullion shows in place of the launcher's clients. */
  readonly scene?: string;
  prepare(berth: Berth, frameClient: string): Clients;
}

const read = (path: string): string => (existsSync(path) ? readFileSync(path, "utf8") : "");

const SYNTHETIC_LAUNCHER = `#!/bin/sh
for _ in $(seq "$BENCH_CLIENTS"); do "$BENCH_CLIENT" "$BENCH_SECONDS" "$BENCH_LOAD" >>"$BENCH_REPORTS" & done
wait
`;

/** frame-client.c, which reports its own frames. */
function synthetic(kind: "full" | "small" | "gl", clients = 1): Load {
  const prepare = (berth: Berth, frameClient: string): Clients => {
    const reports = join(berth.folder, "reports");
    const reported = (key: string): number[] | undefined => {
      const lines = read(reports).split("\n").slice(0, -1);
      const values = lines.flatMap((line): number[] => JSON.parse(line)[key] ?? []);
      return values.length === clients ? values : undefined;
    };
    return {
      launcher: berth.write("launch", SYNTHETIC_LAUNCHER),
      env: {
        BENCH_CLIENT: frameClient,
        BENCH_CLIENTS: String(clients),
        BENCH_LOAD: kind,
        BENCH_REPORTS: reports,
        BENCH_SECONDS: String(SECONDS + 2 + clients / 4),
      },
      async warmUp() {
        const firstFrames = await until("first frame", () => reported("first"));
        await sleep(1000);
        return { pids: reported("pid") ?? [], firstFrameMs: Math.max(...firstFrames) * 1000 };
      },
      countFrames: () => async () =>
        (await until("final report", () => reported("fps"))).reduce((a, b) => a + b) / clients,
    };
  };
  const name = clients > 1 ? `${kind} x${clients}` : kind;
  return { name, clients, prepare, ...(kind === "gl" && { scene: beside("triangle.mjs") }) };
}

function withDescendants(pid: number): number[] {
  const children = readdirSync(`/proc/${pid}/task`).flatMap(
    (task) => read(`/proc/${pid}/task/${task}/children`).match(/\d+/g) ?? [],
  );
  return [pid, ...children.map(Number).flatMap(withDescendants)];
}

/** An unmodified program. Its frames are the buffers that it attaches to its first window, as its log shows. */
function program(name: string, command: string, files: Record<string, string> = {}): Load {
  const prepare = (berth: Berth): Clients => {
    for (const [file, text] of Object.entries(files)) berth.write(file, text);
    const frames = (): number => {
      const log = read(join(berth.folder, "wire"));
      const surface = /get_xdg_surface\(new id \S+ (wl_surface[@#]\d+)/.exec(log)?.[1];
      return surface ? log.split(`-> ${surface}.attach(wl_buffer`).length - 1 : 0;
    };
    let pids: number[] = [];
    const script = `#!/bin/sh\ncd "$HOME"\necho $$ >pid\nexport WAYLAND_DEBUG=client\nexec ${command} 2>>wire\n`;
    return {
      launcher: berth.write("launch", script),
      env: { LANG: "C.UTF-8", NO_AT_BRIDGE: "1" },
      async warmUp() {
        await until("first frame", frames);
        const firstFrameMs = monotonicMs();
        await sleep(2000);
        pids = withDescendants(Number(read(join(berth.folder, "pid"))));
        return { pids, firstFrameMs };
      },
      countFrames() {
        const before = frames();
        return async () => (frames() - before) / SECONDS;
      },
      end() {
        for (const pid of pids) if (existsSync(`/proc/${pid}`)) process.kill(pid, "SIGKILL");
      },
    };
  };
  return { name, clients: 1, prepare };
}

const TYPIST = "import time\nwhile True: print('x', end='', flush=True); time.sleep(1 / 30)\n";
const TURNING_SQUARE = `<body style="margin:0;background:#123">
<style>@keyframes turn { to { transform: rotate(1turn) } }</style>
<div style="margin:200px;width:300px;height:300px;background:orange;animation:turn 4s linear infinite"></div>`;
const VIDEO = "av://lavfi:testsrc2=size=1920x1080:rate=30";

export const LOADS: readonly Load[] = [
  program("video", `mpv --no-config --really-quiet --vo=wlshm --sws-fast --fs ${VIDEO}`),
  program("egl", "weston-simple-egl -f"),
  program("webkit", 'cog -P wl "file://$HOME/page.html"', { "page.html": TURNING_SQUARE }),
  program("toolkit", "gtk3-widget-factory"),
  program("terminal", "foot /usr/bin/python3 typist.py", { "typist.py": TYPIST }),
  synthetic("full"),
  synthetic("gl"),
  synthetic("full", 16),
  synthetic("small"),
];
