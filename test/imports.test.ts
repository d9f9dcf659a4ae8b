import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../src/system/addons.js";

const root = join(packageRoot, "src");

/** Every import between two files of src/, of types too. */
const imports = readdirSync(root, { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((from) =>
    [...readFileSync(join(root, from), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g)].map(
      ([, path]) => ({ from, to: join(dirname(from), path) }),
    ),
  );

test.each([
  ["the UI process, from a web process", /^web-process\//, /^(ui-process|widgets|cli|testing)\//],
  ["a web process, from anywhere else", /^(?!web-process\/|web\.ts)/, /^web-process\//],
  [
    "the UI process, from shared code",
    /^(?!ui-process\/|widgets\/|cli\/|testing\/|index\.ts)/,
    /^(ui-process\/|index$)/,
  ],
  [
    "hosts, renderers or views, from the compositor",
    /^ui-process\/compositor\//,
    /^ui-process\/(?!compositor\/|buffers\/)/,
  ],
  [
    "the compositor, from hosts and renderers",
    /^ui-process\/(hosts|render|buffers)\//,
    /^ui-process\/compositor\//,
  ],
  [
    "the UI process's insides, from the test kit and the command line",
    /^(testing|cli)\//,
    /^(ui-process|wayland|widgets)\//,
  ],
  ["the test kit or the command line, from the library", /^(?!testing\/|cli\/)/, /^(testing|cli)\//],
])("nothing imports %s", (_rule, from, to) => {
  expect(imports.some((edge) => from.test(edge.from))).toBe(true);
  expect(imports.filter((edge) => from.test(edge.from) && to.test(edge.to))).toEqual([]);
});
