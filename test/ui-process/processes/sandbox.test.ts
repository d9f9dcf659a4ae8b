import { once } from "node:events";
import { chmodSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SOLID, sceneSource, writeFiles } from "../../support/scenes.js";
import { startUI, startView } from "../../support/ui.js";

const HEAD = `import { readFileSync, writeFileSync } from "node:fs";
  import { connect } from "node:net";
  import { Color } from "three";
  import { level } from "../shared/level.js";`;

const BODY = `fill(new Color(1, 0, 0).r * level, 0, 0);
  return {
    read: (path) => readFileSync(path, "utf8"),
    write: (path) => writeFileSync(path, ""),
    fetch: async (url) => (await fetch(url)).text(),
    variable: (name) => process.env[name],
    connect: (port) => new Promise((done, fail) => connect(port, "127.0.0.1", () => done("connected")).on("error", fail)),
  };`;

test("a sandboxed page draws, and reaches only what it needs", async () => {
  const scene = writeFiles({
    "scenes/scene.ts": sceneSource(BODY, HEAD),
    "scenes/model.json": "asset",
    "scenes/secret.txt": "secret",
    "scenes/.hidden.json": "secret",
    "shared/level.ts": "export const level: number = 99;",
    "package.json": "{}",
    "keys.json": "secret",
    "allowed/note.txt": "allowed",
  });
  const beside = (name) => join(dirname(scene), name);
  symlinkSync("secret.txt", beside("link.json"));
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const { ui, window, view } = await startView({ env: { ...process.env, API_KEY: "secret" } });

  const open = await window.createView().load(scene);
  expect(await open.call("connect", server.address().port)).toBe("connected");
  expect(await open.call("fetch", "link.json")).toBe("secret");

  const web = await ui.spawnWebProcess({ sandbox: { read: [beside("../allowed")] } });
  const page = await view.load(scene, { process: web });
  expect((await view.screenshot()).pixel(0, 0)).toEqual([99, 0, 0, 255]);
  expect(await page.call("fetch", "model.json")).toBe("asset");
  expect(await page.call("read", beside("../allowed/note.txt"))).toBe("allowed");

  await expect(page.call("connect", server.address().port)).rejects.toThrow(/ECONNREFUSED|ENETUNREACH/);
  expect(await page.call("variable", "API_KEY")).toBeUndefined();
  await expect(page.call("read", beside("secret.txt"))).rejects.toThrow(/ENOENT/);
  for (const name of ["secret.txt", ".hidden.json", "link.json", "../keys.json"]) {
    await expect(page.call("fetch", name)).rejects.toThrow(/the sandbox does not allow it/);
  }
  for (const path of [beside("../allowed/note.txt"), beside("../new.txt")]) {
    await expect(page.call("write", path)).rejects.toThrow(/EROFS/);
  }

  expect(readFileSync(`/proc/${web.pid}/cmdline`, "latin1").split("\0")[0]).toBe(process.execPath);
  web.kill("SIGKILL");
  expect((await once(view, "crash"))[0].signal).toBe("SIGKILL");
});

test("a folder of libraries outside /usr is mounted, but no other folder in LD_LIBRARY_PATH", async () => {
  const scene = writeFiles({
    "scene.mjs": sceneSource(
      "fill(0, 0, 0); return { existsSync };",
      'import { existsSync } from "node:fs";',
    ),
    "prefix/lib/libdriver.so": "",
    "prefix/share/glvnd/driver.json": "",
    "prefix/share/notes.txt": "",
    "home/notes.txt": "",
  });
  const beside = (name) => join(dirname(scene), name);
  const { view } = await startView({
    env: { ...process.env, LD_LIBRARY_PATH: `${beside("prefix/lib")}:${beside("home")}` },
  });
  const page = await view.load(scene, { sandbox: true });
  const paths = [
    "prefix/lib/libdriver.so",
    "prefix/share/glvnd/driver.json",
    "prefix/share/notes.txt",
    "home/notes.txt",
  ];
  const seen = await Promise.all(paths.map((path) => page.call("existsSync", beside(path))));
  expect(seen).toEqual([true, true, false, false]);
});

test("without bubblewrap a sandbox is an error, not a plain process", async () => {
  const { view } = await startView({ env: { PATH: dirname(writeFiles({ empty: "" })) } });
  await expect(view.load(SOLID, { sandbox: true })).rejects.toMatchObject({
    code: "ERR_SANDBOX",
    message: expect.stringContaining("Install the package bubblewrap"),
  });
});

test("so is a bubblewrap that fails, with what it said", async () => {
  const bwrap = writeFiles({ bwrap: "#!/bin/sh\necho 'bwrap: (a test of a refusal)' >&2\nexit 1\n" });
  chmodSync(bwrap, 0o755);
  const ui = await startUI({ env: { PATH: dirname(bwrap) } });
  await expect(ui.spawnWebProcess({ sandbox: true })).rejects.toMatchObject({
    code: "ERR_SANDBOX",
    message: expect.stringContaining("a test of a refusal"),
  });
});
