import { Argument, type Command } from "commander";
import { DEMOS } from "../../examples/demos/index.js";
import { examples } from "./help.js";
import { print } from "./report.js";
import { addSessionOptions, type SessionOptions } from "./session-options.js";

export function addDemoCommand(program: Command): void {
  addSessionOptions(program.command("demo"))
    .summary("run a bundled demo")
    .description(
      "Run a bundled demo; Esc or q ends it. With no display it runs for a few seconds and saves a PNG of each window.",
    )
    .addArgument(new Argument("[name]", "which demo").choices(Object.keys(DEMOS)).default("windows"))
    .option("--list", "name the demos")
    .addHelpText(
      "after",
      examples([
        ["mullion demo", "the multi-window demo"],
        ["mullion demo browser --hud", "tabs, with each view's process and frame rate"],
      ]),
    )
    .action(async (name: keyof typeof DEMOS, options: SessionOptions & { list?: boolean }) => {
      if (options.list) {
        for (const [listed, { about }] of Object.entries(DEMOS)) print(`${listed.padEnd(11)}${about}\n`);
        return;
      }
      const { demo } = await import("./demo.js");
      await demo(name, options);
    });
}
