import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { messageOf, SetupError } from "../errors.js";

const require = createRequire(import.meta.url);

/** The folder that holds Mullion's package.json. */
export const packageRoot: string = dirname(require.resolve("mullion/package.json"));

/** A native object that one addon hands to another. */
export interface Shared<Kind extends string> {
  readonly kind: Kind;
}

/** The path of a file that binding.gyp builds. Throws if it is not built. */
export function builtFile(name: string): string {
  const path = join(packageRoot, "build/Release", name);
  if (existsSync(path)) return path;
  throw new SetupError(
    `Mullion's native code is not built (${path} is missing). ` +
      "Run `npm rebuild mullion`, or `npm run build` in a checkout.",
  );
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
    throw new SetupError(
      `Mullion's ${name} addon does not load: ${messageOf(cause)}. ` +
        "Run `npm rebuild mullion`, which names any missing system package.",
      { cause },
    );
  }
}
