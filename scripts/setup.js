// Brings a checkout up to date: system packages, npm packages, generated code, addons and dist/.
// It needs Node alone, and skips each step whose inputs have not changed.
//
//   node scripts/setup.js [PACKAGE_GROUP...]
import { bundle, emitTypes } from "./setup/bundle.js";
import { buildNative } from "./setup/native.js";
import { main, run, say } from "./setup/run.js";
import { filesUnder, whenChanged } from "./setup/step.js";
import { installSystemPackages } from "./setup/system-packages.js";

await main(async () => {
  installSystemPackages(["build", ...process.argv.slice(2)]);

  await whenChanged({ stamp: "node_modules/.stamp", inputs: ["package-lock.json"] }, () => {
    say("installing npm packages");
    run("npm", ["ci", "--ignore-scripts", "--include=dev"]);
  });

  await whenChanged(
    {
      stamp: "src/wayland/generated/.stamp",
      inputs: ["scripts/generate", "protocol", "src/web-process/webgl/compute-interface.ts"],
    },
    () => {
      say("generating code");
      for (const generator of filesUnder("scripts/generate").filter((path) => path.endsWith("/main.ts"))) {
        run(process.execPath, ["--import", "tsx", generator]);
      }
    },
  );

  const settings = `${process.version} ${process.env.MULLION_SANITIZE ?? ""}`;
  await whenChanged({ stamp: "build/.stamp", inputs: ["native", "binding.gyp"], settings }, () => {
    say("compiling the native addons");
    buildNative();
  });

  await whenChanged({ stamp: "dist/.stamp", inputs: ["src", "scripts/setup/bundle.js"] }, async () => {
    await bundle();
    emitTypes();
  });
});
