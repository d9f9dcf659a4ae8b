import { randomUUID } from "node:crypto";
import { accessSync, constants, realpathSync, renameSync, rmSync, type Stats, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { FileError } from "../../errors.js";
import { fileProblem } from "../../text-file.js";

export interface OutputFile {
  /** As the user wrote it. */
  readonly file: string;
  /** With links followed. */
  readonly path: string;
  /** Of the file that it replaces. */
  readonly mode: number | undefined;
}

function cannotWrite(file: string, cause: unknown): FileError {
  return new FileError(`Cannot write ${file}: ${fileProblem(cause)}.`, { cause });
}

/** Makes sure, before any work is done, that a file can be written and that doing so destroys nothing. */
export function planOutput(
  file: string,
  inputs: readonly string[],
  others: readonly OutputFile[],
): OutputFile {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    const path = existing ? realpathSync(file) : join(realpathSync(dirname(file)), basename(file));
    if (existing) checkReplaceable(path, existing, inputs);
    if (others.some((other) => other.path === path)) throw new Error("it is named as an output twice");
    accessSync(dirname(path), constants.W_OK);
    return { file, path, mode: existing?.mode };
  } catch (cause) {
    throw cannotWrite(file, cause);
  }
}

function checkReplaceable(path: string, existing: Stats, inputs: readonly string[]): void {
  if (!existing.isFile()) throw new Error("it is not a regular file");
  for (const input of inputs) {
    const read = statSync(input, { throwIfNoEntry: false });
    if (read?.dev === existing.dev && read.ino === existing.ino) {
      throw new Error(`that would destroy the input ${input}. Choose another name`);
    }
  }
  accessSync(path, constants.W_OK);
}

/** Writes every file in full under another name before any of them takes its own. */
export async function writeOutputs(
  outputs: readonly (OutputFile & { readonly contents: Iterable<string | Uint8Array> })[],
): Promise<void> {
  const drafts = outputs.map((output) => ({
    ...output,
    draft: join(dirname(output.path), `.mullion-${randomUUID()}`),
  }));
  let current = "";
  try {
    for (const { file, draft, contents, mode } of drafts) {
      current = file;
      await writeFile(draft, contents, { flag: "wx", mode });
    }
    for (const { file, draft, path } of drafts) {
      current = file;
      renameSync(draft, path);
    }
  } catch (cause) {
    for (const { draft } of drafts) rmSync(draft, { force: true });
    throw cannotWrite(current, cause);
  }
}
