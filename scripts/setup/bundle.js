import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run, StepError } from "./run.js";
import { filesUnder } from "./step.js";

const ENTRY_POINTS = [
  "src/index.ts",
  "src/web.ts",
  "src/testing/index.ts",
  "src/testing/vitest.ts",
  "src/cli/main.ts",
  "src/web-process/main.ts",
  "src/web-process/probe.ts",
];

/**
 * Compiles src/ into dist/. Node takes about half a millisecond for each module file, so the code is
 * joined into a few files, split where it is imported lazily.
 */
export async function bundle() {
  const { build } = await import("esbuild");
  const dist = join(ROOT, "dist");
  for (const name of existsSync(dist) ? readdirSync(dist) : []) {
    if (name !== "types") rmSync(join(dist, name), { recursive: true });
  }
  await build({
    absWorkingDir: ROOT,
    entryPoints: [
      ...ENTRY_POINTS,
      ...filesUnder("examples/demos").filter((path) => path.endsWith(".ts")),
    ].map((path) => ({ in: path, out: path.replace(/^\w+\/|\.ts$/g, "") })),
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20",
    sourcemap: true,
    sourcesContent: false,
    logLevel: "warning",
  }).catch(() => {
    throw new StepError("the TypeScript sources did not compile; see above.");
  });
  if (existsSync(join(dist, "cli/main.js"))) chmodSync(join(dist, "cli/main.js"), 0o755);
}

/** Writes the package's type declarations. */
export function emitTypes() {
  rmSync(join(ROOT, "dist/types"), { recursive: true, force: true });
  run(join(ROOT, "node_modules/.bin/tsc"), ["--project", "tsconfig.types.json"]);
}
