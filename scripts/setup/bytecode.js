import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { ROOT } from "./run.js";

/** Compiles the command line for this version of Node, in the form that src/cli/main.ts reads. */
export function storeBytecode() {
  const filename = join(ROOT, "dist/cli/commands.js");
  const source = readFileSync(filename);
  // V8 would compile no function until it is called. It refuses bytecode that was stored under other flags.
  setFlagsFromString("--no-lazy");
  const script = new Script(source.toString(), { filename });
  setFlagsFromString("--lazy");
  const path = join(ROOT, "dist/cli/commands.bytecode");
  writeFileSync(`${path}.new`, Buffer.concat([source, script.createCachedData()]));
  renameSync(`${path}.new`, path);
}
