import { type Command, Option } from "commander";
import type { OutputOptions, Size } from "../index.js";
import { examples } from "./help.js";
import {
  parseCount,
  parseInteger,
  parseMask,
  parseNumber,
  parseOutput,
  parsePositive,
  parseSize,
} from "./option-values.js";

export function addCtlCommand(program: Command): void {
  const ctl = withSharedOptions(program.command("ctl"))
    .summary("drive a program that runs under mullion run --control")
    .description(
      "Drive a program that runs under `mullion run --control`. Widgets need --accessibility there too. " +
        "A command waits for what it needs, and exits with 1 if that does not come.",
    )
    .addHelpText(
      "after",
      examples([
        [
          "mullion run --control --accessibility -- ./tests.sh",
          "gives tests.sh the socket, in MULLION_CONTROL",
        ],
        ["mullion ctl wait --title Calculator", "in tests.sh, once it has started the program"],
        ["mullion ctl click --role button --name OK", "a widget, by its ARIA role"],
        ["mullion ctl screenshot --stable out.png", "a picture, once it has stopped changing"],
      ]),
    );

  /** Options have the names of the method's parameters, and `paramsOf` turns the arguments into more. */
  const add = (
    usage: string,
    description: string,
    paramsOf: (...args: never[]) => object = () => ({}),
  ): Command =>
    withSharedOptions(ctl.command(usage))
      .description(description)
      .action(async function (this: Command) {
        const params = Reflect.apply(paramsOf, undefined, this.processedArgs);
        await (await import("./ctl.js")).ctl(this.name(), { ...ctl.opts(), ...this.opts(), ...params });
      });
  const point = (x?: number, y?: number): object => ({ x, y });
  const withPoint = (command: Command, unit = "logical pixels"): Command =>
    command.argument("[x]", `across, in ${unit}`, parseNumber).argument("[y]", "down", parseNumber);

  withWidget(
    add("screenshot <file>", "save a PNG of the display, a window or a widget", (file: string) => ({ file })),
  )
    .option("--stable", "wait until the picture has stopped changing")
    .option("--mask <X,Y,W,H>", "paint over an area that keeps changing; may be repeated", parseMask);
  add("windows", "list the windows: id, bounds, app id and title");
  withWidget(add("wait", "wait for a window, or for a widget"))
    .option("--title <title>", "the window's whole title")
    .option("--app-id <id>", "the window's app id")
    .option("--partial", "let --title and --app-id match a part")
    .addOption(new Option("--state <state>", "what the widget must become").choices(["visible", "hidden"]));
  withWidget(withPoint(add("click", "click a point, or a widget", point)))
    .addOption(
      new Option("--button <button>", "which one").choices(["left", "middle", "right", "back", "forward"]),
    )
    .option("--double", "click twice");
  withWidget(withPoint(add("move", "move the mouse to a point, or a widget", point)));
  withPoint(add("scroll", "turn the wheel where the mouse is", point), "120ths of a notch");
  add("type <text>", "type text", (text: string) => ({ text }));
  add("press <key>", "press a key or a chord, such as Enter or Control+s", (key: string) => ({ key }));
  withWidget(add("fill <value>", "replace the text of a field", (value: string) => ({ value })));
  withWidget(add("describe", "print a widget's value or text, and with --json its states and bounds"));
  withWidget(add("tree", "print the widgets, with their roles and names"));
  add("resize", "resize the display, or one window", (size: Size) => size)
    .argument("<WxH>", "the size, such as 1280x720", parseSize)
    .option("--window <id>", "the window to resize", parseCount);
  for (const [name, description] of [
    ["activate", "raise a window and give it the keyboard"],
    ["close", "ask a window to close"],
  ] as const)
    add(name, description, (window: number) => ({ window })).argument("<id>", "the window's id", parseCount);
  withPoint(
    add("place", "move a window to a point, or to an output", (window: number, x?: number, y?: number) => ({
      window,
      x,
      y,
    })).argument("<id>", "the window's id", parseCount),
  ).option("--output <name>", "such as MULLION-2");
  add("outputs", "list the monitors: name, bounds and scale");
  add("plug", "add a monitor, to the right of the others", ([output]: OutputOptions[]) => ({
    ...output,
  })).argument("<WxH[@scale]>", "such as 1280x720@2", parseOutput);
  add("unplug <name>", "remove a monitor", (output: string) => ({ output }));
  add("step", "draw frames of the manual clock", (frames?: number) => ({ frames })).argument(
    "[count]",
    "how many (default: 1)",
    parseCount,
  );
  add("inspect", "describe the surfaces, and with --json their buffers too");
  add("quit", "end the run, with status 0");
}

function withSharedOptions(command: Command): Command {
  return command
    .option("--socket <path>", "the control socket (default: MULLION_CONTROL)")
    .option("--timeout <seconds>", "how long to wait (default: 30)", parsePositive)
    .option("--json", "print the answer as JSON");
}

function withWidget(command: Command): Command {
  return command
    .option("--role <role>", "a widget of this ARIA role, such as button")
    .option("--name <name>", "and with this in its name")
    .option("--text <text>", "or a widget that shows this text")
    .option("--label <label>", "or a control with this label")
    .option("--exact", "match the whole name, text or label, in its case")
    .option("--nth <index>", "which of several matches, from 0", parseInteger)
    .option("--window <id>", "in this window alone", parseCount);
}
