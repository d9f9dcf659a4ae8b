// The command line. A command's own code is imported only when it runs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { packageRoot } from "../system/addons.js";
import { addComputeCommand } from "./compute.js";
import { addCtlCommand } from "./ctl-command.js";
import { addDemoCommand } from "./demo-command.js";
import { examples } from "./help.js";
import { addInfoCommand } from "./info-command.js";
import { reportFailure } from "./report.js";
import { addRunCommand } from "./run-command.js";
import { addSelftestCommand } from "./selftest-command.js";
import { addShowCommand } from "./show-command.js";

const { version } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"));

const program = new Command("mullion")
  .description("Show what other processes render: GL scenes and Wayland programs, in views of your windows.")
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError("Add --help to see the options and some examples.")
  .addHelpText(
    "after",
    examples([
      ["mullion demo", "two windows of live GL, from several processes"],
      ["mullion show cube.ts waves.frag", "your own scenes, side by side"],
      ["mullion run --screenshot out.png -- foot", "any Wayland program, with or without a display"],
    ]),
  );

const COMMANDS = new Map([
  ["demo", addDemoCommand],
  ["show", addShowCommand],
  ["run", addRunCommand],
  ["ctl", addCtlCommand],
  ["compute", addComputeCommand],
  ["info", addInfoCommand],
  ["selftest", addSelftestCommand],
]);

// Declaring them all takes milliseconds, and only the help and an unknown command's error need that.
const named = COMMANDS.get(process.argv[2] ?? "");
for (const add of named ? [named] : COMMANDS.values()) add(program);

program.parseAsync().catch(reportFailure);
