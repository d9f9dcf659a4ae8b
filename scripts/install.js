// npm's install script: compiles the addons and the bytecode of a packed Mullion. It never installs system packages.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { compileAddons } from "./setup/build.js";
import { storeBytecode } from "./setup/bytecode.js";
import { main, ROOT } from "./setup/run.js";

// A checkout has no generated code yet. npm runs prepare.js there next.
if (!existsSync(join(ROOT, "src"))) {
  await main(async () => {
    await compileAddons();
    storeBytecode();
  });
}
