import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { coreOf } from "../support/cores.js";
import { find, startProgram } from "./looking.js";

/** Its title is the field's value, and then what is being composed. */
const PAGE = `<!doctype html><meta charset="utf-8"><title>|</title>
<input autofocus style="background: #ff00ff; width: 300px; height: 50px">
<script>
  const input = document.querySelector("input");
  let composing = "";
  const show = () => (document.title = input.value + "|" + composing);
  input.addEventListener("input", show);
  input.addEventListener("compositionupdate", ({ data }) => show((composing = data)));
  input.addEventListener("compositionend", () => show((composing = "")));
</script>`;

const FLAGS = [
  ...[
    "--ozone-platform=wayland",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--password-store=basic",
  ],
  ...[
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--user-data-dir=profile",
  ],
  ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
];

test("Chromium takes any text, typed or composed, and names its cursor", async () => {
  const prepare = (home) => writeFileSync(join(home, "page.html"), PAGE);
  const command = ["-c", 'exec chromium "$@" --app="file://$PWD/page.html"', "sh", ...FLAGS];
  const { view, app } = await startProgram("sh", command, { prepare });
  const title = () => app.windows[0].title;
  const field = await find(view, 0xff00ff);
  await view.mouse.click(field.x + 50, field.y + 20);
  await expect.poll(() => coreOf(view.ui).input.seat.pointer.cursor).toBe("text");

  const many = Array.from({ length: 250 }, (_, index) => String.fromCodePoint(0x4e00 + index)).join("");
  for (const text of ["añb世c", "a😀b𠀀€Ж", many]) {
    await view.keyboard.press("Control+A");
    await view.keyboard.type(text);
    await expect.poll(title).toBe(`${text}|`);
  }
  await view.keyboard.press("Control+A");
  await view.keyboard.compose("せかい");
  await expect.poll(title).toBe("せかい|せかい");
  await view.keyboard.insertText("世界");
  await expect.poll(title).toBe("世界|");
});
