import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../src/system/addons.js";

const root = join(packageRoot, "src");

const sources = readdirSync(root, { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => ({ file, text: readFileSync(join(root, file), "utf8") }));

/** Every import between two files of src/, of types too. The package's own name leads to its entry. */
const imports = sources.flatMap(({ file, text }) =>
  [...text.matchAll(/(?:from |import |import\()"(?:(\.[^"]+)\.js|mullion)"/g)].map(([, path]) => ({
    from: file,
    to: path ? join(dirname(file), path) : "index",
  })),
);

/** The folders of the UI process, in the order of docs/architecture.md. */
const FOLDERS = [
  "buffers",
  "compositor",
  "graph",
  "hosts",
  "render",
  "stage",
  "input",
  "compute",
  "processes",
  "accessibility",
  "content",
  "recording",
  "diagnostics",
  "api",
];

test("a folder of the UI process imports only from those before it", () => {
  expect(readdirSync(join(root, "ui-process")).sort()).toEqual(FOLDERS.toSorted());
  const rank = (path) => (path.startsWith("ui-process/") ? FOLDERS.indexOf(path.split("/")[1]) : Number.NaN);
  expect(imports.filter(({ from, to }) => rank(to) > rank(from))).toEqual([]);
});

test("the widgets use what the package exports, and besides only the means to draw", () => {
  const namesFrom = (text) =>
    [...text.matchAll(/^(?:import|export) ([^;]*) from "[./]*ui-process\/[^"]*";/gm)].flatMap(([, list]) =>
      list.match(/\*|\b(?!type\b)\w+/g),
    );
  const exported = namesFrom(sources.find(({ file }) => file === "index.ts").text);
  const used = sources
    .filter(({ file }) => file.startsWith("widgets/"))
    .flatMap(({ text }) => namesFrom(text));
  expect(used).toContain("View");
  expect(new Set(used.filter((name) => !exported.includes(name)))).toEqual(
    new Set(["Brush", "Drawing", "measureText", "showDrawing", "whenClosing"]),
  );
});

test("nothing but a constructor is hidden from the declarations", () => {
  const hidden = sources.flatMap(({ file, text }) =>
    [...text.matchAll(/@internal[^/]*\/\s*(.*)/g)].map(([, line]) => ({ file, line })),
  );
  expect(hidden).toContainEqual(expect.objectContaining({ file: "ui-process/api/view.ts" }));
  expect(hidden.filter(({ line }) => !line.startsWith("constructor("))).toEqual([]);
});

test("no type name is declared twice", () => {
  const declared = sources
    .filter(({ file }) => !file.includes("generated/"))
    .flatMap(({ file, text }) =>
      [...text.matchAll(/^(?:export )?(?:abstract )?(?:interface|type|class) (\w+)/gm)].map(([, name]) => ({
        name,
        file,
      })),
    );
  expect(declared).toContainEqual({ name: "View", file: "ui-process/api/view.ts" });
  expect(
    declared.filter((one) => declared.some((other) => other !== one && other.name === one.name)),
  ).toEqual([]);
});

test.each([
  ["the UI process, from a web process", /^web-process\//, /^(ui-process|widgets|cli|testing)\//],
  ["a web process, from anywhere else", /^(?!web-process\/|web\.ts)/, /^web-process\//],
  [
    "the UI process, from shared code",
    /^(?!ui-process\/|widgets\/|cli\/|testing\/|index\.ts)/,
    /^(ui-process\/|index$)/,
  ],
  [
    "the compositor, from the graph, hosts and renderers",
    /^ui-process\/(graph|hosts|render)\//,
    /^ui-process\/compositor\//,
  ],
  [
    "the UI process's insides, from the test kit and the command line",
    /^(testing|cli)\//,
    /^(ui-process|wayland|widgets)\//,
  ],
  // Either would lead back to api/, the last of its folders.
  ["the package's entry or the widgets, from the UI process", /^ui-process\//, /^(index$|widgets\/)/],
  ["the UI process's insides, from the widgets", /^widgets\//, /^ui-process\/(?!api\/)/],
  ["the test kit or the command line, from the library", /^(?!testing\/|cli\/)/, /^(testing|cli)\//],
])("nothing imports %s", (_rule, from, to) => {
  expect(imports.some((edge) => from.test(edge.from))).toBe(true);
  expect(imports.filter((edge) => from.test(edge.from) && to.test(edge.to))).toEqual([]);
});
