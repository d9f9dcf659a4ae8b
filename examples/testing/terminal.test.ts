// A real terminal, foot. Rows have a fixed height and no glyph is compared, so any font will do.
import { expect, test } from "mullion/testing/vitest";

const FOOT = ["--config=/dev/null", "--font=monospace:pixelsize=12", "-oline-height=20px", "-opad=0x0"];
/** How much is left over beside the columns depends on the font, and on which side on foot's version. */
const MARGINS = [0, 300].map((x) => ({ x, y: 0, width: 20, height: 240 }));

/** The escape sequence that paints the rest of the screen, from the start of a row. */
const paintFrom = (row: number, rgb: string): string => `\x1b[${row}H\x1b[48;2;${rgb}m\x1b[J`;
const HIDE_CURSOR = "\x1b[?25l";

test("it draws stripes in true colour", async ({ view }) => {
  const stripes = paintFrom(1, "220;50;47") + paintFrom(5, "253;246;227") + paintFrom(9, "38;139;210");
  await view.run("foot", [...FOOT, "--hold", "printf", HIDE_CURSOR + stripes]);
  await expect(view).toHavePixel(160, 239, [38, 139, 210]);
  await expect(view).toMatchScreenshot("stripes", { mask: MARGINS });
});

test("it runs what is typed", async ({ view }) => {
  const app = await view.run("foot", [...FOOT, "sh"]);
  await app.firstFrame();
  // It sets the background and clears the screen.
  await view.keyboard.type("printf '\\033]11;#008080\\007\\033[H\\033[2J'\n");
  await expect(view).toHaveColor("teal", { region: { x: 0, y: 160, width: 320, height: 80 } });
  await view.keyboard.type("exit 3\n");
  expect(await app.exited).toMatchObject({ code: 3 });
});
