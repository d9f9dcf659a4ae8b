import { once } from "node:events";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Image } from "mullion";
import { expect, onTestFinished, test } from "vitest";
import { mullion } from "../support/cli.js";
import { temporaryFolder } from "../support/folder.js";

/** A run with a socket outside. */
async function start(flags, command, path = join(temporaryFolder(), "control")) {
  const run = mullion(["run", "--size", "200x100", `--control=${path}`, ...flags, "--", ...command]);
  const ctl = (...args) => mullion(["ctl", ...args], { env: { MULLION_CONTROL: path } });
  await expect.poll(async () => (await ctl("windows")).exitCode).toBe(0);
  return { run, ctl, path };
}

function open(path) {
  const socket = connect(path).on("error", () => {});
  onTestFinished(() => void socket.destroy());
  const lines = createInterface(socket)
    .on("error", () => {})
    [Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  return { socket, next, ask: (line) => [socket.write(line), socket.write("\n"), next()][2] };
}

const request = (method, params, id = 1) => JSON.stringify({ jsonrpc: "2.0", id, method, params });

test("mullion ctl waits for, types into, resizes and photographs a terminal", async () => {
  const folder = temporaryFolder();
  const script = 'read line; printf %s "$line" > "$0"; exec sleep infinity';
  const { run, ctl, path } = await start(
    [],
    ["foot", "--title=A $title", "sh", "-c", script, join(folder, "typed")],
  );
  expect(statSync(path).mode & 0o777).toBe(0o600);

  expect((await ctl("wait", "--title", "A $title")).stdout).toMatch(
    /^\d+\t200x100 at \(0, 0\)\tfoot\tA \$title$/,
  );
  for (const args of [
    ["click", "20", "20"],
    ["type", "héllo $HOME"],
    ["press", "Enter"],
    ["resize", "300x150"],
  ])
    expect(await ctl(...args)).toMatchObject({ exitCode: 0, stdout: "" });
  await expect.poll(() => readFileSync(join(folder, "typed"), "utf8")).toBe("héllo $HOME");
  expect(JSON.parse((await ctl("--json", "windows")).stdout)).toMatchObject([
    { bounds: { width: 300, height: 150 } },
  ]);

  await ctl("screenshot", join(folder, "new/shot.png"), "--mask", "0,0,10,10");
  const image = await Image.load(join(folder, "new/shot.png"));
  expect([image.width, image.pixel(9, 9)]).toEqual([300, [255, 0, 255, 255]]);

  const [late, tree, step] = await Promise.all([
    ctl("wait", "--title", "Other", "--timeout", "0.05", "--json"),
    ctl("tree"),
    ctl("step"),
  ]);
  expect([late.exitCode, JSON.parse(late.stdout).error.code]).toEqual([1, "ERR_TIMEOUT"]);
  expect(late.stderr).toContain('"A $title" (foot)');
  expect([tree.stderr, step.stderr]).toEqual([
    expect.stringContaining("--accessibility"),
    expect.stringContaining("--clock manual"),
  ]);

  expect([(await ctl("quit")).exitCode, (await run).exitCode, existsSync(path)]).toEqual([0, 0, false]);
});

test("under the manual clock only the driver steps", async () => {
  const { path } = await start(["--clock", "manual"], ["weston-simple-shm"]);
  const { ask } = open(path);
  const committed = async () => (await ask(request("inspect"))).result.views[0].surfaces[0].frames.committed;
  await ask(request("wait"));
  await ask(request("step"));
  const before = await committed();
  expect((await ask(request("step", { frames: 5 }))).result.time).toBeCloseTo(100);
  expect(await committed()).toBe(before + 5);
});

test("a bad request gets an error, and the connection goes on", async () => {
  const { path } = await start([], ["sleep", "infinity"]);
  const { ask, socket, next } = open(path);
  for (const [line, code] of [
    ["{", -32700],
    [Buffer.from([0x22, 0xff, 0x22]), -32700],
    ["[".repeat(500_000), -32700],
    [`[${request("windows")}]`, -32600],
    ['{"id":1,"method":"windows"}', -32600],
    [request("windows", {}, {}), -32600],
    [request("type", { text: "x".repeat(3 * 2 ** 20) }), -32600],
    [request("constructor"), -32601],
    [request("click", [1, 2]), -32602],
    [request("click", { x: "1", y: 2 }), -32602],
    [request("click", { x: 1e9, y: 2 }), -32602],
    [request("click", { x: 1 }), -32602],
    [request("wait", { titel: "x" }), -32602],
    [request("wait", { timeout: 1e12 }), -32602],
    [request("resize", { width: 1e6, height: 1 }), -32602],
    [request("resize", { width: 16_000, height: 16_000 }), -32602],
    [request("type", { text: "x".repeat(70_000) }), -32602],
    [request("screenshot", { mask: [null] }), -32602],
    [request("close", { window: 99 }), -32602],
    [request("wait", { timeout: 0 }), -32000],
  ]) {
    expect((await ask(line)).error, String(line).slice(0, 80)).toMatchObject({ code });
  }
  // A notification has no answer, and the last line needs no newline.
  socket.end(`{"jsonrpc":"2.0","method":"windows"}\n\n${request("windows", undefined, "last")}`);
  expect(await next()).toEqual({ jsonrpc: "2.0", id: "last", result: [] });
});

test("a driver that floods and never reads is not read either, and connections are limited", async () => {
  const { path, ctl } = await start([], ["sleep", "infinity"]);
  const flood = connect(path).on("error", () => {});
  onTestFinished(() => void flood.destroy());
  flood.write(`${request("inspect")}\n`.repeat(400_000));
  expect((await ctl("windows")).exitCode).toBe(0);
  expect(flood.writableLength).toBeGreaterThan(0);

  const others = [];
  for (let count = 0; count < 63; count++) {
    others.push(open(path));
    expect((await others.at(-1).ask(request("windows"))).result).toEqual([]);
  }
  expect((await open(path).next()).error.message).toContain("64 connections");
});

test("screenshots are taken one at a time, and one that waits holds up nothing else", async () => {
  const { path } = await start([], ["sleep", "infinity"]);
  const [first, second] = [open(path), open(path)];
  // Nothing is ever drawn, so this one does not end.
  first.socket.write(`${request("screenshot", { stable: true })}\n`);
  const refusal = async () => (await second.ask(request("screenshot", { timeout: 20 }))).error?.message;
  await expect.poll(refusal).toContain("waiting for an earlier screenshot");
  expect((await second.ask(request("windows"))).result).toEqual([]);
});

test("the socket is in the private folder, and only if it is asked for", async () => {
  const script = 'echo "$MULLION_CONTROL"; cd "$XDG_RUNTIME_DIR"; pwd; stat -c %a .; ls';
  const env = { MULLION_CONTROL: "/an/outer/run" };
  const [asked, unasked] = await Promise.all(
    [["--control"], []].map((flags) =>
      mullion(["run", ...flags, "--", "sh", "-c", script], { env, lines: true }),
    ),
  );
  expect(asked.stdout).toEqual([
    `${asked.stdout[1]}/control`,
    asked.stdout[1],
    "700",
    "control",
    "wayland-0",
  ]);
  expect(unasked.stdout).toEqual(["", unasked.stdout[1], "700", "wayland-0"]);
  expect((await mullion(["ctl", "windows"])).stderr).toContain("MULLION_CONTROL is not set");
});

test("a path is taken over only from a run that has died", async () => {
  const { run, path } = await start([], ["sleep", "infinity"]);
  const file = `${path}.txt`;
  writeFileSync(file, "kept");
  const tryAt = async (at) => (await mullion(["run", `--control=${at}`, "--", "true"])).stderr;
  expect(await Promise.all([path, file, `${path}-none/x`, `/${"x".repeat(200)}`].map(tryAt))).toEqual(
    ["is listening", "not a socket", "Cannot listen", "107 bytes"].map((text) =>
      expect.stringContaining(text),
    ),
  );
  expect(readFileSync(file, "utf8")).toBe("kept");
  run.kill("SIGKILL");
  await once(run, "exit");
  expect([existsSync(path), await tryAt(path)]).toEqual([true, ""]);
});
