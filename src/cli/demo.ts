import { join, resolve } from "node:path";
import { DEMOS } from "../../examples/demos/index.js";
import { packageRoot } from "../system/addons.js";
import { freePlace, quitOnKeys } from "./demo-windows.js";
import { note, print } from "./report.js";
import { Session } from "./session.js";
import type { SessionOptions } from "./session-options.js";

const HEADLESS_SECONDS = 3;

export async function demo(name: keyof typeof DEMOS, options: SessionOptions): Promise<void> {
  const module = await DEMOS[name].load();
  const { saved } = await Session.run(options, async (session) => {
    const { ui, signal } = session;
    if (ui.host === "headless") {
      if (options.frames === undefined) options.duration ??= HEADLESS_SECONDS;
      options.screenshot ??= `mullion-${name}.png`;
      note("running with no display; a picture of each window is saved at the end");
    }
    const { transport, sandbox } = options;
    const asset = (path: string): string => join(packageRoot, "examples", path);
    await module.default({
      ui,
      asset,
      async createWindow(wanted) {
        const { width = 0, height = 0 } = { ...wanted, ...options.size };
        const window = await session.createWindow({ ...freePlace(ui, { width, height }), ...wanted });
        quitOnKeys(window, () => session.end(0));
        return window;
      },
      load: (view, scene, more) =>
        view.load(asset(`scenes/${scene}`), { transport, sandbox, signal, ...more }),
    });
  });
  for (const path of saved) print(`${resolve(path)}\n`);
}
