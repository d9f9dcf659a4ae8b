// An element's style and classes. They keep what is written to them; only `display: none` has an effect.
import type { HTMLElement } from "./element.js";

export const camelCase = (name: string): string =>
  name.startsWith("--") ? name : name.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
export const kebabCase = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export class CSSStyleDeclaration {
  declare display?: string;
  declare font?: string;
  declare verticalAlign?: string;

  get cssText(): string {
    return Object.entries(this)
      .map(([name, value]) => `${kebabCase(name)}: ${value};`)
      .join(" ");
  }

  set cssText(text: string) {
    for (const name of Object.keys(this)) Reflect.deleteProperty(this, name);
    for (const [, name = "", value = ""] of String(text).matchAll(/([\w-]+)\s*:([^;]*)/g))
      this.setProperty(name, value.trim());
  }

  getPropertyValue(name: string): string {
    return String(Reflect.get(this, camelCase(name)) ?? "");
  }

  setProperty(name: string, value: string): void {
    Reflect.set(this, camelCase(name), value);
  }

  removeProperty(name: string): string {
    const old = this.getPropertyValue(name);
    Reflect.deleteProperty(this, camelCase(name));
    return old;
  }
}

export class DOMTokenList {
  readonly #element: HTMLElement;

  constructor(element: HTMLElement) {
    this.#element = element;
  }

  get length(): number {
    return [...this].length;
  }

  contains(name: string): boolean {
    return [...this].includes(name);
  }

  add(...names: string[]): void {
    this.#element.setAttribute("class", [...new Set([...this, ...names])].join(" "));
  }

  remove(...names: string[]): void {
    this.#element.setAttribute("class", [...this].filter((name) => !names.includes(name)).join(" "));
  }

  toggle(name: string, on = !this.contains(name)): boolean {
    if (on) this.add(name);
    else this.remove(name);
    return on;
  }

  [Symbol.iterator](): Iterator<string> {
    return (this.#element.getAttribute("class")?.match(/\S+/g) ?? []).values();
  }
}

/** The element's own style, with the size that it measures. */
export function computedStyle(element: HTMLElement): CSSStyleDeclaration {
  const size = { width: `${element.clientWidth}px`, height: `${element.clientHeight}px` };
  return Object.assign(new CSSStyleDeclaration(), element.style, size);
}
