// What a test costs in Mullion, and in what its users would otherwise pick: Playwright, or xvfb-run.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { beside, type Comparison, compareRounds } from "../measure.js";

type Times = Record<string, number>;

const PAGE =
  '<body style="margin:0"><canvas width=1280 height=720 style="display:block"></canvas><script src="bundle.js"></script>';
const UNDER_XVFB =
  "gtk3-demo & xdotool search --sync --onlyvisible --class gtk3-demo && import -window root x.png; kill $!";

/** The two sides take turns. */
export async function compareTesting(work: string, rounds: number): Promise<[string, Comparison][]> {
  const run = execa({ cwd: work, env: { NO_AT_BRIDGE: "1" } });
  // It is large, and nothing else needs it.
  await run`npm install --prefix ${work} --no-save playwright-core`;
  await build({
    entryPoints: [beside("testing/browser.mjs")],
    bundle: true,
    outfile: join(work, "bundle.js"),
  });
  writeFileSync(join(work, "page.html"), PAGE);
  const { stdout: chromium } = await run`sh -c ${"command -v chromium"}`;

  const measure = async (driver: string[], [command = "", ...args]: string[]): Promise<Times> => {
    const { stdout } = await run(process.execPath, [beside("testing/driver.mjs"), ...driver]);
    return { ...JSON.parse(stdout), "GTK: one command, to a PNG": (await run(command, args)).durationMs };
  };
  const cli = "run --host headless --size 1280x720 --frames 1 --screenshot m.png -- gtk3-demo".split(" ");
  const xvfb = ["xvfb-run", "-a", "-s", "-screen 0 1280x720x24 -nolisten tcp", "sh", "-c", UNDER_XVFB];
  const results: [Times, Times][] = [];
  for (let round = 1; round <= rounds; round++) {
    console.error(`testing: round ${round} of ${rounds}`);
    const ours = await measure(["mullion"], [process.execPath, beside("../dist/cli/main.js"), ...cli]);
    results.push([ours, await measure(["playwright", work, chromium], xvfb)]);
  }
  return Object.keys(results[0]?.[0] ?? {}).map((name) => [
    name,
    compareRounds(results.map(([ours, theirs]) => [ours[name] ?? Number.NaN, theirs[name] ?? Number.NaN])),
  ]);
}
