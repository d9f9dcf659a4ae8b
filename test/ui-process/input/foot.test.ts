import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startView } from "../../support/ui.js";

/** A terminal that writes all that it is typed to a file. */
async function terminal() {
  const folder = mkdtempSync(join(tmpdir(), "mullion-input-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { ui, view } = await startView({ width: 300, height: 100 });
  const script = "stty -icanon -echo; exec cat > typed";
  const options = { cwd: folder, env: { LC_ALL: "C.UTF-8" } };
  const app = await view.run(
    "foot",
    ["--log-level=error", "--config=/dev/null", "sh", "-c", script],
    options,
  );
  await app.firstFrame();
  await expect.poll(() => existsSync(join(folder, "typed"))).toBe(true);
  return { ui, view, app, typed: () => readFileSync(join(folder, "typed"), "utf8") };
}

test("foot takes any text, a paste and Control+C", async () => {
  const { ui, view, app, typed } = await terminal();
  const text = "Héllo Wörld, Привет, 世界 😀 e\u0301 €\n";
  await view.keyboard.type(text);
  await expect.poll(typed).toBe(text);
  await ui.clipboard.writeText("pasted ß");
  await view.keyboard.press("Control+Shift+V");
  await expect.poll(typed).toBe(`${text}pasted ß`);
  await view.keyboard.press("Control+C");
  await app.exited;
});

test("foot survives being paused through 20,000 motions and a long text", async () => {
  const { view, app, typed } = await terminal();
  process.kill(app.pid, "SIGSTOP");
  for (let move = 0; move < 20_000; move++) await view.mouse.move(move % 200, 5);
  const text = Array.from(
    { length: 1000 },
    (_, index) => `${index}${String.fromCodePoint(0x4e00 + index)}`,
  ).join(" ");
  const typing = view.keyboard.type(text, { timeout: 80_000 });
  process.kill(app.pid, "SIGCONT");
  await typing;
  await expect.poll(typed).toBe(text);
});

test("foot lives through any size of view", async () => {
  const { ui, view, typed } = await terminal();
  await (await ui.faults()).resizeStorm(view, { count: 30 });
  view.setBounds({ width: 40, height: 20 });
  await view.keyboard.type("alive");
  await expect.poll(typed).toBe("alive");
});
