import { existsSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { parseArgsStringToArgv } from "string-argv";
import { expect, test, vi } from "vitest";
import manifest from "../../package.json";
import { packageRoot } from "../../src/system/addons.js";
import { mullion } from "../support/cli.js";
import { blocksOf, pages, readersProject } from "./manual.js";

/** The command line's own parser, made to throw on a mistake and to do nothing otherwise. */
async function loadParser() {
  const parse = vi.spyOn(Command.prototype, "parseAsync").mockResolvedValueOnce(undefined);
  await import("../../src/cli/commands.js");
  const [program] = parse.mock.contexts;
  const all = program.commands.flatMap((command) => [command, ...command.commands]);
  for (const command of all) command.action(() => {});
  for (const command of [program, ...all]) command.exitOverride().configureOutput({ writeErr() {} });
  return program;
}

const parser = await loadParser();

/** The script of a workflow's `run` steps, which may be folded over deeper lines. */
function stepsOf(workflow) {
  const steps = [...workflow.matchAll(/^( *)- run: >?(.*(?:\n\1 {4}.*)*)/gm)];
  return steps.map(([, , step]) => step.replaceAll("\n", " ")).join("\n");
}

function commandsIn({ kind, code, place }) {
  return (kind === "sh" ? code : stepsOf(code))
    .replaceAll("\\\n", "")
    .split(/\n|&&/)
    .map((line) =>
      line
        .replace(/(^|\s)#.*/, "")
        .trim()
        .replace(/^(\w+=\S* )*(npx )?/, ""),
    )
    .filter(Boolean)
    .map((line) => ({ place, line, words: parseArgsStringToArgv(line) }));
}

const commands = blocksOf("sh", "yaml").flatMap(commandsIn);

/** Other projects' programs, whose options are theirs to check. */
const FOREIGN = ["apt-get", "vitest", "waypipe", "zenity"];

const CHECKS = {
  mullion: (args) => expect(() => parser.parse(args, { from: "user" })).not.toThrow(),
  npm: ([verb, script]) => {
    if (verb === "run") expect(Object.keys(manifest.scripts)).toContain(script);
    else expect(["start", "test", "ci", "install", "pack", "rebuild"]).toContain(verb);
  },
  make: ([flag, folder]) =>
    expect([flag, existsSync(join(packageRoot, folder, "Makefile"))]).toEqual(["-C", true]),
};

test.each(commands.filter(({ words }) => !FOREIGN.includes(words[0])))(
  "$place: $line is understood",
  ({ words: [program, ...args] }) => {
    expect(Object.keys(CHECKS)).toContain(program);
    CHECKS[program](args);
  },
);

test.each(pages)("the scripts, commands and flags in the prose of $path exist", ({ spans }) => {
  const unknown = spans.filter((span) => {
    const [, script] = /\bnpm run ([\w:]+)/.exec(span) ?? [];
    if (script) return !(script in manifest.scripts);
    const [, name, rest] = /^(?:npx )?mullion ([a-z]+)(.*?)( -- .*)?$/.exec(span) ?? [];
    if (!name) return false;
    const command = parser.commands.find((each) => each.name() === name);
    const flags = ["--help", ...(command?.options.map(({ long }) => long) ?? [])];
    return !command || rest.match(/--[\w-]+/g)?.some((flag) => !flags.includes(flag));
  });
  expect(unknown).toEqual([]);
});

// The others need a reader's own files or larger programs, or have tests of their own.
const cheap = commands.filter(({ line }) => /^mullion (info|show |run .*-- foot)/.test(line));

test.each(cheap)("$place: $line runs", async ({ line, words: [, name, ...args] }) => {
  const cwd = readersProject();
  const endless = name !== "info" && !/--(frames|duration|stable)/.test(line);
  const small = name === "info" || line.includes("--size") ? [] : ["--size", "160x120"];
  const result = await mullion([name, ...small, ...(endless ? ["--frames", "1"] : []), ...args], { cwd });
  expect(result.exitCode, result.stderr).toBe(0);
  expect(existsSync(join(cwd, "out.png"))).toBe(args.includes("out.png"));
});
