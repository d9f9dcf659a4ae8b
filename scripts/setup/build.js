// The steps of a build. Each is skipped when its inputs have not changed.
import { bundle, emitTypes } from "./bundle.js";
import { storeBytecode } from "./bytecode.js";
import { buildNative } from "./native.js";
import { checkPrerequisites } from "./prerequisites.js";
import { run, say } from "./run.js";
import { filesUnder, whenChanged } from "./step.js";

export function installNpmPackages() {
  return whenChanged({ stamp: "node_modules/.stamp", inputs: ["package-lock.json"] }, () => {
    say("installing npm packages");
    run("npm", ["ci", "--ignore-scripts", "--include=dev"]);
  });
}

export function generateCode() {
  const inputs = ["scripts/generate", "protocol", "src/web-process/webgl/compute-interface.ts"];
  return whenChanged({ stamp: "src/wayland/generated/.stamp", inputs }, () => {
    checkPrerequisites({ generating: true });
    say("generating code");
    for (const generator of filesUnder("scripts/generate").filter((path) => path.endsWith("/main.ts"))) {
      run(process.execPath, ["--import", "tsx", generator]);
    }
  });
}

export function compileAddons() {
  const settings = `${process.version} ${process.env.MULLION_SANITIZE ?? ""}`;
  return whenChanged({ stamp: "build/.stamp", inputs: ["native", "binding.gyp"], settings }, () => {
    checkPrerequisites({ generating: false });
    say("compiling the native addons");
    buildNative();
  });
}

export function compileTypeScript() {
  const inputs = [
    "src",
    "examples/demos",
    "scripts/setup/bundle.js",
    "scripts/setup/bytecode.js",
    "package-lock.json",
  ];
  return whenChanged({ stamp: "dist/.stamp", inputs, settings: process.version }, async () => {
    await bundle();
    storeBytecode();
    emitTypes();
  });
}
