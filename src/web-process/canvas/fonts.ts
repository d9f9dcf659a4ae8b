// Fonts that a page brings for its 2D canvases. They last as long as the process.
import { readUrl } from "../browser/fetch.js";
import { needScope } from "../browser/scope.js";
import type { HTMLElement } from "../dom/element.js";
import { isElement } from "../dom/node.js";
import { skia } from "./skia.js";

export class FontFace {
  status: FontFaceLoadStatus = "unloaded";
  readonly weight: string;
  readonly style: string;
  readonly #source: string | BufferSource;
  #loading: Promise<FontFace> | undefined;

  constructor(
    readonly family: string,
    source: string | BufferSource,
    { weight = "normal", style = "normal" }: FontFaceDescriptors = {},
  ) {
    this.weight = weight;
    this.style = style;
    this.#source = source;
    if (typeof source !== "string") this.load().catch(() => {});
  }

  get loaded(): Promise<FontFace> {
    return this.load();
  }

  load(): Promise<FontFace> {
    this.#loading ??= needScope().work.track(this.#register());
    return this.#loading;
  }

  async #register(): Promise<FontFace> {
    const source = this.#source;
    this.status = "loading";
    try {
      const bytes = typeof source === "string" ? await this.#read(source) : source;
      const file = ArrayBuffer.isView(bytes)
        ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
        : Buffer.from(bytes);
      if (!skia().GlobalFonts.register(file, this.family.replace(/^["']|["']$/g, "")))
        throw new DOMException(`The file of the font "${this.family}" is not a font.`, "SyntaxError");
      this.status = "loaded";
      return this;
    } finally {
      if (this.status !== "loaded") this.status = "error";
    }
  }

  #read(source: string): Promise<Uint8Array> {
    const [, , address] = /url\(\s*(["']?)(.*?)\1\s*\)/.exec(source) ?? [];
    if (!address) throw new DOMException(`The font "${this.family}" needs a url(…) or bytes.`, "SyntaxError");
    return readUrl(new URL(address, needScope().url));
  }
}

/**
 * The one piece of layout. Libraries measure a font by where an empty inline block comes to lie after a span
 * of text: on its baseline, or at its bottom. Anything else lies at 0.
 */
export function heightInLine({ style, previousSibling: text }: HTMLElement): number {
  const font = style.display === "inline-block" && text && isElement(text) && text.style.font;
  if (!font) return 0;
  const context = skia().createCanvas(1, 1).getContext("2d");
  context.font = font;
  const { fontBoundingBoxAscent: ascent, fontBoundingBoxDescent: descent } = context.measureText("");
  return Math.round(ascent) + (style.verticalAlign === "bottom" ? Math.round(descent) : 0);
}

/** `document.fonts`. */
export class PageFonts extends Set<FontFace> {
  get ready(): Promise<unknown> {
    return Promise.allSettled([...this].map((face) => face.load())).then(() => undefined);
  }

  load(font: string): Promise<FontFace[]> {
    return Promise.all(this.#named(font).map((face) => face.load()));
  }

  check(font: string): boolean {
    return this.#named(font).every(({ status }) => status === "loaded");
  }

  #named(font: string): FontFace[] {
    return [...this].filter(({ family }) => font.includes(family));
  }
}
