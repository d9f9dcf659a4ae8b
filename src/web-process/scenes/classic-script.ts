import { fileURLToPath } from "node:url";
import vm from "node:vm";
import type { ModuleGraph } from "./module-graph.js";

/** Runs code as a `<script>` with no type does, so that what it declares is global. */
export function runClassicScript(code: string, url: string, modules: ModuleGraph): void {
  const filename = url.startsWith("file:") ? fileURLToPath(url) : url.slice(0, 200);
  // One that found Node would go on to call `require`, as Emscripten's do. The columns stay where they were.
  const forBrowser = code
    .replace(/\btypeof process\b(?![$.])/g, "typeof(void 0)")
    .replaceAll("globalThis.process?.", "undefined         ?.");
  const importModuleDynamically = (specifier: string): Promise<vm.Module> =>
    modules.importFrom(specifier, filename);
  new vm.Script(forBrowser, { filename, importModuleDynamically }).runInThisContext({ displayErrors: false });
}
