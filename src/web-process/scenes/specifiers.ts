// Where an import leads, and the files that a path may mean.
import { dirname, extname } from "node:path";
import { pathToFileURL } from "node:url";
import type * as GetTsconfig from "get-tsconfig";
import { lazyPackage } from "../../lazy-package.js";
import { isUrlLike } from "./import-map.js";

const getTsconfig = lazyPackage<typeof GetTsconfig>("get-tsconfig");

/** Vite's templates keep their options in the second. */
const CONFIG_NAMES = ["tsconfig.json", "tsconfig.app.json", "jsconfig.json"];

/** A module is known by its path, or by its URL if it is no file. */
export const urlOf = (identifier: string): string =>
  identifier.startsWith("/") ? pathToFileURL(identifier).href : identifier;

/** The URLs that a specifier may mean. An installed package comes before an alias. */
export function locate(specifier: string, parent: string): { urls: string[]; inPackage: boolean } {
  const base = urlOf(parent);
  if (isUrlLike(specifier))
    return { urls: [new URL(specifier, base).href], inPackage: specifier.includes("node_modules/") };
  try {
    return { urls: [resolvePackage(specifier, base)], inPackage: true };
  } catch (error) {
    const aliases = parent.startsWith("/") ? aliasesOf(specifier, parent) : [];
    if (aliases.length === 0) throw error;
    return { urls: aliases.map(urlOf), inPackage: false };
  }
}

/** A scene outside any package still finds those of the working directory, and then Mullion's own. */
export function resolvePackage(specifier: string, parentUrl: string): string {
  let failure: unknown;
  const bases = [parentUrl, pathToFileURL(`${process.cwd()}/`).href, import.meta.url];
  for (const base of bases.filter((url) => url.startsWith("file:"))) {
    try {
      return import.meta.resolve(specifier, base);
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

/** What `paths` and `baseUrl` make of a specifier, in the configuration nearest to the importing file. */
function aliasesOf(specifier: string, parent: string): string[] {
  return CONFIG_NAMES.flatMap((name) => {
    const config = getTsconfig().getTsconfig(dirname(parent), name);
    return (config && getTsconfig().createPathsMatcher(config)?.(specifier)) ?? [];
  });
}

/** TypeScript's imports name the file as it would be compiled, or leave the extension out. */
export function spellings(path: string): string[] {
  if (/\.m?[jt]s$/.test(path)) return [...new Set([path, path.replace(/\.(m?)js$/, ".$1ts")])];
  const completed = [".ts", ".js", ".mts", ".mjs", "/index.ts", "/index.js"].map((ending) => path + ending);
  return extname(path) === "" ? completed : [path, ...completed];
}
