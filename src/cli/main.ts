#!/usr/bin/env node
// Starts commands.ts from the bytecode that scripts/setup/bytecode.js stored, since compiling it would take
// longer than all the rest of the way to a program's first frame. Without that, it is compiled as usual.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** V8 refuses another version's bytecode, but of the source it checks the length alone. So the file starts with a copy. */
function bytecodeOf(source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(join(__dirname, "commands.bytecode"));
    return source.equals(stored.subarray(0, source.length)) ? stored.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

const filename = join(__dirname, "commands.js");
const source = readFileSync(filename);
const start = new Script(source.toString(), { filename, cachedData: bytecodeOf(source) }).runInThisContext();
start(require, __dirname, (name: string) => import(name));
