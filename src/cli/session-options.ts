// The options that every command with windows shares.
import { type Command, Option } from "commander";
import type { ClockKind, HostName, Rect, RendererName, Size } from "../index.js";
import { parseCount, parseMask, parsePositive, parseSize } from "./option-values.js";

export interface SessionOptions {
  host: HostName | "auto";
  size?: Size;
  scale?: number;
  transport?: "dmabuf" | "direct" | "readback";
  renderer: RendererName | "auto";
  device?: string;
  passThrough: boolean;
  sandbox?: boolean;
  clock: ClockKind;
  frames?: number;
  duration?: number;
  screenshot?: string;
  stable?: boolean;
  stableFor?: number;
  mask?: Rect[];
  timeout?: number;
  report?: string;
  /** Of `run` alone. True stands for a socket in the command's private folder. */
  control?: string | true;
  record?: string;
  recordFps?: number;
  trace?: string;
  hud?: boolean;
}

export function addSessionOptions(command: Command): Command {
  const choice = (flags: string, description: string, choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  return command
    .addOption(
      choice("--host <host>", "where windows appear", ["auto", "wayland", "x11", "headless"]).default("auto"),
    )
    .option("--size <WxH>", "the window's size, such as 1280x720", parseSize)
    .option("--scale <factor>", "device pixels for each logical one (default: the host's)", parsePositive)
    .addOption(
      choice("--transport <name>", "how pages share frames (default: the best that works)", [
        "dmabuf",
        "direct",
        "readback",
      ]),
    )
    .addOption(
      choice("--renderer <name>", "what composites the views", ["auto", "software", "gles"]).default("auto"),
    )
    .option("--device <node>", 'the DRM node to render on, or "software"')
    .option("--no-pass-through", "always copy, and never hand a view's buffer to the host")
    .option("--sandbox", "run web processes under bubblewrap")
    .addOption(
      choice("--clock <kind>", "manual draws frames 1/60 s apart, as fast as it can", [
        "display",
        "manual",
      ]).default("display"),
    )
    .option("--frames <count>", "end when each view has shown this many frames, or stays still", parseCount)
    .option("--duration <seconds>", "end after this long", parsePositive)
    .option("--stable", "end once something is drawn and the picture has stopped changing")
    .addOption(
      new Option("--stable-for <seconds>", "how long it must stay the same for --stable (default: 1)")
        .argParser(parsePositive)
        .implies({ stable: true }),
    )
    .option("--mask <X,Y,W,H>", "leave an area out of --stable and --screenshot; may be repeated", parseMask)
    .option("--timeout <seconds>", "give up after this long, say why, and exit with 124", parsePositive)
    .option("--report <folder>", "save an HTML report there: frames, actions, output and messages")
    .option("--screenshot <file>", "save a PNG of the window at the end")
    .option("--record <file>", "save the run as .mp4, .webm, .gif, .png or .y4m; - sends Y4M to stdout")
    .option(
      "--record-fps <count>",
      "frames a second in it, up to 60 (default: 60, or 25 for a GIF)",
      parseCount,
    )
    .option("--trace <file>", "save a trace of every frame, which ui.perfetto.dev opens")
    .option("--hud", "show each view's pid, transport, frame rate and damage");
}
