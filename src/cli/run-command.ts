import type { Command } from "commander";
import { examples } from "./help.js";
import type { RunCommandOptions } from "./run.js";
import { addSessionOptions } from "./session-options.js";

export function addRunCommand(program: Command): void {
  addSessionOptions(program.command("run"))
    .summary("run a Wayland program in a window, with or without a display")
    .description(
      "Run a Wayland program on a display of its own, with its windows tiled in one view. Standard streams, " +
        "signals and the exit status pass through. Whatever the command leaves running is ended with it.",
    )
    .usage("[options] -- <command> [arguments...]")
    .argument("<command>", "the program to run")
    .argument("[arguments...]", "its arguments")
    .option("--floating", "let windows choose their own size instead of tiling them")
    .passThroughOptions()
    .addHelpText(
      "after",
      examples([
        ["mullion run -- foot top", "a terminal in a window"],
        ["mullion run --host headless -- ./gui-tests", "like xvfb-run: no window, the tests' exit status"],
        [
          "mullion run --size 1280x720 --duration 3 --screenshot out.png -- gtk4-demo",
          "a picture of a program",
        ],
      ]),
    )
    .action(async (command: string, args: string[], options: RunCommandOptions) => {
      const { run } = await import("./run.js");
      await run(command, args, options);
    });
}
