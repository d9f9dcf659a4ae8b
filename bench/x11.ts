// X11 programs: glxgears beside Sway with its Xwayland, and a first frame beside xvfb-run.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { UIProcess } from "mullion";
import { type BenchHost, Berth, HEIGHT, SWAY_CONFIG, startDisplay, WIDTH } from "./displays.js";
import { beside, type Comparison, compareRounds, compile, cpuMs, monotonicMs, until } from "./measure.js";

const MULLION = [process.execPath, beside("../dist/cli/main.js"), "run", "--x11"];
const GEARS = '#!/bin/sh\ncd "$HOME"\necho $$ >client\nexec glxgears -fullscreen >gears\n';
/** Both compositors start Xwayland through this, so that the frames that it commits can be counted. */
const loggingXwayland = (path: string): string =>
  `#!/bin/sh\necho $$ >"$HOME/server"\nWAYLAND_DEBUG=client exec ${path} "$@" 2>>"$HOME/wire"\n`;

/** Without a GPU glxgears draws as fast as it can, so times are for each frame that it drew. */
async function measureGears(ours: boolean, host: BenchHost, work: string): Promise<Record<string, number>> {
  const berth = new Berth(work, { unprivileged: !ours });
  const read = (name: string): string => {
    const path = join(berth.folder, name);
    return existsSync(path) ? readFileSync(path, "utf8") : "";
  };
  const launcher = berth.write("launch", GEARS);
  const xwayland = berth.write("Xwayland", loggingXwayland((await execa("which", ["Xwayland"])).stdout));
  const config = `${SWAY_CONFIG.replace("xwayland disable\n", "")}exec ${launcher}\n`;
  await using display = await startDisplay(host, work);
  await using nested = await berth.start(
    ours
      ? [...MULLION, "--host", host, "--size", `${WIDTH}x${HEIGHT}`, "--", launcher]
      : ["sway", "-c", berth.write("config", config)],
    {
      ...display.env,
      PATH: `${berth.folder}:${process.env.PATH}`,
      WLR_XWAYLAND: xwayland,
      WLR_BACKENDS: host,
    },
  );
  /** glxgears reports every five seconds. */
  const atReport = async (index: number) => {
    const drawn = await until("report of glxgears", () => read("gears").match(/^\d+(?= frames)/gm)?.[index]);
    const time = monotonicMs();
    const cpu = [read("client"), read("server"), nested.pid, display.pid].map((pid) => cpuMs([Number(pid)]));
    return { drawn: Number(drawn), time, cpu, shown: read("wire").split(".attach(wl_buffer").length };
  };
  const [before, after] = [await atReport(0), await atReport(1)];
  const seconds = (after.time - before.time) / 1000;
  const [client = 0, server = 0, own = 0, outer = 0] = after.cpu.map(
    (total, index) => (total - (before.cpu[index] ?? 0)) / after.drawn,
  );
  return {
    "frames drawn a second": after.drawn / seconds,
    "frames shown a second": (after.shown - before.shown) / seconds,
    "the compositor's CPU ms a frame": own,
    "total CPU ms a frame": client + server + own + outer,
  };
}

/** Under Mullion the clock stops only when the frame has been composited. */
async function measureFirstFrame(work: string, rounds: number): Promise<[string, Comparison][]> {
  const client = await compile(work, "x11-first-frame", ["-lxcb"]);
  const ofCommand = async ([file = "", ...args]: string[]): Promise<number> => {
    const start = monotonicMs();
    return Number((await execa(file, args)).stdout.split("\n").at(-1)) - start;
  };
  const ofCall = async (): Promise<number> => {
    await using ui = await UIProcess.start({ host: "headless" });
    const view = (await ui.createWindow({ width: 1280, height: 720 })).createView();
    const start = monotonicMs();
    await (await view.run(client, ["wait"], { x11: true })).firstFrame();
    return monotonicMs() - start;
  };
  const [commands, calls]: [[number, number][], [number, number][]] = [[], []];
  while (calls.length < rounds) {
    const theirs = await ofCommand(["xvfb-run", "-a", "-s", "-screen 0 1280x720x24 -nolisten tcp", client]);
    const command = [...MULLION, "--host=headless", "--size=1280x720", "--frames=1", "--", client, "wait"];
    commands.push([await ofCommand(command), theirs]);
    calls.push([await ofCall(), theirs]);
  }
  return [
    ["From `mullion run --x11` to the first frame, ms", compareRounds(commands)],
    ["From `view.run` to the first frame, ms", compareRounds(calls)],
  ];
}

/** The two sides take turns. */
export async function compareX11(work: string, rounds: number): Promise<[string, Comparison][]> {
  const rows = await measureFirstFrame(work, 5 * rounds);
  for (const host of ["x11", "wayland"] as const) {
    const runs: Record<string, number>[][] = [];
    while (runs.length < rounds) {
      console.error(`x11: glxgears on ${host}, round ${runs.length + 1} of ${rounds}`);
      runs.push([await measureGears(true, host, work), await measureGears(false, host, work)]);
    }
    for (const name of Object.keys(runs[0]?.[0] ?? {})) {
      const pairs = runs.map(([ours, theirs]) => [Number(ours?.[name]), Number(theirs?.[name])] as const);
      rows.push([`\`glxgears\` on ${host}: ${name}`, compareRounds(pairs)]);
    }
  }
  return rows;
}
