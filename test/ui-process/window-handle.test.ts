import { expect, test } from "vitest";
import { startShell } from "../support/shell-client.js";

const [RED, BLUE] = [0xffff0000, 0xff0000ff];
const named = (title, appId = "org.example.Test") => ({
  prepare: ({ role }) => [role.setTitle(title), role.setAppId(appId)],
});

test("a window is waited for by its title or id, and the handle stays current", async () => {
  const { app, client } = await startShell();
  const awaited = app.waitForWindow({ title: /^Sec/g, appId: "org.example.Test" });
  const first = await client.window(RED, named("First"));
  const second = await client.window(BLUE, named("Untitled"));
  await first.draw(RED);
  second.role.setTitle("Second");
  const handle = await awaited;

  expect(await app.waitForWindow({ title: "Second" })).toBe(handle);
  expect((await app.waitForWindow()).title).toBe("First");
  expect(handle).toMatchObject({
    bounds: { x: 100, y: 0, width: 100, height: 100 },
    active: true,
    closed: false,
  });
  expect(new Set(app.windowHandles.map(({ id }) => id)).size).toBe(2);
  expect(Object.keys(app.windows[0])).toEqual(["title", "appId", "bounds"]);
  await expect(handle).toHaveColor("blue");
  expect(await handle.screenshot()).toMatchObject({ width: 100, height: 100 });
  await expect(app.waitForWindow({ title: "Sec", timeout: 20 })).rejects.toThrow(
    /a window with the title "Sec"\. The windows are:\n {2}"First" \(org.example.Test\)\n {2}"Second"/,
  );

  await app.windowHandles[0].activate();
  await client.roundtrip();
  expect([handle.active, first.last().states.includes("activated")]).toEqual([false, true]);
});

test("a resize waits for the program's answer, and a close for the window's end", async () => {
  const { app, client } = await startShell({ scale: 2 });
  const window = await client.window(RED, named("Only"));
  const handle = await app.waitForWindow();

  await expect(handle.resize(80, 40, { timeout: 20 })).rejects.toThrow('"Only" to take the size 80x40');
  const resizing = handle.resize(60, 30);
  await client.roundtrip();
  await window.draw(BLUE);
  await resizing;
  expect(handle.bounds).toEqual({ x: 70, y: 35, width: 60, height: 30 });
  expect(await handle.screenshot()).toMatchObject({ width: 120, height: 60 });
  await expect(handle.resize(0, 10)).rejects.toThrow("The width must be");

  await expect(handle.close({ timeout: 20 })).rejects.toThrow("to close. The program may be asking first");
  await expect.poll(() => window.closed).toBe(true);
  const closing = handle.close();
  window.role.destroy();
  await closing;
  expect(handle).toMatchObject({ closed: true, title: "Only", bounds: { width: 60 } });
  await expect(handle.screenshot()).rejects.toMatchObject({ code: "ERR_CLOSED" });
});

test("a wait ends with the program, and a locator says what it needs", async () => {
  const { view } = await startShell();
  const app = await view.run("sh", ["-c", "echo no luck >&2; exit 3"]);
  await expect(app.waitForWindow()).rejects.toThrow(/exited with status 3.*no luck/s);
  expect(() => app.getByRole("button")).toThrow("accessibility: true");
});
