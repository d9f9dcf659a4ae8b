// npm's install script. It compiles the addons only if the packed ones do not work here, and stores
// bytecode. Mullion works without it where they do. It never installs system packages.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { compileAddons } from "./setup/build.js";
import { storeBytecode } from "./setup/bytecode.js";
import { prebuiltObstacle } from "./setup/prebuilt.js";
import { lackedForBuild } from "./setup/prerequisites.js";
import { main, ROOT, say } from "./setup/run.js";

async function provideBinaries() {
  const obstacle = prebuiltObstacle();
  if (!obstacle) return;
  // Libraries can be added later, and each addon is loaded only if it is used. With the headers at hand, the
  // libraries are there too, under other names or in other folders.
  if (obstacle.onlyLibraries && lackedForBuild({ generating: false }).length > 0) return say(obstacle.reason);
  say(`no prebuilt binaries can be used (${obstacle.reason.split("\n")[0]}).`);
  await compileAddons();
}

// A checkout has no generated code yet. npm runs prepare.js there next.
if (!existsSync(join(ROOT, "src"))) {
  await main(async () => {
    await provideBinaries();
    storeBytecode();
  });
}
