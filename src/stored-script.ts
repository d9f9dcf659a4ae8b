// Starts a bundle from the bytecode that scripts/setup/bytecode.js stored, since compiling it would take longer
// than much of the way to a first frame. Without that, it is compiled as usual.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";

/**
 * V8 refuses another version's bytecode, but of the source it checks the length alone. So the file ends with a
 * copy. The bytecode comes first, since V8 would copy it if it were not aligned.
 */
function bytecodeOf(path: string, source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(path.replace(/\.js$/, ".bytecode"));
    return source.equals(stored.subarray(-source.length)) ? stored.subarray(0, -source.length) : undefined;
  } catch {
    return undefined;
  }
}

/** The function that the file consists of. */
export function loadStoredScript(filename: string): (...values: unknown[]) => void {
  const source = readFileSync(filename);
  return new Script(source.toString(), {
    filename,
    cachedData: bytecodeOf(filename, source),
  }).runInThisContext();
}
