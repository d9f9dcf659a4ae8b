import { pathToFileURL } from "node:url";
import { decodeText } from "../../text-file.js";
import { runClassicScript } from "../scenes/classic-script.js";
import { HTMLElement } from "./element.js";
import { throwLater } from "./event-target.js";
import { loadFailure } from "./image-element.js";

const CLASSIC_TYPE = /^((text|application)\/(java|ecma)script)?$/i;

export class HTMLScriptElement extends HTMLElement {
  /** A script runs once. */
  started = false;
  /** Where an inline script lies in its page's file, counted from 0. */
  firstLine = 0;
  declare src: string;
  declare type: string;

  get text(): string {
    return this.textContent;
  }

  set text(text: string) {
    this.textContent = text;
  }

  get isClassic(): boolean {
    return CLASSIC_TYPE.test(this.type.trim()) && !this.hasAttribute("nomodule");
  }

  get isModule(): boolean {
    return this.type.trim() === "module";
  }

  /** Fetches the script. The function that this gives runs it. */
  async prepare(): Promise<() => unknown> {
    const { modules, url } = this.ownerDocument.page;
    const padded = "\n".repeat(this.firstLine) + this.text;
    const address = this.src && new URL(this.src, url).href;
    if (this.isModule) return modules.link(address ? modules.fetch(address) : modules.inline(padded, url));
    if (!address) return () => this.#runClassic(padded, url);
    const { bytes, name } = await modules.read(address);
    return () => this.#runClassic(decodeText(bytes), name.startsWith("/") ? pathToFileURL(name).href : name);
  }

  protected override connectionChanged(connected: boolean): void {
    if (!connected || this.started || !(this.isClassic || this.isModule) || !(this.src || this.text)) return;
    this.started = true;
    const { page } = this.ownerDocument;
    const run = async (script: () => unknown): Promise<void> => {
      if (page.closed) return;
      (async () => script())().catch(throwLater);
      if (this.src) this.dispatchEvent(new Event("load"));
    };
    if (this.isClassic && !this.src) void run(() => this.#runClassic(this.text, page.url));
    else page.work.track(this.prepare()).then(run, (error) => this.dispatchEvent(loadFailure(error)));
  }

  protected override attributeChanged(name: string, value: string): void {
    super.attributeChanged(name, value);
    if (name === "src") this.connectionChanged(this.isConnected);
  }

  #runClassic(code: string, url: string): void {
    const document = this.ownerDocument;
    const outer = document.currentScript;
    document.currentScript = this;
    try {
      runClassicScript(code, url, document.page.modules);
    } finally {
      document.currentScript = outer;
    }
  }
}

HTMLElement.reflect(HTMLScriptElement.prototype, { src: "src", type: "type" });
