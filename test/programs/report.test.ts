// A failed test's report, opened in Chromium and read through locators.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Image } from "mullion";
import { expect, test } from "vitest";
import { CHROMIUM_FLAGS } from "../support/chromium.js";
import { temporaryFolder } from "../support/folder.js";
import { startView } from "../support/ui.js";
import { project } from "../testing/project.js";

const MARKUP = `</title></pre><script>document.title = "broken"</script><img src=x onerror="alert(1)"> & "'`;

test("a report shows the evidence, keeps text as text, and its slider works", async () => {
  const { folder, node } = project({
    "vitest.config.mjs":
      "export default { test: { testTimeout: 60000, server: { deps: { external: [/dist/] } } } };",
    "a.test.mjs": `
      import { expect, test } from "mullion/testing/vitest";
      const markup = ${JSON.stringify(MARKUP)};
      test("fails " + markup, async ({ window, view }) => {
        const script = 'echo "said $0"; exec zenity --entry --title "$0" --text "$0"';
        const app = await view.run("sh", ["-c", script, markup], { accessibility: true });
        await app.getByRole("textbox").fill("typed");
        view.visible = false;
        window.background = "blue";
        await expect(window).toMatchScreenshot("red", { timeout: 100 });
      });`,
  });
  const data = Buffer.alloc(320 * 240 * 4, Uint8Array.of(255, 0, 0, 255));
  await new Image({ width: 320, height: 240, data }).save(join(folder, "__screenshots__/a.test.mjs/red.png"));
  const { all } = await node(["node_modules/vitest/vitest.mjs", "run"]);
  const [, report] = /The report is (.*\.html)/.exec(all);
  expect(readFileSync(report, "utf8")).not.toMatch(/(src|href)="(?!data:)|url\(|@import/);

  const home = temporaryFolder();
  const { view } = await startView({ width: 1000, height: 2400 });
  const flags = ["--ozone-platform=wayland", "--force-renderer-accessibility", `--user-data-dir=${home}`];
  const app = await view.run("chromium", [...CHROMIUM_FLAGS, ...flags, `--app=file://${encodeURI(report)}`], {
    accessibility: true,
    env: { HOME: home },
  });
  const page = app.getByRole("document");
  await app.waitForWindow({ title: `fails ${MARKUP}`, timeout: 60_000 });
  await expect(page.getByRole("heading").first()).toHaveText(`fails ${MARKUP}`);
  for (const text of [
    "#0000ff instead of #ff0000",
    `getByRole("textbox").fill('typed')`,
    "keyboard.type('typed')",
    `said ${MARKUP}`,
    `- dialog ${JSON.stringify(MARKUP)}`,
    ".commit()",
  ])
    await expect(page).toContainText(text);
  expect(await page.getByRole("button", { name: /\d s$/ }).count()).toBeGreaterThan(1);

  const actual = page.getByRole("img", { name: "Actual" });
  await expect(actual).toHavePixel(100, 100, "red");
  await expect(actual).toHavePixel(220, 100, "blue");
  await page.getByRole("slider").press("Home");
  await expect(actual).toHavePixel(100, 100, "blue");
  await page.getByRole("slider").press("End");
  await expect(actual).toHavePixel(220, 100, "red");

  const chosen = page.getByRole("img", { name: "The chosen frame" });
  await expect(chosen).toHavePixel(160, 120, "blue");
  await page.getByRole("button", { name: /\d s$/ }).nth(-2).click();
  await expect(chosen).not.toHavePixel(160, 120, "blue");
}, 180_000);
