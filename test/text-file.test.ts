import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { decodeText, readTextFile } from "../src/text-file.js";

const folder = mkdtempSync(join(tmpdir(), "mullion text "));
afterAll(() => rmSync(folder, { recursive: true }));

const TEXT = "// café\nvoid main() {}\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (c: string) => c.codePointAt(0)).buffer);

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${TEXT}`)],
  ["UTF-8 with two marks", Buffer.from(`\uFEFF\uFEFF${TEXT}`)],
  ["UTF-16LE with a mark", utf16(`\uFEFF${TEXT}`)],
  ["UTF-16BE with a mark", utf16(`\uFEFF${TEXT}`).swap16()],
  ["UTF-16LE", utf16(TEXT)],
  ["UTF-16BE", utf16(TEXT).swap16()],
  ["UTF-32LE with a mark", utf32(`\uFEFF${TEXT}`)],
  ["UTF-32BE", utf32(TEXT).swap32()],
  ["Latin-1", Buffer.from(TEXT, "latin1")],
  ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(TEXT.replaceAll("\n", "\r"))],
  ["a DOS end-of-file mark", Buffer.from(`${TEXT}\x1a`)],
])("decodes %s", (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

test("says why a file cannot be read", async () => {
  const path = join(folder, "a b");
  await expect(readTextFile(path)).rejects.toThrow(`Cannot read ${path}: no such file or directory.`);
  await expect(readTextFile(folder)).rejects.toMatchObject({ code: "ERR_FILE" });
  writeFileSync(path, Buffer.from([0x89, 0x50, 0, 0, 0, 1, 0xff]));
  await expect(readTextFile(path)).rejects.toThrow("is not a text file");
  await expect(readTextFile(path, 3)).rejects.toThrow("limit of 3 bytes");
});
