import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { find, startProgram } from "./looking.js";

const [ENTRY, SELECTION] = [0xff00ff, 0x00ff00];
const STYLE = "entry { background: #ff00ff; } entry selection { background-color: #00ff00; }";
const TEXT = "Héllo Привет 世界 😀 €";

describe.each([
  [3, "entry_completion"],
  [4, "entry_undo"],
])("an entry of GTK %i", (version, demo) => {
  /** The entry holds TEXT, all selected. */
  async function filledEntry() {
    function prepare(home) {
      mkdirSync(join(home, `gtk-${version}.0`));
      writeFileSync(join(home, `gtk-${version}.0/gtk.css`), STYLE);
    }
    const program = await startProgram(`gtk${version}-demo`, [`--run=${demo}`], { prepare, width: 1000 });
    const { view } = program;
    view.setBounds({ width: 700 });
    await view.nextFrame();
    await find(view, ENTRY);
    await view.keyboard.type(TEXT);
    await view.keyboard.press("Control+A");
    return { ...program, selection: await find(view, SELECTION) };
  }

  test("takes any text, and copies it", async () => {
    const { view } = await filledEntry();
    const { clipboard } = view.ui;
    await view.keyboard.press("Control+C");
    await expect.poll(() => clipboard.readText()).toBe(TEXT);
  });

  test("keeps what is inserted, and not what was composed", async () => {
    const { view } = await filledEntry();
    await view.keyboard.press("End");
    await view.keyboard.compose("せかい");
    await view.keyboard.insertText("界");
    await view.keyboard.type("!");
    await view.keyboard.press("Control+A");
    await view.keyboard.press("Control+C");
    await expect.poll(() => view.ui.clipboard.readText()).toBe(`${TEXT}界!`);
  });

  test("has its text dragged to a terminal in another view", async () => {
    const { window, view, home, selection } = await filledEntry();
    const command = ["--log-level=error", "sh", "-c", "stty -icanon; exec cat > dropped"];
    const options = { cwd: home, env: { LC_ALL: "C.UTF-8" } };
    await (await window.createView({ x: 700 }).run("foot", command, options)).firstFrame();
    await expect.poll(() => existsSync(join(home, "dropped"))).toBe(true);
    const y = selection.y + selection.height / 2;
    await view.mouse.drag(selection.x + 10, y, 900, y, { steps: 30 });
    await expect.poll(() => readFileSync(join(home, "dropped"), "utf8")).toBe(TEXT);
  });
});
