import { execa } from "execa";
import { expect, test } from "vitest";
import { writeFiles, writeScene } from "./support/scenes.js";

const EVENTS = {
  ui: ["close"],
  window: ["view", "resize", "keydown", "closing", "close"],
  view: ["layout", "pointerdown", "keydown", "message", "console", "pageerror", "close"],
  tabs: ["select"],
};

test("a listener's error is an uncaught exception, and cuts nothing short", async () => {
  const scene = writeScene(`fill(255, 0, 0);
    return { talk() { page.postMessage(1); console.log(1); queueMicrotask(() => { throw new Error(); }); } };`);
  const program = writeFiles({
    "main.mjs": `import { once } from "node:events";
      import { Tabs, UIProcess } from "${new URL("../dist/index.js", import.meta.url)}";
      const uncaught = new Set();
      process.on("uncaughtException", ({ message }) => uncaught.add(message));
      const ui = await UIProcess.start({ host: "headless" });
      const window = await ui.createWindow({ width: 20, height: 10 });
      const view = window.createView();
      const emitters = { ui, window, view, tabs: new Tabs(await ui.createWindow()) };
      const page = await view.load(${JSON.stringify(scene)});
      const reported = once(view, "pageerror");
      for (const [name, events] of Object.entries(${JSON.stringify(EVENTS)})) {
        for (const event of events) emitters[name].on(event, () => { throw new Error(name + " " + event); });
      }
      const second = window.createView();
      window.resize(40, 10);
      await view.mouse.click(1, 1);
      await view.keyboard.press("a");
      await Promise.all([page.call("talk"), reported]);
      const facts = { tile: second.bounds.x, pageRuns: !page.closed };
      emitters.tabs.add("One");
      await ui.close();
      process.on("exit", () =>
        console.log(JSON.stringify({ ...facts, ended: page.process.closed, uncaught: [...uncaught].sort() })),
      );`,
  });
  const { stdout } = await execa(process.execPath, [program], { timeout: 60_000 });
  expect(JSON.parse(stdout)).toEqual({
    tile: 20,
    pageRuns: true,
    ended: true,
    uncaught: Object.entries(EVENTS)
      .flatMap(([name, events]) => events.map((event) => `${name} ${event}`))
      .sort(),
  });
});
