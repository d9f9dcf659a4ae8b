import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesUnder } from "../../scripts/setup/step.js";
import { packageRoot } from "../../src/system/addons.js";
import { pages } from "./manual.js";

const FOLDERS = ["src", "native", "protocol", "scripts", "test", "bench", "examples", "docs", "api", ".ci"];
const files = FOLDERS.flatMap(filesUnder);
const folderNames = new Set(files.flatMap((path) => dirname(path).split("/")));

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(path) {
  const { prose } = pages.find((page) => page.path === path);
  return [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test.each(pages)("the links of $path lead somewhere", ({ path, prose }) => {
  const links = [...prose.matchAll(/\]\((?!\w+:)([^)]+)\)/g)].map(([, link]) => link);
  const broken = links.filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? join(dirname(path), file) : path;
    return !existsSync(join(packageRoot, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

// A page may leave out the start of a path, as in `compositor/surface.ts`.
test.each(pages)("the source paths that $path names exist", ({ spans }) => {
  const paths = spans.filter(
    (span) => /^[\w.-]+\/[\w./-]*$/.test(span) && folderNames.has(span.split("/")[0]),
  );
  const exists = (path) => files.some((file) => `/${file}/`.includes(join("/", path, "/")));
  expect(paths.filter((path) => !exists(path))).toEqual([]);
});

test("the README links to every page", () => {
  const [readme, ...others] = pages;
  expect(others.map(({ path }) => path).filter((path) => !readme.prose.includes(`](${path})`))).toEqual([]);
});
