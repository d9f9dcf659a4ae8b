import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { ROOT } from "./run.js";

/** Compiles the command line and the web process for this version of Node, as src/stored-script.ts reads them. */
export function storeBytecode() {
  const parts = readdirSync(join(ROOT, "dist/cli/parts"))
    .filter((name) => name.endsWith(".js"))
    .map((name) => `cli/parts/${basename(name, ".js")}`);
  for (const name of ["cli/commands", ...parts, "web-process/start"]) store(join(ROOT, "dist", name));
}

/** @param {string} stem */
function store(stem) {
  const filename = `${stem}.js`;
  const source = readFileSync(filename);
  // V8 would compile no function until it is called. It refuses bytecode that was stored under other flags.
  setFlagsFromString("--no-lazy");
  const script = new Script(source.toString(), { filename });
  setFlagsFromString("--lazy");
  const path = `${stem}.bytecode`;
  writeFileSync(`${path}.new`, Buffer.concat([script.createCachedData(), source]));
  renameSync(`${path}.new`, path);
}
