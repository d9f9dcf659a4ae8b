// Sends what pages log, and what they fail to catch, to the UI process.
import { Console } from "node:console";
import { Writable } from "node:stream";
import { CONSOLE_LEVELS, type ConsoleLevel } from "../../control.js";
import { readable, reportOf } from "../error-report.js";
import { currentPage } from "../page/current-page.js";
import { sendToUi } from "../ui-channel.js";

function sendLine(level: ConsoleLevel, text: string): void {
  sendToUi({ type: "console", page: currentPage()?.id, level, text });
}

/** Node's Console does the formatting, and builds table, trace and the rest on the five levels. */
export function installConsole(print: (level: ConsoleLevel, text: string) => void = sendLine): void {
  let level: ConsoleLevel = "log";
  const sink = new Writable({
    decodeStrings: false,
    write(line: string, _encoding, done) {
      print(level, readable(line.slice(0, -1)));
      done();
    },
  });
  const pageConsole = new Console({ stdout: sink, colorMode: false });
  for (const name of CONSOLE_LEVELS) {
    const format = pageConsole[name];
    pageConsole[name] = (...values: unknown[]) => {
      level = name;
      format(...values);
      level = "log";
    };
  }
  Object.assign(console, pageConsole);
}

function blamePage(error: unknown): void {
  const page = currentPage();
  if (page) page.reportError(error);
  else sendToUi({ type: "uncaught", page: undefined, error: reportOf(error) });
}

/** As in a browser, an uncaught error ends its task and nothing else. */
export function reportUncaughtErrors(report: (error: unknown) => void = blamePage): void {
  process.on("uncaughtException", report);
  process.on("unhandledRejection", report);
  process.removeAllListeners("warning").on("warning", ({ name, message }) => {
    // Loading scenes takes Node's vm modules, which is no news to their author.
    if (name !== "ExperimentalWarning") console.warn(`${name}: ${message}`);
  });
}
