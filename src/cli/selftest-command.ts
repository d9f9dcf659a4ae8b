import { type Command, Option } from "commander";
import { TRANSPORT_NAMES } from "../control.js";
import { examples } from "./help.js";
import type { SelftestOptions } from "./selftest/selftest.js";

export function addSelftestCommand(program: Command): void {
  program
    .command("selftest")
    .summary("check surface sharing on this machine, pixel by pixel")
    .description(
      "Send known patterns from web processes through every usable transport and renderer, and check compute. " +
        "The status is 1 if any pixel is wrong, or if nothing could be checked.",
    )
    .option("--json", "print JSON")
    .addOption(new Option("--transport <name>", "check only this transport").choices(TRANSPORT_NAMES))
    .addOption(new Option("--renderer <name>", "check only this renderer").choices(["software", "gles"]))
    .option("--device <node>", 'the DRM node to render on, or "software"')
    .addHelpText(
      "after",
      examples([
        ["mullion selftest", "a table of everything"],
        ["mullion selftest --json --transport dmabuf", "a report for programs, which fails without a GPU"],
      ]),
    )
    .action(async (options: SelftestOptions) => {
      const { selftest } = await import("./selftest/selftest.js");
      await selftest(options);
    });
}
