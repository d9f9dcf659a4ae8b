// The project's Markdown pages, split into code blocks and prose.
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../src/system/addons.js";
import { temporaryFolder } from "../support/folder.js";

const FENCE = /^ *(`{3,}|~{3,})(.*)\n([\s\S]*?)^ *\1$/gm;

const docs = readdirSync(join(packageRoot, "docs")).filter((name) => name.endsWith(".md"));

export const pages = ["README.md", "CONTRIBUTING.md", ...docs.map((name) => `docs/${name}`)].map((path) => {
  const text = readFileSync(join(packageRoot, path), "utf8");
  const blocks = [...text.matchAll(FENCE)].map(({ 2: kind, 3: code, index }) => {
    const line = text.slice(0, index).split("\n").length;
    return { path, line, place: `${path}:${line}`, kind, code };
  });
  const prose = text.replace(FENCE, "");
  const spans = [...prose.matchAll(/`([^`]+)`/g)].map(([, span]) => span.replace(/\s+/g, " "));
  return { path, blocks, prose, spans };
});

export const blocks = pages.flatMap((page) => page.blocks);

export const blocksOf = (...kinds) => blocks.filter(({ kind }) => kinds.includes(kind));

/** A project that has the built package installed, these files, and the scenes that examples name. */
export function readersProject(files = {}) {
  const scenes = join(packageRoot, "examples/scenes");
  const folder = temporaryFolder({
    "package.json": '{ "type": "module" }',
    "pulse.ts": blocks.find(({ code }) => code.startsWith("// pulse.ts")).code,
    "crt.frag": blocks.find(({ code }) => code.startsWith("// crt.frag")).code,
    "cube.ts": `export { default } from ${JSON.stringify(join(scenes, "cube.ts"))};`,
    "waves.frag": readFileSync(join(scenes, "aurora.frag")),
    "index.html": '<script type="module" src="/main.ts"></script>',
    "main.ts":
      'document.body.appendChild(document.createElement("canvas")).getContext("2d").fillRect(0, 0, 9, 9);',
    ...files,
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(packageRoot, join(folder, "node_modules/mullion"));
  return folder;
}
