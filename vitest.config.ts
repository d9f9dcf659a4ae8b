import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(`src/${path}`, import.meta.url));

/** Suites that need more packages or more time than `npm test` has. Each has an npm script. */
const SEPARATE_SUITES = ["programs", "drm", "package", "soak", "libraries"];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^mullion$/, replacement: source("index.ts") },
      { find: /^mullion\/web$/, replacement: source("web.ts") },
      { find: /^mullion\/testing$/, replacement: source("testing/index.ts") },
      { find: /^mullion\/testing\/vitest$/, replacement: source("testing/vitest.ts") },
    ],
  },
  test: {
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
    maxWorkers: "100%",
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["test/**/*.test.ts", "examples/**/*.test.ts"],
          exclude: SEPARATE_SUITES.map((name) => `test/${name}/**`),
        },
      },
      ...SEPARATE_SUITES.map((name) => ({
        extends: true as const,
        test: { name, include: [`test/${name}/**/*.test.ts`], exclude: ["**/node_modules/**"] },
      })),
    ],
  },
});
