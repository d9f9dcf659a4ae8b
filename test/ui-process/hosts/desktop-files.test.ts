// The desktop's own files, which may be anything.
import { execFileSync } from "node:child_process";
import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CursorTheme } from "../../../src/ui-process/hosts/cursor-theme.js";
import { findCookie, writeAuthority } from "../../../src/ui-process/hosts/x11/authority.js";
import { temporaryFolder } from "../../support/folder.js";

const IMAGE = 0xfffd0002;
const ARROW = { width: 12, height: 17, x: 0, y: 0 };

/** With a square picture for each size, whose hotspot is at (2, 3). */
function xcursor(...sizes) {
  const images = sizes.map((size) =>
    [36, IMAGE, size, 1, size, size, 2, 3, 0].concat(Array(size * size).fill(-1)),
  );
  const startOf = (index) => 16 + sizes.length * 12 + images.slice(0, index).flat().length * 4;
  const table = sizes.flatMap((size, index) => [IMAGE, size, startOf(index)]);
  return Uint32Array.from([0x72756358, 16, 0x10000, sizes.length, ...table, ...images.flat()]);
}

function startTheme(env) {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "base/cursors"), { recursive: true });
  mkdirSync(join(folder, "default"));
  writeFileSync(join(folder, "default/index.theme"), "[Icon Theme]\nInherits=default,base\n");
  const load = (scale = 1) => {
    const theme = new CursorTheme({ XCURSOR_PATH: folder, ...env });
    const { image, hotspot } = theme.get("text", scale);
    theme.close();
    return { width: image.width, height: image.height, ...hotspot };
  };
  return { file: join(folder, "base/cursors/xterm"), load };
}

test("a cursor comes from an inherited theme, by its old name, at the nearest size", () => {
  const { file, load } = startTheme();
  writeFileSync(file, xcursor(16, 22, 48));
  expect([load(), load(2)]).toEqual([22, 48].map((side) => ({ width: side, height: side, x: 2, y: 3 })));
});

test("a cursor file that is cut short, huge or a pipe gives the plain arrow", () => {
  const { file, load } = startTheme();
  execFileSync("mkfifo", [file]);
  expect(load()).toEqual(ARROW);
  for (const length of [200, 2 ** 32]) {
    const { file, load } = startTheme();
    writeFileSync(file, xcursor(24));
    truncateSync(file, length);
    expect(load()).toEqual(ARROW);
  }
});

test("any damage to a cursor file gives a cursor within the limit, with its hotspot inside", () => {
  const { file, load } = startTheme();
  const word = fc.oneof(fc.nat(40), fc.constantFrom(0x7fff, 0x10000, 2 ** 31, 2 ** 32 - 1));
  const property = fc.property(fc.array(fc.tuple(fc.nat(18), word), { maxLength: 3 }), (changes) => {
    const words = xcursor(24, 8);
    for (const [at, value] of changes) words[at] = value;
    writeFileSync(file, words);
    const { width, height, x, y } = load();
    return width <= 512 && height <= 512 && x < width && y < height;
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("an authority file gives the cookie of its own display, and none if it is cut short or a pipe", () => {
  const [file, pipe] = ["file", "pipe"].map((name) => join(temporaryFolder(), name));
  const cookie = Buffer.from("0123456789abcdef");
  writeAuthority(file, 7, cookie);
  expect([findCookie(":7.0", file), findCookie(":70", file)]).toEqual([cookie, undefined]);
  truncateSync(file, 30);
  execFileSync("mkfifo", [pipe]);
  expect([findCookie(":7", file), findCookie(":7", pipe)]).toEqual([undefined, undefined]);
});
