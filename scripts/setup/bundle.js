import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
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
const STORED = { format: "cjs", minifyWhitespace: true, lineLimit: 200 };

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
    plugins: [storedImports],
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
];

/** @param {import("esbuild").BuildOptions} options */
async function compile(options) {
  const { build } = await import("esbuild");
  return build({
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
    metafile: true,
  }).catch(() => {
    throw new StepError("the TypeScript sources did not compile; see above.");
  });
}

/** With their static imports, these are what every run of a program needs. */
const ALWAYS_LOADED = ["src/cli/commands.ts", "src/cli/run.ts", "src/ui-process/api/app.ts"];

/**
 * The file names of the chunks that ALWAYS_LOADED stands for.
 *
 * @param {import("esbuild").Metafile["outputs"]} outputs
 */
function alwaysLoadedChunks(outputs) {
  const paths = new Set(
    ALWAYS_LOADED.map((source) => {
      const path = Object.keys(outputs).find((path) => outputs[path]?.entryPoint === source);
      if (!path) throw new StepError(`${source} is not imported lazily. Take it out of ALWAYS_LOADED.`);
      return path;
    }),
  );
  for (const importer of paths) {
    for (const { path, kind, external } of outputs[importer]?.imports ?? []) {
      if (kind === "import-statement" && !external) paths.add(path);
    }
  }
  return [...paths].map((path) => `./${basename(path)}`);
}

/**
 * Bytecode takes time and memory whether it runs or not, so the command line is split where it imports lazily.
 * The chunks that every run needs are joined again as commands.js, which exports a function to load each.
 * Every other chunk becomes a script in parts/. src/cli/main.ts links them.
 */
async function bundleCommandLine() {
  const split = join(DIST, "cli/split");
  const { metafile } = await compile({
    entryPoints: ["src/cli/commands.ts"],
    outbase: "src/cli",
    outdir: split,
    chunkNames: "[name]-[hash]",
    splitting: true,
    define: { "import.meta.url": "libraryUrl" },
    plugins: [storedImports],
  });
  // Under "type": "module", esbuild would give a chunk's whole exports as its default export.
  writeFileSync(join(split, "package.json"), "{}");
  const joined = alwaysLoadedChunks(metafile.outputs);
  const parts = readdirSync(split).filter((name) => name.endsWith(".js") && !joined.includes(`./${name}`));
  /** @type {import("esbuild").BuildOptions} */
  const script = {
    ...STORED,
    supported: { "dynamic-import": false },
    banner: { js: '(function (require, module, libraryUrl, importModule) {\n"use strict";' },
    footer: { js: "})" },
  };
  const loaders = joined.map((name) => `"${name}": () => require("${name}")`);
  await compile({
    ...script,
    stdin: { contents: `module.exports = { ${loaders.join(", ")} };`, resolveDir: split },
    outdir: undefined,
    outfile: join(DIST, "cli/commands.js"),
    external: parts.map((name) => `*/${name}`),
    footer: {
      js: `})\n/* Includes commander:\n${readFileSync(join(dirname(COMMANDER), "LICENSE"), "utf8")}*/`,
    },
  });
  await compile({
    ...script,
    entryPoints: parts.map((name) => join(split, name)),
    outbase: split,
    outdir: join(DIST, "cli/parts"),
    bundle: false,
  });
  rmSync(split, { recursive: true });
}

/** Compiles src/ into dist/. */
export async function bundle() {
  for (const name of existsSync(DIST) ? readdirSync(DIST) : []) {
    if (name !== "types") rmSync(join(DIST, name), { recursive: true });
  }
  for (const options of bundles()) await compile(options);
  await bundleCommandLine();
  writeFileSync(join(DIST, "cli/package.json"), '{ "type": "commonjs" }\n');
  chmodSync(join(DIST, "cli/main.js"), 0o755);
}

/** Writes the package's type declarations. */
export function emitTypes() {
  rmSync(join(ROOT, "dist/types"), { recursive: true, force: true });
  run(join(ROOT, "node_modules/.bin/tsc"), ["--project", "tsconfig.types.json"]);
}
