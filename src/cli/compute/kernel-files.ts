import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { includedName } from "../../compute/includes.js";
import { LimitError } from "../../errors.js";
import { decodeText, readStandardInput, readTextFile } from "../../text-file.js";
import { nameOfInput } from "./data-file.js";

const MAX_INCLUDES = 1000;
const MAX_BYTES = 16 * 2 ** 20;
const INCLUDE = /#[^\S\n]*include[^\S\n]*["<]([^">\n]{1,4096})[">]/g;

export interface KernelFiles {
  /** What errors call it. */
  readonly file: string;
  readonly source: string;
  readonly includes: Record<string, string>;
  /** Of all that was read. */
  readonly paths: string[];
}

/**
 * Reads a kernel, and every file that it may include. Only the preprocessor knows which it does include, so
 * a file that is not there is left for that to miss.
 */
export async function readKernelFiles(path: string): Promise<KernelFiles> {
  const file = nameOfInput(path);
  const source = path === "-" ? decodeText(await readStandardInput(MAX_BYTES)) : await readTextFile(path);
  const texts = new Map([["", source]]);
  const paths = [path];
  let length = source.length;
  for (const [from, text] of texts) {
    for (const named of new Set(Array.from(text.matchAll(INCLUDE), ([, name = ""]) => name))) {
      const name = includedName(from, named);
      const included = resolve(dirname(path), name);
      if (texts.has(name) || !existsSync(included)) continue;
      const contents = await readTextFile(included);
      length += contents.length;
      if (texts.size > MAX_INCLUDES || length > MAX_BYTES) {
        throw new LimitError(
          `${file} includes more than ${MAX_INCLUDES} files, or ${MAX_BYTES} characters. Include only what it uses.`,
        );
      }
      texts.set(name, contents);
      paths.push(included);
    }
  }
  texts.delete("");
  return { file, source, includes: Object.fromEntries(texts), paths };
}
