// What an X11 program says about a window, in the properties of the ICCCM and the EWMH.
import type { Size } from "../../../../geometry.js";
import { LIMITS } from "../../../compositor/limits.js";
import type { SizeLimits } from "../../../compositor/shell-window.js";
import type { Property } from "../../../hosts/x11/addon.js";
import { FLOATING_TYPES, type WmAtom, type WmConnection } from "./atoms.js";

const NAMES = [
  "WM_CLASS",
  "WM_HINTS",
  "WM_NAME",
  "WM_NORMAL_HINTS",
  "WM_PROTOCOLS",
  "WM_TRANSIENT_FOR",
  "_NET_WM_NAME",
  "_NET_WM_STATE",
  "_NET_WM_WINDOW_TYPE",
] as const;

export type HintName = (typeof NAMES)[number];

/** The rest of a longer property is not read. At three bytes for each that is no UTF-8, a title fits a message. */
const MOST_BYTES = 1024;
const SizeFlag = { userPosition: 1, programPosition: 4, min: 16, max: 32, base: 256 } as const;
const INPUT_FLAG = 1;

export class Hints {
  readonly #values = new Map<HintName, Property | undefined>();
  /** Those that are being read, and whether each has changed again meanwhile. */
  readonly #reading = new Map<HintName, boolean>();

  /** Reads them all. They are known after a round trip. */
  constructor(
    private readonly x: WmConnection,
    private readonly window: number,
    private readonly onRead: (name: HintName) => void,
  ) {
    for (const name of NAMES) this.#read(name);
  }

  get title(): string {
    return (this.#text("_NET_WM_NAME") || this.#text("WM_NAME")).replaceAll("\0", " ").trimEnd();
  }

  /** The class, which follows the instance's name. */
  get appId(): string {
    const [instance = "", windowClass] = this.#text("WM_CLASS").split("\0");
    return windowClass || instance;
  }

  get transientFor(): number {
    return this.#words("WM_TRANSIENT_FOR")[0] ?? 0;
  }

  get floats(): boolean {
    return this.transientFor !== 0 || FLOATING_TYPES.some((type) => this.has("_NET_WM_WINDOW_TYPE", type));
  }

  /** Otherwise it takes the focus itself, if it wants any. */
  get takesInput(): boolean {
    const [flags = 0, input] = this.#words("WM_HINTS");
    return !(flags & INPUT_FLAG) || input !== 0;
  }

  /** Who chose the window's position, if anybody did. */
  get placedBy(): "user" | "program" | undefined {
    const [flags = 0] = this.#words("WM_NORMAL_HINTS");
    if (flags & SizeFlag.userPosition) return "user";
    return flags & SizeFlag.programPosition ? "program" : undefined;
  }

  get limits(): SizeLimits {
    const words = this.#words("WM_NORMAL_HINTS");
    const length = (index: number): number => Math.max(0, Math.min((words[index] ?? 0) | 0, LIMITS.size));
    const size = (flag: number, index: number): Size | undefined =>
      (words[0] ?? 0) & flag ? { width: length(index), height: length(index + 1) } : undefined;
    const none = { width: 0, height: 0 };
    return {
      min: size(SizeFlag.min, 5) ?? size(SizeFlag.base, 15) ?? none,
      max: size(SizeFlag.max, 7) ?? none,
    };
  }

  /** Whether a list of atoms holds one. */
  has(list: HintName, atom: WmAtom): boolean {
    return this.#words(list).includes(this.x.atom(atom));
  }

  /** A program that changes a property in a loop costs one request for each round trip. */
  changed(property: number): void {
    const name = NAMES.find((candidate) => this.x.atom(candidate) === property);
    // Once the window is mapped, its state is ours to write.
    if (!name || name === "_NET_WM_STATE") return;
    if (this.#reading.has(name)) this.#reading.set(name, true);
    else this.#read(name);
  }

  #read(name: HintName): void {
    this.#reading.set(name, false);
    this.x.send.getProperty(0, this.window, this.x.atom(name), 0, 0, MOST_BYTES / 4, (property) => {
      const outdated = this.#reading.get(name);
      this.#reading.delete(name);
      this.#values.set(name, property);
      if (outdated) this.#read(name);
      this.onRead(name);
    });
  }

  #text(name: HintName): string {
    const property = this.#values.get(name);
    return property?.value.toString(property.kind === this.x.atom("UTF8_STRING") ? "utf8" : "latin1") ?? "";
  }

  #words(name: HintName): Uint32Array {
    const bytes = Uint8Array.from(this.#values.get(name)?.value ?? []);
    return new Uint32Array(bytes.buffer, 0, bytes.length >> 2);
  }
}
