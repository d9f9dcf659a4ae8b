import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { decodeImage } from "../../src/decode-image.js";
import { packageRoot } from "../../src/system/addons.js";
import { temporaryFolder } from "../support/folder.js";
import { firstLine, isRunning } from "../support/processes.js";

/** In a process group of its own, so that a test can signal the group as a terminal does. */
function run(args, options) {
  const cli = [join(packageRoot, "dist/cli/main.js"), "run", "--host", "headless", ...args];
  const child = execa(process.execPath, cli, { reject: false, detached: true, ...options });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

const STRAY = 'setsid sleep infinity & echo "$! $XDG_RUNTIME_DIR"';

test("streams and status pass through, and nothing is left behind", async () => {
  const env = { PATH: process.env.PATH };
  const source = `${STRAY}; cat >&2; exit 7`;
  const { stdout, stderr, exitCode } = await run(["sh", "-c", source], {
    input: "hi",
    env,
    extendEnv: false,
  });
  const [stray, folder] = stdout.split(" ");
  expect([exitCode, stderr]).toEqual([7, "hi"]);
  expect(folder).toContain("mullion-");
  expect([isRunning(stray), existsSync(folder)]).toEqual([false, false]);
});

test.each([
  [["sh", "-c", "kill -SEGV $$"], 139, ""],
  [["no-such-program"], 127, "mullion: Cannot run no-such-program: command not found"],
  [["/etc/passwd"], 126, "permission denied"],
])("%j gives status %i", async (command, status, message) => {
  const { exitCode, stderr } = await run(["--", ...command]);
  expect(exitCode).toBe(status);
  expect(stderr).toContain(message);
});

test.each([
  ["the UI process", 1],
  ["its whole group", -1],
])("SIGKILL to %s leaves nothing behind", async (_, sign) => {
  const child = run(["--", "sh", "-c", `${STRAY}; wait`]);
  const [stray, folder] = (await firstLine(child.stdout)).split(" ");
  expect([isRunning(stray), existsSync(folder)]).toEqual([true, true]);
  process.kill(sign * child.pid, "SIGKILL");
  await expect.poll(() => [isRunning(stray), existsSync(folder)]).toEqual([false, false]);
});

test.each([
  ["the UI process", 1],
  ["its whole group", -1],
])("SIGINT to %s reaches the command once", async (_, sign) => {
  const counter = `let count = 0;
    process.on("SIGINT", () => console.log(++count)).on("SIGTERM", () => process.exit(count));
    setInterval(() => {}, 1000);
    console.log("ready");`;
  const child = run(["--", process.execPath, "-e", counter]);
  await firstLine(child.stdout);
  process.kill(sign * child.pid, "SIGINT");
  await firstLine(child.stdout);
  child.kill("SIGTERM");
  expect((await child).exitCode).toBe(1);
});

test("the screenshot shows the last picture of a program that has exited", async () => {
  const folder = mkdtempSync(join(tmpdir(), "screenshot-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "last.png");
  // The shell ends once foot has committed a buffer.
  const untilDrawn = 'until grep -q "wl_callback.*done" drawn; do sleep 0.05; done';
  const source = `WAYLAND_DEBUG=1 foot -o colors.background=204060 sh -c '${untilDrawn}' 2>&1 |
    sed -un '/wl_surface.*attach/,$p' >drawn`;
  const { exitCode, stderr } = await run(["--size", "200x100", "--screenshot", file, "sh", "-c", source], {
    cwd: folder,
  });
  const { width, data } = await decodeImage(readFileSync(file), file);
  expect([exitCode, width, ...data.subarray(-4)]).toEqual([0, 200, 0x20, 0x40, 0x60, 255]);
  expect(stderr).toBe("");
});

test("a blank screenshot is explained", async () => {
  const { exitCode, stderr } = await run(["--screenshot", join(temporaryFolder(), "blank.png"), "true"]);
  expect(exitCode).toBe(0);
  expect(stderr).toMatch(/shows nothing of .*exited with status 0, and never connected/);
});

test("--sandbox is refused, since it would not confine the program", async () => {
  const { exitCode, stdout, stderr } = await run(["--sandbox", "--", "echo", "ran"]);
  expect([exitCode, stdout]).toEqual([1, ""]);
  expect(stderr).toContain("not programs");
});

test("--frames ends a program that would go on, with status 0", async () => {
  const { exitCode, stderr } = await run(["--frames", "3", "--", "weston-simple-shm"]);
  expect([exitCode, stderr]).toEqual([0, ""]);
});

test("a limit that is reached after the command has failed does not hide its status", async () => {
  const stray = "while kill -0 $$ 2>/dev/null; do sleep 0.01; done; exec weston-simple-shm";
  const { exitCode } = await run(["--frames", "1", "--", "sh", "-c", `trap '' TERM; (${stray}) & exit 3`]);
  expect(exitCode).toBe(3);
});

test.each([
  ["3>out", "echo hi >&3", [3]],
  ["4>out 7<out 40<out", "echo hi >&4", [4, 7, 40]],
  ["5>out 3<> <(:) 4>&3", "echo hi >&5", [3, 4, 5]],
])(
  "the command gets the descriptors of %s, as under env, and none of ours",
  async (redirection, write, fds) => {
    const cwd = temporaryFolder();
    const listed = async (...prefix) => {
      const command = [...prefix, "sh", "-c", `${write}; ls /proc/$$/fd`];
      const { stdout } = await execa("bash", ["-c", `"$@" ${redirection}`, "bash", ...command], { cwd });
      return stdout.split("\n").map(Number);
    };
    const underEnv = await listed("env");
    expect(underEnv).toEqual(expect.arrayContaining(fds));
    rmSync(join(cwd, "out"));
    const cli = [join(packageRoot, "dist/cli/main.js"), "run", "--host", "headless", "--"];
    expect(await listed(process.execPath, ...cli)).toEqual(underEnv);
    expect(readFileSync(join(cwd, "out"), "utf8")).toBe("hi\n");
  },
);
