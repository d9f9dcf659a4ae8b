import type { Command } from "commander";
import { examples } from "./help.js";
import { addSessionOptions } from "./session-options.js";
import type { ShowOptions } from "./show.js";

export function addShowCommand(program: Command): void {
  addSessionOptions(program.command("show"))
    .summary("show scenes side by side, each in a web process")
    .description("Show scenes tiled in one window, each in a web process of its own.")
    .argument(
      "<scenes...>",
      ".ts, .js or .mjs modules, .html pages, or Shadertoy shaders: .frag, .json or a folder",
    )
    .option("--watch", "reload a scene when it is saved, and keep its last good frame through an error")
    .option("--strict", "refuse a shader that a browser would refuse, instead of warning")
    .option("--props <json>", "what each scene gets as page.props")
    .addHelpText(
      "after",
      examples([
        ["mullion show cube.ts waves.frag", "two scenes, two processes, one window"],
        ["mullion show --watch waves.frag", "see each edit as you save it"],
        [
          "mullion show --host headless --clock manual --frames 60 --screenshot out.png cube.ts",
          "the same picture on every run",
        ],
      ]),
    )
    .action(async (scenes: string[], options: ShowOptions) => {
      const { show } = await import("./show.js");
      await show(scenes, options);
    });
}
