// Elements that libraries make to ask what a browser can do. Nobody is left waiting for them.
import { setImmediate } from "node:timers";
import { HTMLElement } from "./element.js";
import { loadFailure } from "./image-element.js";

/** It is used to make a URL absolute. */
export class HTMLAnchorElement extends HTMLElement {
  get href(): string {
    const href = this.getAttribute("href");
    const base = this.ownerDocument.URL;
    return href !== null && URL.canParse(href, base) ? new URL(href, base).href : (href ?? "");
  }

  set href(value: string) {
    this.setAttribute("href", value);
  }
}

export class HTMLMediaElement extends HTMLElement {
  readonly readyState: number = 0;
  readonly paused: boolean = true;

  canPlayType(): string {
    return "";
  }

  async play(): Promise<void> {
    throw this.#refusal();
  }

  pause(): void {}

  load(): void {
    setImmediate(() => this.dispatchEvent(loadFailure(this.#refusal())));
  }

  protected override attributeChanged(name: string, value: string): void {
    super.attributeChanged(name, value);
    if (name === "src" && value) this.load();
  }

  #refusal(): DOMException {
    return new DOMException(`A page cannot play <${this.localName}>.`, "NotSupportedError");
  }
}

HTMLElement.reflect(HTMLMediaElement.prototype, { src: "src" });

export class HTMLVideoElement extends HTMLMediaElement {}
export class HTMLAudioElement extends HTMLMediaElement {}
