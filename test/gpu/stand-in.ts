// A UI process, with its web processes, on the driver of stand-in-driver.c.
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { temporaryFolder } from "../support/folder.js";

const folder = mkdtempSync(join(tmpdir(), "mullion-stand-in-"));
const library = join(folder, "driver.so");
beforeAll(() =>
  execa("cc", ["-shared", "-fPIC", "-o", library, join(import.meta.dirname, "stand-in-driver.c")]),
);
afterAll(() => rmSync(folder, { recursive: true }));

/** The start of a command that sees these devices, each a copy of /dev/null, and no other GPU. */
export function withDevices(...devices: string[]) {
  const mounts = devices.flatMap((path) => ["--dev-bind", "/dev/null", path]);
  return ["bwrap", "--dev-bind", "/", "/", "--dev", "/dev", "--die-with-parent", ...mounts];
}

/** `options` are those of `UIProcess.start`, and `within` is a command that the UI process is put after. */
export async function startOnStandIn(quirks: string, { display = undefined, within = [], ...options } = {}) {
  const resets = join(temporaryFolder(), "resets");
  const started = JSON.stringify({
    host: display ? "auto" : "headless",
    device: within.length ? undefined : "software",
    ...options,
  });
  const [file, ...args] = [...within, process.execPath, join(import.meta.dirname, "remote-ui.mjs"), started];
  const child = execa(file, args, {
    env: { ...(display?.env ?? process.env), LD_PRELOAD: library, QUIRKS: quirks, RESETS: resets },
    extendEnv: false,
    ipc: true,
    serialization: "json",
    reject: false,
  });
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await child;
  });
  const answer = async () => {
    const { value, error } = await child
      .getOneMessage()
      .catch(async () => ({ error: (await child).message }));
    if (error) throw new Error(error);
    return value;
  };
  await answer();
  return {
    /** Runs a function there, on `{ ui, window, view, warnings, Label }` and `args`. It may keep more on the first. */
    async run(action, ...args) {
      const [value] = await Promise.all([answer(), child.sendMessage({ source: String(action), args })]);
      return value;
    },
    resetGpu: () => appendFileSync(resets, "."),
    /** Closes the UI process, and gives its exit status. */
    async close() {
      child.disconnect();
      return (await child).exitCode;
    },
  };
}
