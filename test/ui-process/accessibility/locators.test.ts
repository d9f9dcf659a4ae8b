// One GTK program. test/programs/locators.test.ts has the other toolkits.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { text } from "node:stream/consumers";
import { stableImage } from "mullion/testing";
import { createTest, expect } from "mullion/testing/vitest";

const test = createTest({ width: 400, height: 300, scale: 2 });

const processesWith = (word) =>
  readdirSync("/proc").filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, "latin1").includes(word);
    } catch {
      return false;
    }
  });

test("a dialog is filled in by its widgets, on buses that end with it", async ({ view, faults }) => {
  const env = { DBUS_SESSION_BUS_ADDRESS: "unix:path=/the/desktop", NO_AT_BRIDGE: "1" };
  const app = await view.run("zenity", ["--entry", "--text=Your name"], {
    accessibility: true,
    stdio: "pipe",
    env,
  });
  const output = text(app.stdout);
  app.stderr.resume();
  const field = app.getByRole("textbox");
  const button = (name) => app.getByRole("dialog").getByRole("button", { name });

  await field.fill("first");
  await app.getByLabel("your NAME").fill("héllo");
  await expect(field).toHaveValue("héllo");
  await expect(field).toBeFocused();
  await expect(app.getByText("Your")).toHaveText("Your name");
  await expect(button("OK")).toBeEnabled();
  await expect(button("Never")).not.toBeVisible();
  await expect(app.getByRole("button").last()).toHaveText(/^OK$/);
  expect(await app.accessibilityTree()).toMatch(
    /^- dialog "Add a new entry"\n(.*\n)* {2}- textbox "Your name" \[focused]: "héllo"\n {2}- button "Cancel"\n/,
  );

  const impatient = { timeout: 1000 };
  await expect(app.getByRole("button").click()).rejects.toThrow(
    // A newer zenity has no button in its title bar.
    /matches (3 widgets:\n.*Close.*|2 widgets:)\n.*Cancel.*\n.*OK/,
  );
  // On a busy machine the time may be up before the first answer.
  const failure = (promise) => expect.poll(() => promise().catch(({ message }) => message));
  await failure(() => button("Cancle").click(impatient)).toMatch(/The nearest are:\n {2}button "Cancel"\n/);
  await failure(() => expect(field).not.toHaveValue(/llo/, impatient)).toMatch(/not to have .*\n.*: "héllo"/);
  expect(() => app.getByRole("push button")).toThrow(/must be one of .*"button"/);

  const { width, height } = await field.bounds();
  expect(await field.screenshot()).toEqual(expect.objectContaining({ width: 2 * width, height: 2 * height }));

  const pause = faults.pause(app);
  await expect(field.click({ timeout: 400 })).rejects.toThrow("has not answered on the accessibility bus");
  await expect(expect(field).toBeHidden({ timeout: 100 })).rejects.toThrow("has not answered");
  pause.end();

  const [, socket] = /DBUS_SESSION_BUS_ADDRESS=unix:path=([^\0]+)/.exec(
    readFileSync(`/proc/${app.pid}/environ`, "utf8"),
  );
  expect([existsSync(socket), processesWith(socket).length > 3]).toEqual([true, true]);
  await button("OK").click();
  expect([await app.exited, await output]).toEqual([{ code: 0, signal: null }, "héllo\n"]);
  expect([existsSync(dirname(socket)), processesWith(socket)]).toEqual([false, []]);
  await expect(field).toBeHidden();
  await expect(field.click()).rejects.toThrow("exited with status 0");
});

const ON_GTK_4 = execFileSync("ldd", ["/usr/bin/zenity"], { encoding: "utf8" }).includes("libgtk-4");

test("a widget's bounds are where it is drawn, and can mask it", async ({ view, window, skip }) => {
  skip(ON_GTK_4, "this zenity's GTK reports wrong places; see docs/locators.md");
  const field = (await view.run("zenity", ["--entry"], { accessibility: true })).getByRole("textbox");
  await field.fill("héllo");
  const { x, y, width, height } = await field.bounds();
  const masked = await stableImage(window, { quiet: 0, mask: [field] });
  await expect(masked).toHavePixel(2 * (x + width) - 10, 2 * y + height, "white");
});
