import { closeSync, ftruncateSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SharedMemory } from "../../src/system/shared-memory.js";
import { system } from "../../src/system/system.js";

test("two mappings of shared memory see each other's writes", () => {
  const memory = new SharedMemory("test", 8192);
  const other = new (system().Mapping)(memory.fd, 8192, true);
  new Uint8Array(memory.mapping.bytes())[5000] = 7;
  expect(new Uint8Array(other.bytes())[5000]).toBe(7);
  expect(() => ftruncateSync(memory.fd, 1)).toThrow(/EPERM/);
  other.close();
  memory.close();
});

test("closing a mapping detaches its bytes", () => {
  const memory = new SharedMemory("test", 64);
  const bytes = new Uint8Array(memory.mapping.bytes());
  memory.close();
  expect(bytes.length).toBe(0);
});

test("memory that could vanish is never exposed to JavaScript", () => {
  const folder = mkdtempSync(join(tmpdir(), "mullion-test-"));
  const fd = openSync(join(folder, "pool"), "w+");
  ftruncateSync(fd, 4096);
  const unsealed = new (system().Mapping)(fd, 4096, true);
  const short = new SharedMemory("test", 4096);
  const overlong = new (system().Mapping)(short.fd, 8192, true);
  for (const mapping of [unsealed, overlong]) {
    expect(mapping.sealed).toBe(false);
    expect(() => mapping.bytes()).toThrow(/sealed/);
    mapping.close();
  }
  short.close();
  closeSync(fd);
  rmSync(folder, { recursive: true });
});
