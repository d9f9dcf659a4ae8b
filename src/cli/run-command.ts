import { type Command, Option } from "commander";
import { examples } from "./help.js";
import { parseOutput, parseSeed } from "./option-values.js";
import type { RunCommandOptions } from "./run.js";
import { addSessionOptions } from "./session-options.js";

export function addRunCommand(program: Command): void {
  addSessionOptions(program.command("run"))
    .summary("run a graphical program in a window, with or without a display")
    .description(
      "Run a Wayland or X11 program on a display of its own, with its windows tiled in one view. Standard streams, " +
        "signals and the exit status pass through. Whatever the command leaves running is ended with it.",
    )
    .usage("[options] -- <command> [arguments...]")
    .argument("<command>", "the program to run")
    .argument("[arguments...]", "its arguments")
    .option("--floating", "let windows choose their own size instead of tiling them")
    .option("--control [path]", "serve mullion ctl on a socket, whose path is put in MULLION_CONTROL")
    .option("--accessibility", "give the command private buses, so that mullion ctl finds its widgets")
    .option(
      "--check",
      "report what it does wrong with its buffers and the protocol, and exit with 1 if anything",
    )
    .option("--json", "print the verdict of --check as JSON, and the command's output on stderr")
    .option(
      "--perturb",
      "be as awkward as the protocol allows, with releases, callbacks, size, scale and focus",
    )
    .addOption(
      new Option("--seed <number>", "fix the schedule of --perturb (default: a random one)")
        .argParser(parseSeed)
        .implies({ perturb: true }),
    )
    .option("--x11", "give it an X11 display too, through Xwayland")
    .option(
      "--output <WxH[@scale]>",
      "a monitor, to the right of those before it; may be repeated",
      parseOutput,
    )
    .option("--effect <scene>", "show it through a shader, as iChannel0, or a scene, as page.sources.screen")
    .passThroughOptions()
    .addHelpText(
      "after",
      examples([
        ["mullion run -- foot top", "a terminal in a window"],
        ["mullion run --effect crt.frag -- foot", "the same, through a shader"],
        ["mullion run --x11 -- xterm", "an X11 program"],
        [
          "mullion run --host headless --floating -- ./gui-tests",
          "like xvfb-run: no window, the tests' exit status",
        ],
        ["mullion run --control --accessibility -- ./tests.sh", "tests that use mullion ctl"],
        ["mullion run --check --duration 5 -- ./client", "a verdict on a Wayland client"],
        ["mullion run --check --perturb --duration 5 -- ./client", "the same under an awkward compositor"],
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
