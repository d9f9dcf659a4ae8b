import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, run, StepError } from "./run.js";

const DIST = join(ROOT, "dist");
const COMMANDER = join(ROOT, "node_modules/commander/index.js");

/**
 * Commander goes into the bundle, to be part of its bytecode. Node allows no `import()` in stored bytecode, so
 * a package that loads late is replaced by a module with a `then`, through which main.ts gives the real one.
 *
 * @type {import("esbuild").Plugin}
 */
const storedImports = {
  name: "stored-imports",
  setup(build) {
    build.onResolve({ filter: /^commander$/ }, () => ({ path: COMMANDER }));
    build.onResolve({ filter: /^(execa|dbus-native)$/ }, ({ path }) => ({ path, namespace: "imported" }));
    build.onLoad({ filter: /./, namespace: "imported" }, ({ path }) => ({
      contents: `export const then = (...callbacks) => importModule("${path}").then(...callbacks);`,
    }));
    build.onLoad({ filter: /web-process\/import-module\.ts$/ }, () => ({
      contents: "const given = importModule; export { given as importModule };",
    }));
  },
};

/**
 * A bundle that is one function, which the main.ts beside it loads from bytecode and calls.
 *
 * @type {import("esbuild").BuildOptions}
 */
const STORED = { format: "cjs", minifyWhitespace: true, lineLimit: 200, plugins: [storedImports] };

/**
 * Node takes about a millisecond for each module file, so the code is joined into a few.
 *
 * @returns {import("esbuild").BuildOptions[]}
 */
const bundles = () => [
  // The library's entry points share their classes, and are split where code is imported lazily.
  {
    entryPoints: ["src/index.ts", "src/web.ts", "src/testing/index.ts", "src/testing/vitest.ts"],
    splitting: true,
  },
  {
    ...STORED,
    entryPoints: ["src/web-process/start.ts"],
    define: { "import.meta": "importMeta" },
    banner: { js: '(function (require, importMeta, importModule) {\n"use strict";' },
    footer: { js: "})" },
  },
  {
    entryPoints: [
      "src/web-process/main.ts",
      "src/web-process/probe.ts",
      "src/web-process/workers/main.ts",
      "src/system/check-binaries.ts",
    ],
  },
  // As CommonJS the command line starts without Node's module loader, and needs only the built-ins that it uses.
  { entryPoints: ["src/cli/main.ts"], format: "cjs" },
  {
    ...STORED,
    entryPoints: ["src/cli/commands.ts"],
    define: { "import.meta.url": "libraryUrl" },
    banner: {
      js: `(function (require, __dirname, importModule) {
"use strict";
const libraryUrl = require("node:url").pathToFileURL(__dirname + "/../index.js").href;`,
    },
    footer: {
      js: `})\n/* Includes commander:\n${readFileSync(join(dirname(COMMANDER), "LICENSE"), "utf8")}*/`,
    },
  },
];

/** Compiles src/ into dist/. */
export async function bundle() {
  const { build } = await import("esbuild");
  for (const name of existsSync(DIST) ? readdirSync(DIST) : []) {
    if (name !== "types") rmSync(join(DIST, name), { recursive: true });
  }
  for (const options of bundles()) {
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
