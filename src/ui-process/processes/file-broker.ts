// A sandbox is made before its scenes are known, so it sees none of their files, and asks for each.
import { existsSync, realpathSync } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Budget } from "../../budget.js";
import { messageOf } from "../../errors.js";
import { fileProblem, readFileUpTo } from "../../text-file.js";
import { ancestors } from "./sandbox.js";

const MAX_FILE_BYTES = 128 * 2 ** 20;
const MAX_PATH_LENGTH = 4096;
const MOST_WAITING = 4096;
const CODE = /\.(m?[jt]s|glsl|vert|frag|vs|fs|comp|geom|tesc|tese|wasm)$/i;
const ASSETS =
  /\.(png|jpe?g|webp|gif|avif|ttf|otf|woff2?|fnt|drc|basis|hdr|exr|ktx2?|json|gltf|glb|bin|obj|mtl|ply|stl)$/i;

export class FileBroker {
  readonly #scenes = new Set<string>();
  readonly #codeFolders = new Set<string>();
  readonly #assetFolders = new Set<string>();
  #queue: Promise<void> = Promise.resolve();
  #waiting = 0;

  constructor(
    private readonly budget: Budget,
    private readonly answer: (id: number, contents: Uint8Array | string) => void,
  ) {}

  /** Reads one file at a time. Returns false if the request is beyond what an honest process makes. */
  ask(id: number, path: string): boolean {
    if (path.length > MAX_PATH_LENGTH || ++this.#waiting > MOST_WAITING) return false;
    this.#queue = this.#queue.then(() => this.#serve(id, path)).then(() => void this.#waiting--);
    // If the process has ended or reads nothing, its other requests are dropped too.
    this.#queue.catch(() => {});
    return true;
  }

  /** Allows the scene, the code of its package, and the assets in and below its folder. Returns its real path. */
  allowScene(path: string): string {
    const slash = path.endsWith("/") ? "/" : "";
    const scene = existsSync(path) ? realpathSync(path) + slash : path;
    const folder = slash ? scene.slice(0, -1) : dirname(scene);
    this.#scenes.add(scene);
    this.#assetFolders.add(folder);
    this.#codeFolders.add(
      ancestors(folder).find((above) => existsSync(join(above, "package.json"))) ?? folder,
    );
    return scene;
  }

  async #serve(id: number, path: string): Promise<void> {
    const contents = await this.#read(path);
    const start = performance.now();
    this.answer(id, contents);
    const rest = this.budget.spend(performance.now() - start);
    if (rest > 0) await sleep(rest, undefined, { ref: false });
  }

  /** The file's bytes, or why it cannot have them. */
  async #read(path: string): Promise<Uint8Array | string> {
    const refusal = `Cannot read ${path}: the sandbox does not allow it. Add it to the option sandbox.read.`;
    if (!this.#allows(path)) return refusal;
    try {
      // A scene that is a folder reads as the names in it.
      if (path.endsWith("/") && this.#scenes.has(path)) return Buffer.from((await readdir(path)).join("/"));
      const real = await realpath(path);
      if (!this.#allows(real) || !(await stat(real)).isFile()) return refusal;
      return await readFileUpTo(real, MAX_FILE_BYTES).catch(messageOf);
    } catch (error) {
      return `Cannot read ${path}: ${fileProblem(error)}.`;
    }
  }

  #allows(path: string): boolean {
    // A part that starts with a dot is either ".." or hidden.
    const isUnder = (folder: string): boolean => !/(^|\/)\./.test(relative(folder, path));
    return (
      this.#scenes.has(path) ||
      (CODE.test(path) && [...this.#codeFolders].some(isUnder)) ||
      (ASSETS.test(path) && [...this.#assetFolders].some(isUnder))
    );
  }
}
