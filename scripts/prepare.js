// npm's prepare script. It runs in a checkout: after `npm install`, before `npm pack`, and in the clone
// that npm makes of a git dependency. It never installs system packages.
import { compileAddons, compileTypeScript, generateCode } from "./setup/build.js";
import { storePrebuilt } from "./setup/prebuilt.js";
import { checkPrerequisites } from "./setup/prerequisites.js";
import { main, ROOT, StepError, say } from "./setup/run.js";

// npm clones a git dependency into its cache, prepares it there twice and packs it without its addons.
const inCache = ROOT.includes("/_cacache/tmp/") || "_PACOTE_NO_PREPARE_" in process.env;
const packing = inCache || ["pack", "publish"].includes(process.env.npm_command ?? "");

/** A developer's `npm install` need not fail over what `npm run build` will install. */
function canBuild() {
  try {
    checkPrerequisites({ generating: true });
    return true;
  } catch (error) {
    if (packing || !(error instanceof StepError)) throw error;
    say("some system packages are missing. `npm run build` installs them and builds.");
    return false;
  }
}

await main(async () => {
  if (!canBuild()) return;
  await generateCode();
  await compileTypeScript();
  if (inCache) return;
  await compileAddons();
  if (packing) storePrebuilt({ publishing: process.env.npm_command === "publish" });
});
