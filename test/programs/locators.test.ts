// The same form in four toolkits, driven by the same script.
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { CHROMIUM_FLAGS } from "../support/chromium.js";
import { temporaryFolder } from "../support/folder.js";
import { startView } from "../support/ui.js";

const form = (name) => fileURLToPath(new URL(`forms/${name}`, import.meta.url));
const PATIENCE = { timeout: 60_000 };

const TOOLKITS = {
  "GTK 3": () => ["/usr/bin/python3", [form("gtk.py"), "3.0"]],
  "GTK 4": () => ["/usr/bin/python3", [form("gtk.py"), "4.0"]],
  "Qt 6": () => ["/usr/bin/python3", [form("qt.py")]],
  Chromium: (home) => [
    "chromium",
    [
      ...CHROMIUM_FLAGS,
      "--ozone-platform=wayland",
      "--force-renderer-accessibility",
      `--user-data-dir=${home}`,
      `--app=file://${form("form.html")}`,
    ],
  ],
};

async function startForm(toolkit, { scale = 1, layout = "floating", ...more } = {}) {
  const home = temporaryFolder();
  const { view } = await startView({ width: 700, height: 560, scale });
  const env = { HOME: home, XDG_CONFIG_HOME: home, GSK_RENDERER: "cairo" };
  const app = await view.run(...TOOLKITS[toolkit](home), {
    accessibility: true,
    layout,
    env,
    strict: true,
    ...more,
  });
  await app.getByText("Ready", { exact: true }).waitFor(PATIENCE);
  return { view, app };
}

describe.each(Object.keys(TOOLKITS))("%s", (toolkit) => {
  const settings = ["tiled", "floating"].flatMap((layout) => [1, 2].map((scale) => ({ layout, scale })));

  test.each(settings)("a form is filled in: %o", async ({ layout, scale }) => {
    const { view, app } = await startForm(toolkit, { layout, scale });
    const button = (name) => app.getByRole("button", { name, exact: true });
    const window = await app.waitForWindow({ title: "Order" });

    await expect(app.getByLabel("Name")).toHaveValue("nobody");
    await window.getByRole("textbox", { name: "Name" }).fill("héllo");
    await expect(app.getByRole("textbox")).toHaveValue("héllo");
    await expect(button("Send")).toBeDisabled();
    await expect(app.getByRole("checkbox")).not.toBeChecked();
    await app.getByRole("checkbox", { name: "agree" }).check();
    await expect(button("Send")).toBeEnabled();
    await button("Send").click();
    await expect(app.getByText(/^Sent/)).toHaveText("Sent to héllo");

    await expect(button("Yes")).toBeHidden();
    await button("Ask").click();
    await button("Yes").click();
    await expect(app.getByText("Confirmed")).toBeVisible();

    await app.getByRole(toolkit === "Qt 6" ? "menuitem" : "button", { name: "More" }).click();
    await app.getByRole("menuitem", { name: "Reset" }).click();
    await expect(app.getByText("Was reset")).toBeVisible();

    for (const row of [17, 2]) {
      await button(`Row ${row}`).click();
      await expect(app.getByText("Chose")).toHaveText(`Chose ${row}`);
    }
    await expect(app.getByRole("button", { name: /^Row/ })).toHaveCount(20);
    await button("Row 1").press("Space");
    await expect(app.getByText("Chose")).toHaveText("Chose 1");

    const { width, height } = await button("Send").bounds();
    const picture = await button("Send").screenshot();
    expect(Math.abs(picture.width - width * scale) + Math.abs(picture.height - height * scale)).toBeLessThan(
      3,
    );
    expect(await app.accessibilityTree()).toMatch(
      /textbox "Name".*: "héllo"\n(.*\n)*.*checkbox "Agree" \[checked]/,
    );
    expect([app.problems, view.closed]).toEqual([[], false]);
  });

  test("a widget is clicked on an output whose scale is not the view's, in a view that is turned", async () => {
    const { view, app } = await startForm(toolkit, { outputs: [{ width: 700, height: 560, scale: 2 }] });
    view.transform = { rotate: 10, scale: 0.8 };
    await app.getByRole("button", { name: "Row 2", exact: true }).click();
    await expect(app.getByText("Chose")).toHaveText("Chose 2");
  });

  test("a form is filled in while its view is turned, tilted and rounded", async () => {
    const { view, app } = await startForm(toolkit);
    const send = app.getByRole("button", { name: "Send", exact: true });
    const { width, height } = await send.screenshot();
    view.transform = { rotate: 140, rotateY: 40, perspective: 900, scale: 0.6 };
    view.cornerRadius = 12;
    await app.getByRole("textbox", { name: "Name" }).fill("héllo");
    await app.getByRole("checkbox", { name: "agree" }).check();
    await send.click();
    await expect(app.getByText(/^Sent/)).toHaveText("Sent to héllo");
    expect(await send.screenshot()).toMatchObject({ width, height });
  });

  test("a focused field is stable, with its caret on, whenever the wait begins", async () => {
    const { view, app } = await startForm(toolkit);
    await app.getByRole("textbox").fill("");
    await view.mouse.move(1, 1);
    const field = app.getByRole("textbox");
    const { stableImage } = await import("mullion/testing");
    const pictures = [];
    for (const quiet of [1000, 500, 1000]) pictures.push(await stableImage(view, { quiet }));
    expect(new Set(pictures.map(({ data }) => Buffer.from(data).toString("base64"))).size).toBe(1);

    // The caret is all that an empty field has along its middle.
    const { x, y, height } = await field.bounds();
    const row = Array.from({ length: 14 }, (_, at) =>
      pictures[0].pixel(Math.round(x) + at, Math.round(y + height / 2)),
    );
    expect(row.slice(toolkit === "GTK 4" ? 0 : 2).some(([red, , blue]) => red < 100 && blue < 100)).toBe(
      true,
    );
  });
});
