// Loads a scene and its local imports afresh for each page, and always as ES modules, whatever package.json
// lies above them. Packages are left to Node, and so are shared by the pages of a process.
import { realpath } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import vm from "node:vm";
import { FileError, messageOf, SceneError } from "../../errors.js";
import { decodeText } from "../../text-file.js";
import { compileTypeScript, locateSyntaxError } from "./compiler.js";
import { readSceneFile } from "./scene-files.js";

const TYPESCRIPT = /\.m?ts$/;
const LOCAL_KINDS = /\.(m?[jt]s|json)$|\/[^./]+$/;
const PATH_SPECIFIER = /^(\.{0,2}\/|file:)/;

export class ModuleGraph {
  readonly #modules = new Map<string, Promise<vm.Module>>();
  readonly #onSource: (path: string) => void;
  /** Two graphs that share a module cannot be linked at once. */
  #linking: Promise<unknown> = Promise.resolve();

  /** `onSource` hears of each local file before it is read, so also of one that is missing. */
  constructor(onSource: (path: string) => void) {
    this.#onSource = onSource;
  }

  /** The exports of a file. */
  async import(path: string): Promise<object> {
    return (await this.#evaluate(await this.#local(path))).namespace;
  }

  async #evaluate(module: vm.Module): Promise<vm.Module> {
    const linked = this.#linking.then(async () => {
      if (module.status !== "unlinked") return;
      await module.link((specifier, parent) => this.#resolve(specifier, parent.identifier));
    });
    this.#linking = linked.catch(() => {});
    await linked;
    await module.evaluate();
    return module;
  }

  async #resolve(specifier: string, parent: string): Promise<vm.Module> {
    const url = resolveUrl(specifier, parent);
    const path = url.startsWith("file:") ? fileURLToPath(url) : undefined;
    const isLocal =
      path !== undefined &&
      LOCAL_KINDS.test(path) &&
      (TYPESCRIPT.test(path) || (PATH_SPECIFIER.test(specifier) && !specifier.includes("node_modules/")));
    if (!isLocal) return this.#once(url, () => importWithNode(url));
    let missing: FileError | undefined;
    for (const candidate of spellings(path)) {
      try {
        return await this.#local(candidate);
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        missing ??= error;
      }
    }
    throw new FileError(`${missing?.message} It is imported by ${parent}.`);
  }

  async #local(given: string): Promise<vm.Module> {
    const path = await realpath(given).catch(() => given);
    return this.#once(path, async () => {
      this.#onSource(path);
      const source = decodeText(await readSceneFile(path));
      if (extname(path) === ".json") return parseJson(source, path);
      if (extname(path) === ".js" && isCommonJs(source)) return importWithNode(pathToFileURL(path).href);
      return this.#compile(TYPESCRIPT.test(path) ? await compileTypeScript(source, path) : source, path);
    });
  }

  async #compile(code: string, path: string): Promise<vm.Module> {
    try {
      return new vm.SourceTextModule(code, {
        identifier: path,
        initializeImportMeta: (meta) => {
          const resolve = (specifier: string): string => resolveUrl(specifier, path);
          Object.assign(meta, {
            url: pathToFileURL(path).href,
            filename: path,
            dirname: dirname(path),
            resolve,
          });
        },
        importModuleDynamically: async (specifier) => this.#evaluate(await this.#resolve(specifier, path)),
      });
    } catch (error) {
      if (!TYPESCRIPT.test(path)) await locateSyntaxError(code, path);
      throw new SceneError(`${path}: ${messageOf(error)}`);
    }
  }

  #once(key: string, create: () => Promise<vm.Module>): Promise<vm.Module> {
    const module = this.#modules.get(key) ?? create();
    this.#modules.set(key, module);
    return module;
  }
}

/** A scene outside any package still finds those of the working directory, and then Mullion's own. */
function resolveUrl(specifier: string, parent: string): string {
  if (PATH_SPECIFIER.test(specifier)) return new URL(specifier, pathToFileURL(parent)).href;
  let failure: unknown;
  for (const base of [pathToFileURL(parent), pathToFileURL(`${process.cwd()}/`), import.meta.url]) {
    try {
      return import.meta.resolve(specifier, base);
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

/** TypeScript's imports name the file as it would be compiled, or leave the extension out. */
function spellings(path: string): string[] {
  if (extname(path) === "") return [".ts", ".js", "/index.ts", "/index.js"].map((ending) => path + ending);
  return [...new Set([path, path.replace(/\.(m?)js$/, ".$1ts")])];
}

function isCommonJs(source: string): boolean {
  return /\bmodule\.exports\b|^exports\./m.test(source) && !/\bexport[\s{*]|^import[\s{*"']/m.test(source);
}

function moduleOf(exports: object, identifier: string): vm.Module {
  const entries = Object.entries(exports);
  const names = entries.map(([name]) => name);
  const define = (): void => {
    for (const [name, value] of entries) module.setExport(name, value);
  };
  const module = new vm.SyntheticModule(names, define, { identifier });
  return module;
}

async function importWithNode(url: string): Promise<vm.Module> {
  const exports = await (url.endsWith(".json") ? import(url, { with: { type: "json" } }) : import(url));
  return moduleOf(exports, url);
}

function parseJson(source: string, path: string): vm.Module {
  try {
    return moduleOf({ default: JSON.parse(source) }, path);
  } catch (error) {
    throw new SceneError(`${path}: ${messageOf(error)}`);
  }
}
