import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { UIProcess } from "mullion";
import { expect, test } from "vitest";
import { SOLID, writeFiles } from "../../support/scenes.js";
import { startView } from "../../support/ui.js";

const newPath = () => join(dirname(writeFiles({ file: "" })), "deep/trace.json");
const eventsIn = (path) => JSON.parse(readFileSync(path, "utf8")).traceEvents;

/** The slices that each flow joins, found as a viewer finds them: by track and time. */
function flowsIn(events) {
  const slices = events.filter(({ ph }) => ph === "X");
  const flows = new Map();
  for (const { id, ph, pid, tid, ts } of events.filter((event) => "stf".includes(event.ph))) {
    const around = slices.filter((s) => s.pid === pid && s.tid === tid && s.ts <= ts && ts < s.ts + s.dur);
    expect(around).toHaveLength(1);
    flows.set(id, [...(flows.get(id) ?? []), { ...around[0], ph }]);
  }
  return [...flows.values()];
}

test("each frame is linked from its draw in the web process to its presentation", async () => {
  const trace = newPath();
  const { ui, window, view } = await startView({ clock: "manual", trace });
  const other = window.createView();
  const page = await view.load(SOLID, { props: { animate: true } });
  await (await other.run("weston-simple-shm")).firstFrame();
  await ui.clock.step(40);
  await expect
    .poll(() => eventsIn(trace).length, { message: "it is valid while it grows" })
    .toBeGreaterThan(80);
  await ui.close();

  const events = eventsIn(trace);
  const flows = flowsIn(events);
  const drawn = flows.filter(([first]) => first.name === "draw");
  expect(drawn.map(([draw]) => draw.args.frame)).toEqual(Array.from({ length: 41 }, (_, index) => index + 1));
  for (const flow of drawn) {
    const { frame } = flow[0].args;
    expect(flow).toMatchObject([
      { ph: "s", name: "draw", pid: page.process.pid },
      { ph: "t", name: "commit", pid: process.pid, args: { frame, pid: page.process.pid } },
      { ph: "t", name: "composite", pid: process.pid },
      { ph: "f", name: "present", pid: process.pid, args: { frame, view: "view 1" } },
    ]);
    const times = flow.map(({ ts }) => ts);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  }
  const program = flows.filter((flow) => flow.at(-1).args.view === "view 2");
  expect(program.length).toBeGreaterThan(40);
  expect(program.at(-1).map(({ name }) => name)).toEqual(["commit", "composite", "present"]);
  const names = events.filter(({ name }) => name === "process_name").map(({ args }) => args.name);
  expect([...new Set(names)]).toEqual(["UI process", `web process (${page.process.transport})`]);
});

test("a path that cannot be written fails the start", async () => {
  const trace = join(writeFiles({ file: "" }), "trace.json");
  await expect(UIProcess.start({ host: "headless", trace })).rejects.toMatchObject({
    code: "ERR_FILE",
    message: expect.stringContaining(`Cannot write the trace to ${trace}`),
  });
});
