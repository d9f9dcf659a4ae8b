import type { Command } from "commander";
import { examples } from "./help.js";
import type { InfoOptions } from "./info.js";

export function addInfoCommand(program: Command): void {
  program
    .command("info")
    .summary("say what works on this machine, and why the rest does not")
    .description(
      "Print the driver and its limits, the render nodes, and which transports and hosts work here.",
    )
    .option("--json", "print JSON")
    .option("--device <node>", 'the DRM node to render on, or "software"')
    .addHelpText(
      "after",
      examples([
        ["mullion info", "a report for people"],
        ["mullion info --json --device /dev/dri/renderD129", "a report for programs, on another GPU"],
      ]),
    )
    .action(async (options: InfoOptions) => {
      const { info } = await import("./info.js");
      await info(options);
    });
}
