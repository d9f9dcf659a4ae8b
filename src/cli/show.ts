import { basename } from "node:path";
import { InvalidArgumentError, type View } from "../index.js";
import { findOverflow } from "./json-numbers.js";
import { describeFailure, note, withDescriptorRemedy } from "./report.js";
import { Session } from "./session.js";
import type { SessionOptions } from "./session-options.js";

export interface ShowOptions extends SessionOptions {
  watch?: boolean;
  strict?: boolean;
  props?: string;
}

export async function show(scenes: string[], options: ShowOptions): Promise<void> {
  const { transport, sandbox, watch, strict } = options;
  const props = parseProps(options.props);
  let failed = false;
  await Session.run(options, async (session) => {
    const window = await session.createWindow({ title: scenes.map((scene) => basename(scene)).join(", ") });
    const running = new Set<View>();
    const load = async (view: View, scene: string): Promise<void> => {
      running.add(view);
      view.on("loaderror", (error) => note(describeFailure(error)));
      view.on("pageerror", (error) => note(`${view.name} threw: ${describeFailure(error)}`));
      view.on("crash", ({ reason }) => {
        note(withDescriptorRemedy(`the web process of ${view.name} ended: ${reason}`));
        running.delete(view);
        failed = !watch;
        if (running.size === 0 && !watch) session.end(1);
      });
      try {
        await view.load(scene, { props, transport, sandbox, watch, strict, signal: session.signal });
      } catch (error) {
        if (!watch || error instanceof InvalidArgumentError || session.signal.aborted) throw error;
        note(`${describeFailure(error)}\nSave ${scene} to try again.`);
      }
      if (watch) view.on("load", () => note(`reloaded ${scene}`));
    };
    // Every tile has its final size before any scene starts.
    const views = scenes.map((scene) => ({ scene, view: window.createView({ name: basename(scene) }) }));
    await Promise.all(views.map(({ view, scene }) => load(view, scene)));
    if (options.host === "auto" && session.ui.host === "headless" && !options.frames && !options.duration) {
      note("there is no display, so nothing is visible. Press Ctrl-C, or add --duration and --screenshot.");
    }
  });
  if (failed) process.exitCode ||= 1;
}

function parseProps(json: string | undefined): unknown {
  const overflow = findOverflow(json ?? "");
  if (overflow) throw new InvalidArgumentError(`--props: ${overflow}.`);
  try {
    return json === undefined ? undefined : JSON.parse(json);
  } catch (cause) {
    throw new InvalidArgumentError(`--props must be JSON, such as '{"speed": 2}'; got ${json}`, { cause });
  }
}
