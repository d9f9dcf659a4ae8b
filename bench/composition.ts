// What turned, rounded and animated views cost the UI process. The window is 1920x1080, on Xvfb.
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import overview, { fly, scatter } from "../examples/demos/overview.js";
import { UIProcess, type View, type Window } from "../src/index.js";
import { uiProcesses } from "../src/ui-process/api/cores.js";
import type { Finding } from "./behaviour.js";
import { HEIGHT, startDisplay, WIDTH } from "./displays.js";
import { beside, compareRounds, compile, cpuMs } from "./measure.js";

const ANGLES = [5, 30, 80];
const ROUNDS = 3;

interface Pace {
  readonly fps: number;
  /** CPU time of all the UI process's threads, for one frame of the window. */
  readonly ms: number;
}

async function paceOf(window: Window, work: () => Promise<unknown>): Promise<Pace> {
  let frames = 0;
  const stop = uiProcesses.coreOf(window.ui).stage.onComposed.add(() => frames++);
  const [start, before] = [performance.now(), cpuMs([process.pid])];
  await work();
  const [elapsed, used] = [performance.now() - start, cpuMs([process.pid]) - before];
  stop();
  return { fps: (frames * 1000) / elapsed, ms: used / frames };
}

const describe = ({ fps, ms }: Pace): string =>
  `${fps.toFixed(1)} fps, ${ms.toFixed(1)} ms a frame, ${((fps * ms) / 10).toFixed(0)}% of a core`;

async function fill(view: View, client: string): Promise<void> {
  await (await view.run(client, ["600", "full"])).firstFrame();
}

async function flights(window: Window, views: readonly View[]): Promise<Pace> {
  const thereAndBack = async (times: number): Promise<void> => {
    for (let flight = 0; flight < 2 * times; flight++) await fly(window, views, flight % 2 === 0);
  };
  await thereAndBack(1);
  return paceOf(window, () => thereAndBack(3));
}

/** All nine commit a buffer for every frame, and leave the processor to the UI process. */
async function busyOverview(window: Window, client: string): Promise<Finding[]> {
  const views = scatter(window);
  await Promise.all(views.map((view) => fill(view, client)));
  return [
    [
      "The overview's flight, with nine programs that commit every frame",
      describe(await flights(window, views)),
    ],
  ];
}

/** Its scenes are drawn by llvmpipe, which takes whatever cores there are. */
async function demoOverview(window: Window): Promise<Finding[]> {
  const asset = (name: string): string => beside(`../examples/${name}`);
  await overview({
    ui: window.ui,
    asset,
    createWindow: async () => window,
    load: (view, scene, options) => view.load(asset(`scenes/${scene}`), options),
  });
  const views = window.views.filter((view) => view.contentKind !== "drawing");
  // A key stops the demo's own flights.
  await views[0]?.keyboard.press("Shift");
  return [["The same with the demo's own pages and programs", describe(await flights(window, views))]];
}

async function oneView(window: Window, client: string, pixman: string): Promise<Finding[]> {
  const view = window.createView();
  await fill(view, client);
  const cost = async (): Promise<number> => {
    await sleep(100);
    return (await paceOf(window, () => sleep(700))).ms;
  };
  await cost();
  const findings: Finding[] = [["One upright view", `${(await cost()).toFixed(2)} ms a frame`]];
  for (const rotate of ANGLES) {
    const rounds: [ours: number, theirs: number][] = [];
    for (let round = 0; round < ROUNDS; round++) {
      // It keeps turning, or else only the few pixels that the client changes would be painted.
      view.transform = { rotate: rotate - 0.5 };
      void view.animate({ transform: { rotate: rotate + 0.5 } }, { duration: 1000, easing: "linear" });
      const ours = await cost();
      view.transform = null;
      view.visible = false;
      rounds.push([ours, Number((await execa(pixman, [String(rotate), "11"])).stdout)]);
      view.visible = true;
    }
    const { ours, theirs, ratio } = compareRounds(rounds);
    findings.push([
      `The same, turned by ${rotate} degrees`,
      `${ours.toFixed(2)} ms a frame, ${ratio.toFixed(2)} of pixman's ${theirs.toFixed(2)} ms`,
    ]);
  }
  return [...findings, ["The same, upright again", `${(await cost()).toFixed(2)} ms a frame`]];
}

export async function measureComposition(work: string, client: string): Promise<Finding[]> {
  const { stdout: flags } = await execa("pkg-config", ["--cflags", "--libs", "pixman-1"]);
  const pixman = await compile(work, "pixman-turn", [...flags.trim().split(/\s+/), "-lm"]);
  await using display = await startDisplay("x11", work);
  const env = { ...process.env, ...display.env, WAYLAND_DISPLAY: undefined };
  const findings: Finding[] = [];
  for (const measure of [oneView, busyOverview, demoOverview]) {
    await using ui = await UIProcess.start({ host: "x11", renderer: "software", env });
    findings.push(
      ...(await measure(await ui.createWindow({ width: WIDTH, height: HEIGHT }), client, pixman)),
    );
  }
  return findings;
}
