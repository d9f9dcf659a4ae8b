// Libraries read bitmap fonts, atlases and some models from XML.
import { needPage } from "../page/current-page.js";
import { HTMLElement } from "./element.js";
import { parseMarkup } from "./markup.js";
import { DocumentFragment } from "./node.js";

/** It keeps the case of its name, and loads and runs nothing. */
class XmlElement extends HTMLElement {
  override get tagName(): string {
    return this.localName;
  }

  protected override attributeChanged(): void {}
}

export class DOMParser {
  parseFromString(text: string, type: string): DocumentFragment {
    if (!/xml$/.test(type))
      throw new DOMException(`DOMParser reads only XML here, not ${type}.`, "NotSupportedError");
    const { document } = needPage();
    const root = new DocumentFragment(document);
    parseMarkup(root, String(text), { xml: true, create: (tag) => new XmlElement(tag, document) });
    return Object.assign(root, { documentElement: root.firstElementChild });
  }
}
