// Loads a scene and its local imports afresh for each page, and always as ES modules, whatever package.json
// lies above them. Packages are left to Node, and so are shared by the pages of a process.
import { existsSync } from "node:fs";
import { realpath } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import vm from "node:vm";
import { FileError, messageOf, SceneError } from "../../errors.js";
import { decodeText } from "../../text-file.js";
import { readRemote } from "../browser/fetch.js";
import { compileTypeScript, locateSyntaxError } from "./compiler.js";
import { ImportMap, isUrlLike } from "./import-map.js";
import { firstReadable, placesOf, readSceneFile } from "./scene-files.js";
import { locate, resolvePackage, spellings, urlOf } from "./specifiers.js";
import { assetKind, importAsset, importWithNode, moduleOf, parseJson } from "./synthetic-modules.js";

const TYPESCRIPT = /\.m?ts$/;
const NODE_KINDS = /\.(cjs|node|wasm)$/;
/** What Vite gives as `import.meta.env` while it serves a project. */
const ENVIRONMENT = { MODE: "development", DEV: true, PROD: false, SSR: false, BASE_URL: "/" };

export class ModuleGraph {
  readonly importMap = new ImportMap();
  readonly #modules = new Map<string, Promise<vm.Module>>();
  readonly #onSource: (path: string) => void;
  readonly #site: string | undefined;
  /** Two graphs that share a module cannot be linked at once. */
  #linking: Promise<unknown> = Promise.resolve();

  /** `onSource` hears of each local file before it is read, so also of one that is missing. */
  constructor(onSource: (path: string) => void, site?: string) {
    this.#onSource = onSource;
    this.#site = site;
  }

  /** The bytes at a URL, and the path or URL at which they were found. */
  read(url: string): Promise<{ bytes: Uint8Array; name: string }> {
    if (!url.startsWith("file:")) return readRemote(new URL(url));
    return firstReadable(placesOf(fileURLToPath(url), this.#site), async (name) => {
      this.#onSource(name);
      return { bytes: await readSceneFile(name), name };
    });
  }

  /** The module at a URL, without what it imports. */
  fetch(url: string): Promise<vm.Module> {
    if (url.startsWith("file:"))
      return this.#first(placesOf(fileURLToPath(url), this.#site).flatMap(spellings));
    return this.#once(url, async () => {
      const { bytes, name } = await this.read(url);
      return this.#compile(decodeText(bytes), name);
    });
  }

  /** A module that is written in the page at `url`. */
  inline(code: string, url: string): Promise<vm.Module> {
    return this.#compile(code, fileURLToPath(url));
  }

  /** Loads all that a module imports. The function that this gives runs it, and resolves to its exports. */
  async link(fetching: Promise<vm.Module>): Promise<() => Promise<object>> {
    const module = await fetching;
    const linked = this.#linking.then(async () => {
      if (module.status !== "unlinked") return;
      await module.link((specifier, parent) => this.#resolve(specifier, parent.identifier));
    });
    this.#linking = linked.catch(() => {});
    await linked;
    return () => module.evaluate().then(() => module.namespace);
  }

  /** What `import()` does. */
  async importFrom(specifier: string, parent: string): Promise<vm.Module> {
    const fetching = this.#resolve(specifier, parent);
    await this.link(fetching);
    const module = await fetching;
    await module.evaluate();
    return module;
  }

  async #resolve(given: string, parent: string): Promise<vm.Module> {
    const kind = assetKind(given);
    if (kind === "style") return moduleOf({ default: {} }, given);
    const specifier = kind ? given.replace(/\?.*/, "") : given;
    const mapped = this.importMap.resolve(specifier, urlOf(parent));
    const { urls, inPackage } = mapped ? { urls: [mapped], inPackage: false } : locate(specifier, parent);
    const [url = ""] = urls;
    const paths = urls.flatMap((each) =>
      each.startsWith("file:") ? placesOf(fileURLToPath(each), this.#site) : [],
    );
    const [path] = paths;
    try {
      if (kind) {
        const load = (each: string) =>
          importAsset(kind, each, async () => decodeText((await this.read(each)).bytes));
        return await this.#once(`${kind} ${url}`, () => firstReadable(urls, load));
      }
      if (/^(https?|blob):/.test(url)) return await this.fetch(url);
      if (!path || NODE_KINDS.test(path) || (inPackage && !TYPESCRIPT.test(path))) {
        const real = paths.length > 1 ? urlOf(paths.find(existsSync) ?? url) : url;
        return await this.#once(real, () => importWithNode(real));
      }
      return await this.#first(paths.flatMap(spellings));
    } catch (error) {
      throw error instanceof FileError
        ? new FileError(`${error.message} It is imported by ${parent}.`)
        : error;
    }
  }

  #first(paths: readonly string[]): Promise<vm.Module> {
    return firstReadable(paths, async (given) => {
      this.#onSource(given);
      const path = await realpath(given).catch(() => given);
      return this.#once(path, async () => {
        const source = decodeText(await readSceneFile(path));
        if (extname(path) === ".json") return parseJson(source, path);
        if (extname(path) === ".js" && isCommonJs(source)) return importWithNode(pathToFileURL(path).href);
        return this.#compile(TYPESCRIPT.test(path) ? await compileTypeScript(source, path) : source, path);
      });
    });
  }

  async #compile(code: string, identifier: string): Promise<vm.Module> {
    try {
      return new vm.SourceTextModule(code, {
        identifier,
        initializeImportMeta: (meta) => {
          const url = urlOf(identifier);
          const resolve = (specifier: string): string =>
            this.importMap.resolve(specifier, url) ??
            (isUrlLike(specifier) ? new URL(specifier, url).href : resolvePackage(specifier, url));
          const place = url.startsWith("file:") && { filename: identifier, dirname: dirname(identifier) };
          Object.assign(meta, { url, ...place, resolve, env: { ...ENVIRONMENT } });
        },
        importModuleDynamically: (specifier) => this.importFrom(specifier, identifier),
      });
    } catch (error) {
      if (!TYPESCRIPT.test(identifier)) await locateSyntaxError(code, identifier);
      throw new SceneError(`${identifier}: ${messageOf(error)}`);
    }
  }

  #once(key: string, create: () => Promise<vm.Module>): Promise<vm.Module> {
    const module = this.#modules.get(key) ?? create();
    this.#modules.set(key, module);
    return module;
  }
}

function isCommonJs(source: string): boolean {
  return /\bmodule\.exports\b|^exports\./m.test(source) && !/\bexport[\s{*]|^import[\s{*"']/m.test(source);
}
