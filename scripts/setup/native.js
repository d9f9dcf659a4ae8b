import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { run, StepError } from "./run.js";

const NODE_PREFIX = dirname(dirname(process.execPath));

function nodeGyp() {
  const candidates = [
    process.env.npm_config_node_gyp,
    join(NODE_PREFIX, "lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js"),
  ];
  const found = candidates.find((path) => path && existsSync(path));
  if (!found) throw new StepError("node-gyp was not found. Run the build through npm: npm run build");
  return found;
}

/** Compiles what changed under native/. */
export function buildNative() {
  // Most installations of Node ship their headers, which saves node-gyp a download.
  const headers = existsSync(join(NODE_PREFIX, "include/node/node_api.h"))
    ? [`--nodedir=${NODE_PREFIX}`]
    : [];
  const sanitize = `-Dsanitize=${process.env.MULLION_SANITIZE ? 1 : 0}`;
  const gyp = [nodeGyp(), "--loglevel=error", ...headers];
  run(process.execPath, [...gyp, "configure", "--", sanitize]);
  // gyp does not quote a path in a compiler flag, and this one may hold spaces.
  const addonApi = dirname(createRequire(import.meta.url).resolve("node-addon-api"));
  // A Node that shares its libuv, as conda's does, has that library's headers beside its own.
  const ownLibuv = NODE_PREFIX !== "/usr" && existsSync(join(NODE_PREFIX, "include/uv.h"));
  const includes = [addonApi, ownLibuv && join(NODE_PREFIX, "include"), process.env.CPLUS_INCLUDE_PATH];
  run(process.execPath, [...gyp, "build", "--jobs=max"], {
    CPLUS_INCLUDE_PATH: includes.filter(Boolean).join(delimiter),
    MAKEFLAGS: "--silent --no-print-directory",
  });
}
