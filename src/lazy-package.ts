import { createRequire } from "node:module";

/** Returns a function that loads an npm package when first called. Nobody else pays for it. */
export function lazyPackage<Exports>(name: string, prepare?: (exports: Exports) => void): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    if (loaded) return loaded;
    const exports: Exports = createRequire(import.meta.url)(name);
    prepare?.(exports);
    loaded = exports;
    return exports;
  };
}
