import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { LoadOptions, Page, UIProcess, View, Window, WindowOptions } from "../index.js";
import { packageRoot } from "../system/addons.js";
import { note } from "./report.js";
import { Session } from "./session.js";
import type { SessionOptions } from "./session-options.js";

/** What a demo's default export is given: the UI process, with the command line's options applied. */
export interface Stage {
  readonly ui: UIProcess;
  createWindow(options: WindowOptions): Promise<Window>;
  /** Loads a file of examples/scenes. */
  load(view: View, scene: string, options?: LoadOptions): Promise<Page>;
  /** The path of a file below examples/. */
  asset(name: string): string;
}

const HEADLESS_SECONDS = 3;

export async function demo(name: string, options: SessionOptions): Promise<void> {
  const module: { default(stage: Stage): Promise<void> } = await import(
    pathToFileURL(join(packageRoot, "dist/demos", `${name}.js`)).href
  );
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
      createWindow: (wanted) => session.createWindow(wanted),
      load: (view, scene, more) =>
        view.load(asset(`scenes/${scene}`), { transport, sandbox, signal, ...more }),
    });
  });
  for (const path of saved) process.stdout.write(`${resolve(path)}\n`);
}
