#!/usr/bin/env node
// Starts commands.ts from bytecode, and links the scripts that scripts/setup/bundle.js splits it into.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { loadStoredScript } from "../stored-script.js";

const libraryUrl = pathToFileURL(join(__dirname, "../index.js")).href;
const chunks = new Map<string, unknown>();

function exportsOf(script: string): Record<string, () => unknown> {
  const loaded = { exports: {} };
  loadStoredScript(join(__dirname, script))(link, loaded, libraryUrl, (name: string) => import(name));
  return loaded.exports;
}

/** The scripts' `require`. A chunk runs once, when it is first asked for. */
function link(name: string): unknown {
  if (!name.startsWith("./")) return require(name);
  if (!chunks.has(name)) chunks.set(name, joined[name]?.() ?? exportsOf(join("parts", name)));
  return chunks.get(name);
}

const joined = exportsOf("commands.js");
link("./commands.js");
