import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, SetupError } from "../errors.js";
import { explainMissingLibraries } from "./missing-libraries.js";

const require = createRequire(import.meta.url);

/** The folder that holds Mullion's package.json. Asking Node for it takes milliseconds, so that comes last. */
export const packageRoot: string =
  ["../..", "../../.."]
    .map((up) => join(fileURLToPath(import.meta.url), up))
    .find((folder) => existsSync(join(folder, "dist/web-process/start.js"))) ??
  dirname(require.resolve("mullion/package.json"));

/** A native object that one addon hands to another. */
export interface Shared<Kind extends string> {
  readonly kind: Kind;
}

/** Where a tarball holds its binaries for this processor. */
export const PREBUILT: string = join(packageRoot, `prebuilt/linux-${process.arch}`);

/** Where binaries are looked for, in order. An installation compiles its own if the packed ones do not work. */
export const BINARY_FOLDERS: readonly string[] = [join(packageRoot, "build/Release"), PREBUILT];

const REBUILD = "Run `npm rebuild mullion` to compile it, or `npm run build` in a checkout.";

/** The path of a file that binding.gyp builds. Throws if it is not built. */
export function builtFile(name: string): string {
  const path = BINARY_FOLDERS.map((folder) => join(folder, name)).find(existsSync);
  if (path) return path;
  throw new SetupError(
    `Mullion's native code is not built for ${process.arch} (there is no ${name}). ${REBUILD}`,
  );
}

/** The paths of the addons and programs in a folder. */
export function binariesIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => /^mullion-|\.node$/.test(name)).map((name) => join(folder, name));
}

/** Returns a function that loads the named addon when first called. */
export function lazyAddon<Exports>(name: string): () => Exports {
  let addon: Exports | undefined;
  return () => {
    addon ??= load(name) as Exports;
    return addon;
  };
}

function load(name: string): unknown {
  const path = builtFile(`${name}.node`);
  try {
    return require(path);
  } catch (cause) {
    const message =
      explainMissingLibraries(cause, binariesIn(dirname(path))) ??
      `Mullion's ${name} addon does not load: ${messageOf(cause)}. ${REBUILD}`;
    throw new SetupError(message, { cause });
  }
}
