// The JavaScript side of seams.cc, which is compiled on first use.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { packageRoot } from "../../src/system/addons.js";
import { addSubject, forgetSubject, frameLoop } from "../../src/ui-process/buffers/frame-loop.js";
import { PixelBuffer } from "../../src/ui-process/buffers/pixel-buffer.js";

const require = createRequire(import.meta.url);

function compile() {
  const source = join(packageRoot, "test/support/seams.cc");
  const native = join(packageRoot, "native");
  const hash = createHash("sha1").update(readFileSync(source));
  for (const name of readdirSync(native, { recursive: true }).sort())
    if (name.endsWith(".h")) hash.update(readFileSync(join(native, name)));
  const addon = join(packageRoot, `build/seams-${hash.digest("hex")}.node`);
  if (existsSync(addon)) return addon;
  const [, node] = /"nodedir": (".*")/.exec(readFileSync(join(packageRoot, "build/config.gypi"), "utf8"));
  const nodeHeaders = join(JSON.parse(node), "include/node");
  const includes = [native, nodeHeaders, dirname(require.resolve("node-addon-api"))];
  const flags = "-std=c++17 -shared -fPIC -fvisibility=hidden -Wall -Wextra -Werror -DNAPI_CPP_EXCEPTIONS";
  // Several test files may be here at once.
  const own = `${addon}.${process.pid}`;
  execFileSync("c++", [...flags.split(" "), ...includes.map((path) => `-I${path}`), source, "-o", own]);
  renameSync(own, addon);
  return addon;
}

export const seams = require(compile());

/** Planes as native code tells of them, with their buffers looked up. */
export const planesFrom = (planes) =>
  planes.map(({ key, buffer, area: { x, y }, damage }) => ({
    key,
    buffer: PixelBuffer.withId(buffer),
    position: { x, y },
    damage,
  }));

/** Takes the presenter's place at a host window's sink. */
export class DrivenSink {
  readonly #window;
  readonly #subject;
  readonly #keys = new Map();

  constructor(window, onReady = () => {}) {
    this.#window = window;
    this.#subject = addSubject({ hear: onReady });
    seams.noticeWhenReady(window.sink, frameLoop(), this.#subject);
  }

  get busy() {
    return seams.busy(this.#window.sink);
  }

  acceptsPlane(buffer, position) {
    return seams.accepts(...this.#sink(), buffer.native, { ...buffer.bounds, ...position });
  }

  acquire(afresh = false) {
    const canvas = seams.acquire(...this.#sink(), afresh);
    if (!canvas) return undefined;
    const { age, stride, bytes } = canvas;
    return { age, pixels: { memory: { bytes: () => bytes }, offset: 0, stride } };
  }

  present(painted, planes) {
    const native = planes.map(({ key, buffer, position, damage }) => {
      if (!this.#keys.has(key)) this.#keys.set(key, this.#keys.size + 1);
      const area = { ...buffer.bounds, ...position };
      return { key: this.#keys.get(key), buffer: buffer.native, area, damage };
    });
    if (seams.present(...this.#sink(), painted?.damage, native)) this.#window.serveConnection();
  }

  close() {
    forgetSubject(this.#subject);
  }

  #sink() {
    this.#window.beforeFrame?.();
    return [this.#window.sink, { x: 0, y: 0, ...this.#window.pixelSize }];
  }
}

/** Records what goes to a host window. Call it before a presenter is made for the window. */
export function watchSink(window) {
  const seen = { frames: [], acquired: 0 };
  const watched = seams.watchSink(window.sink, {
    present: (planes, painted) => seen.frames.push({ painted, planes: planesFrom(planes) }),
    acquire: () => seen.acquired++,
  });
  const overrides = { sink: watched };
  const bound = (value) => (typeof value === "function" ? value.bind(window) : value);
  return { seen, window: new Proxy(window, { get: (_, name) => overrides[name] ?? bound(window[name]) }) };
}
