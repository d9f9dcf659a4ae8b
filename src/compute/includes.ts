import { dirname, isAbsolute, join, normalize } from "node:path";

/** The path from a kernel's folder of the file that `#include "name"` means in `from`, which is "" for the kernel. */
export function includedName(from: string, name: string): string {
  const path = name.replaceAll("\\", "/");
  return isAbsolute(path) ? normalize(path) : join(dirname(from), path);
}
