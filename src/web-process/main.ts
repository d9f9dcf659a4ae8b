// The entry point of a web process. It starts start.ts from its bytecode.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { loadStoredScript } from "../stored-script.js";
import { importModule } from "./import-module.js";

const url = new URL("start.js", import.meta.url);
loadStoredScript(fileURLToPath(url))(createRequire(url), import.meta, importModule);
