// Brings a checkout up to date: system packages, npm packages, generated code, addons and dist/.
// It needs Node alone.
//
//   node scripts/setup.js [PACKAGE_GROUP...]

import { compileAddons, compileTypeScript, generateCode, installNpmPackages } from "./setup/build.js";
import { main } from "./setup/run.js";
import { installSystemPackages } from "./setup/system-packages.js";

await main(async () => {
  installSystemPackages(["build", ...process.argv.slice(2)]);
  await installNpmPackages();
  await generateCode();
  await compileAddons();
  await compileTypeScript();
});
