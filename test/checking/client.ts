import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { afterAll } from "vitest";

/** Builds client.c for the tests of one file, and returns its path. */
export async function buildClient() {
  const folder = mkdtempSync(join(tmpdir(), "mullion-client-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const run = execa({ cwd: folder });
  const { stdout } = await run`pkg-config --variable=pkgdatadir wayland-protocols`;
  const protocol = join(stdout, "stable/xdg-shell/xdg-shell.xml");
  await run`wayland-scanner client-header ${protocol} xdg-shell-client.h`;
  await run`wayland-scanner private-code ${protocol} xdg-shell.c`;
  const source = fileURLToPath(new URL("client.c", import.meta.url));
  await run`cc -O1 -Wall -Wextra -Werror -I. ${source} xdg-shell.c -o client -lwayland-client`;
  return join(folder, "client");
}
