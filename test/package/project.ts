// A user's project, outside the checkout.
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../../src/system/addons.js";

export const work = mkdtempSync(join(tmpdir(), "mullion package "));

const plainEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|command|config_local)|DISPLAY$|WAYLAND_)/.test(name),
  ),
);

export const env = {
  ...plainEnv,
  // Two installations compile the same files, so the second can take them from the first.
  CC: "ccache gcc",
  CXX: "ccache g++",
  CCACHE_DIR: process.env.CCACHE_DIR ?? join(work, "ccache"),
  CCACHE_NOHASHDIR: "1",
  // The checkout's own build has run the optimizer, which takes most of the time.
  CXXFLAGS: `${process.env.CXXFLAGS ?? ""} -O0`,
};

/** Returns the path of the tarball. */
export async function pack() {
  const options = { cwd: packageRoot, env: plainEnv, extendEnv: false };
  const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", work], options);
  return join(work, stdout.split("\n").at(-1));
}

export function project(name) {
  const cwd = join(work, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module", "private": true }');
  const run = execa({ cwd, env: { ...env, CCACHE_BASEDIR: cwd }, extendEnv: false, all: true });
  const install = (args, options = {}) =>
    run(options)("npm", ["install", "--prefer-offline", "--no-audit", ...args]);
  /** Each file is compiled alone, so that no entry point's types lean on another's. */
  const compile = async (name, source, ...flags) => {
    writeFileSync(join(cwd, name), source);
    const tsc = join(packageRoot, "node_modules/.bin/tsc");
    await run(tsc, ["--strict", "--module", "nodenext", "--target", "es2022", ...flags, name]);
  };
  return { cwd, run, install, compile };
}
