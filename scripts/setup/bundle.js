import { chmodSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run, StepError } from "./run.js";

const DIST = join(ROOT, "dist");

/**
 * Node takes about a millisecond for each module file, so the code is joined into a few.
 *
 * @type {import("esbuild").BuildOptions[]}
 */
const BUNDLES = [
  // The library's entry points share their classes, and are split where code is imported lazily.
  {
    entryPoints: ["src/index.ts", "src/web.ts", "src/testing/index.ts", "src/testing/vitest.ts"],
    splitting: true,
  },
  { entryPoints: ["src/web-process/main.ts"], splitting: true },
  { entryPoints: ["src/web-process/probe.ts"] },
  // As CommonJS the command line starts without Node's module loader, and needs only the built-ins that it uses.
  {
    entryPoints: ["src/cli/main.ts"],
    format: "cjs",
    minifyWhitespace: true,
    lineLimit: 200,
    define: { "import.meta.url": "libraryUrl" },
    banner: {
      js: '"use strict";\nconst libraryUrl = require("node:url").pathToFileURL(__dirname + "/../index.js").href;',
    },
  },
];

/** Compiles src/ into dist/. */
export async function bundle() {
  const { build } = await import("esbuild");
  for (const name of existsSync(DIST) ? readdirSync(DIST) : []) {
    if (name !== "types") rmSync(join(DIST, name), { recursive: true });
  }
  for (const options of BUNDLES) {
    await build({
      absWorkingDir: ROOT,
      outbase: "src",
      outdir: "dist",
      chunkNames: "chunks/[name]-[hash]",
      bundle: true,
      packages: "external",
      format: "esm",
      platform: "node",
      target: "node20",
      sourcemap: true,
      sourcesContent: false,
      logLevel: "warning",
      ...options,
    }).catch(() => {
      throw new StepError("the TypeScript sources did not compile; see above.");
    });
  }
  writeFileSync(join(DIST, "cli/package.json"), '{ "type": "commonjs" }\n');
  chmodSync(join(DIST, "cli/main.js"), 0o755);
}

/** Writes the package's type declarations. */
export function emitTypes() {
  rmSync(join(ROOT, "dist/types"), { recursive: true, force: true });
  run(join(ROOT, "node_modules/.bin/tsc"), ["--project", "tsconfig.types.json"]);
}
