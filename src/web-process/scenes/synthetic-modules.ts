// Modules that are not compiled here: packages, JSON, and the files that a bundler lets one import.
import vm from "node:vm";
import { messageOf, SceneError } from "../../errors.js";
import { isObject } from "../../shape.js";
import { importModule } from "../import-module.js";

const STYLES = /\.(css|s[ac]ss|less)$/;
const SHADERS = /\.(glsl|vert|frag|vs|fs|vsh|fsh|comp|wgsl)$/;
const ASSETS =
  /\.(png|jpe?g|webp|gif|avif|svg|ico|hdr|exr|ktx2?|gltf|glb|ttf|otf|woff2?|mp[34]|webm|ogg|wav|txt)$/i;

type AssetKind = "raw" | "url" | "worker" | "style";

/** What Vite would make of an import that is not of code. */
export function assetKind(specifier: string): AssetKind | undefined {
  const [path = "", query] = specifier.split("?");
  const flags = new URLSearchParams(query);
  if (specifier.startsWith("data:")) return undefined;
  if (flags.has("url")) return "url";
  if (flags.has("worker")) return "worker";
  if (STYLES.test(path) && path.includes("/"))
    return flags.has("raw") || flags.has("inline") ? "raw" : "style";
  if (flags.has("raw") || (SHADERS.test(path) && path.includes("/"))) return "raw";
  return ASSETS.test(path) && path.includes("/") ? "url" : undefined;
}

export async function importAsset(
  kind: AssetKind,
  url: string,
  read: () => Promise<string>,
): Promise<vm.Module> {
  if (kind === "raw") return moduleOf({ default: await read() }, url);
  if (kind === "url") return moduleOf({ default: url }, url);
  function startWorker(options?: WorkerOptions): Worker {
    return new Worker(url, { ...options, type: "module" });
  }
  return moduleOf({ default: startWorker }, url);
}

export function moduleOf(exports: object, identifier: string): vm.Module {
  const entries = Object.entries(exports);
  const names = entries.map(([name]) => name);
  const define = (): void => {
    for (const [name, value] of entries) module.setExport(name, value);
  };
  const module = new vm.SyntheticModule(names, define, { identifier });
  return module;
}

/** Node cannot see the names that a UMD bundle exports, and a bundler can. */
export async function importWithNode(url: string): Promise<vm.Module> {
  const exports = await importModule(url);
  const isOpaque = Object.keys(exports).every((name) => name === "default" || name === "module.exports");
  return moduleOf(isOpaque ? { ...plainMembers(exports.default), ...exports } : exports, url);
}

export function parseJson(source: string, path: string): vm.Module {
  try {
    const value: unknown = JSON.parse(source);
    return moduleOf({ ...plainMembers(value), default: value }, path);
  } catch (error) {
    throw new SceneError(`${path}: ${messageOf(error)}`);
  }
}

/** No getter is run. */
function plainMembers(value: unknown): object {
  if (!(isObject(value) || typeof value === "function") || Array.isArray(value)) return {};
  const members = Object.entries(Object.getOwnPropertyDescriptors(value));
  return Object.fromEntries(
    members.flatMap(([name, each]) => (each.enumerable && !each.get ? [[name, each.value]] : [])),
  );
}
