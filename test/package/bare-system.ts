// A Debian 12 with Node, the packages that the manual tells CI to install, and no network.
import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import { asRoot, bootstrap, inRoot } from "../support/debian-root.js";
import { project, work } from "./project.js";

const NOBODY = [
  "setpriv",
  "--reuid=65534",
  "--regid=65534",
  "--clear-groups",
  "--inh-caps=-all",
  "--ambient-caps=-all",
];

export async function bootstrapRecipe() {
  const docs = join(packageRoot, "docs");
  const pages = readdirSync(docs).filter((name) => name.endsWith(".md"));
  const manual = pages.map((name) => readFileSync(join(docs, name), "utf8")).join("");
  const [, packages] = /--no-install-recommends ([^:]*?)\n +- run: npm ci/.exec(manual);
  return bootstrap("bookworm", [`--include=${packages.split(/\s+/).join()}`]);
}

/** A copy of the system that lacks these libraries. It is removed when the test ends. */
export async function withoutLibraries(root, names) {
  const copy = `${root}.lacking-${process.pid}`;
  onTestFinished(() => asRoot(["rm", "-rf", "--one-file-system", copy]));
  await asRoot(["cp", "--archive", "--link", root, copy]);
  for (const name of names) await asRoot(["find", join(copy, "usr/lib"), "-name", `${name}.so*`, "-delete"]);
  return copy;
}

let downloaded;

/** An npm cache with Mullion's dependencies, from which the system installs them. */
async function download(tarball) {
  const cache = join(work, "npm-cache");
  const { run, install } = project("downloads");
  await install(["--ignore-scripts", "--cache", cache, tarball]);
  await asRoot(["chown", "-R", "65534:65534", cache]);
  return { cache, registry: (await run("npm", ["config", "get", "registry"])).stdout };
}

/** `install` may write to the project, and `run` may not. Neither has a home folder. */
export async function bareProject(name, root, tarball) {
  downloaded ??= download(tarball);
  const { cache, registry } = await downloaded;
  const { cwd } = project(name);
  await asRoot(["chown", "-R", "65534:65534", cwd]);
  // The npm on PATH may be a version manager's shim.
  const { stdout: cli } = await execa("npm", ["exec", "--call", "printenv npm_execpath"]);
  const npm = dirname(dirname(realpathSync(cli)));
  const args = [
    ...[
      "--unshare-net",
      "--tmpfs",
      "/opt",
      "--dir",
      "/opt/bin",
      "--ro-bind",
      process.execPath,
      "/opt/bin/node",
    ],
    ...["--ro-bind", npm, "/opt/npm", "--symlink", "../npm/bin/npm-cli.js", "/opt/bin/npm"],
    ...["--ro-bind", tarball, "/opt/mullion.tgz", "--bind", cache, "/opt/cache"],
  ];
  const env = {
    PATH: "/opt/project/node_modules/.bin:/opt/bin:/usr/bin",
    HOME: "/nonexistent",
    npm_config_cache: "/opt/cache",
    npm_config_registry: registry,
  };
  const enter = (mount, command, options) =>
    asRoot(
      inRoot(root, { cwd: "/opt/project", env, args: [...args, mount, cwd, "/opt/project"] }, [
        ...NOBODY,
        ...command,
      ]),
      { all: true, ...options },
    );
  return {
    cwd,
    install: (...flags) =>
      enter("--bind", ["npm", "install", "--offline", "--foreground-scripts", ...flags, "/opt/mullion.tgz"]),
    run: (command, options) => enter("--ro-bind", command, options),
  };
}
