// esbuild, which is started for the first TypeScript file or syntax error and stopped when it is idle.
import { createRequire } from "node:module";
import { clearTimeout, setTimeout } from "node:timers";
import type * as Esbuild from "esbuild";
import { SceneError } from "../../errors.js";
import { setSourceMap } from "./source-maps.js";

const IDLE_MS = 2000;
const MAX_QUOTED_LENGTH = 200;

const compiled = new Map<string, { readonly source: string; readonly code: string }>();
let idle: NodeJS.Timeout | undefined;
let running = 0;

async function transform(
  source: string,
  path: string,
  loader: "ts" | "js",
): Promise<Esbuild.TransformResult> {
  const esbuild: typeof Esbuild = createRequire(import.meta.url)("esbuild");
  clearTimeout(idle);
  running++;
  try {
    const target = `node${process.versions.node}`;
    const options = { loader, target, format: "esm", sourcefile: path, sourcesContent: false } as const;
    return await esbuild.transform(source, { ...options, sourcemap: true, logLevel: "silent" });
  } catch (error) {
    throw isFailure(error) ? new SceneError(error.errors.map(describe).join("\n")) : error;
  } finally {
    if (--running === 0) idle = setTimeout(() => esbuild.stop(), IDLE_MS).unref();
  }
}

function isFailure(error: unknown): error is Esbuild.TransformFailure {
  return error instanceof Error && "errors" in error;
}

function describe({ location, text }: Esbuild.Message): string {
  if (!location) return text;
  const { file, line, column, lineText } = location;
  const quoted = `${String(line).padStart(5)} | ${lineText.slice(0, MAX_QUOTED_LENGTH)}`;
  return `${file}:${line}:${column + 1}: ${text}\n${quoted}`;
}

export async function compileTypeScript(source: string, path: string): Promise<string> {
  const known = compiled.get(path);
  if (known?.source === source) return known.code;
  const { code, map } = await transform(source, path, "ts");
  compiled.set(path, { source, code });
  setSourceMap(path, map);
  return code;
}

/** V8 does not say where a module's syntax error is. This throws an error that does, if esbuild sees it too. */
export async function locateSyntaxError(source: string, path: string): Promise<void> {
  await transform(source, path, "js");
}

/** Starts esbuild, and keeps it until it has been used. */
export async function warmUpCompiler(): Promise<void> {
  await transform("export {}", "warm-up.ts", "ts");
  clearTimeout(idle);
}
