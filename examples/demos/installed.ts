// Demos show more where more is installed.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";

export function hasProgram(name: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, name)));
}

export function hasThree(): boolean {
  try {
    return createRequire(import.meta.url).resolve("three") !== "";
  } catch {
    return false;
  }
}
