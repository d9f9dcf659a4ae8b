// Runs an HTML file: its elements go into the document, and its first canvas is the page's own.
import { fileURLToPath } from "node:url";
import { SceneError } from "../../errors.js";
import { decodeText } from "../../text-file.js";
import type { HTMLElement } from "../dom/element.js";
import { parseMarkup } from "../dom/markup.js";
import { descendantsOf } from "../dom/node.js";
import { HTMLScriptElement } from "../dom/script-element.js";
import type { WebPage } from "../page/page.js";

/** Resolves, to what has begun to run, when every script has been started. */
export async function startHtmlPage(page: WebPage): Promise<{ running: Promise<unknown> }> {
  const { document, modules } = page;
  const scripts = fillDocument(page, decodeText((await modules.read(page.url)).bytes));
  for (const { type, text } of scripts) if (type === "importmap") modules.importMap.add(text, page.url);
  const isDeferred = (script: HTMLScriptElement): boolean =>
    script.isModule || (script.hasAttribute("defer") && script.src !== "");
  const runnable = scripts.filter((script) => script.isClassic || script.isModule);
  if (runnable.length === 0)
    throw new SceneError(
      `${fileURLToPath(page.url)} has no script. Only a canvas that a script draws on is shown.`,
    );
  const running: unknown[] = [];
  for (const deferred of [false, true]) {
    if (deferred) document.setReadyState("interactive");
    for (const script of runnable.filter((each) => isDeferred(each) === deferred)) {
      const run = await script.prepare().catch((error: Error) => {
        // Counters and advertisements are loaded so, and a page does without them.
        if (!script.hasAttribute("async") || script.isModule) throw error;
        console.error(error.message);
      });
      if (page.closed) break;
      const result = Promise.resolve(run?.());
      // It is awaited below, once the others have been started.
      result.catch(() => {});
      running.push(result);
    }
  }
  return { running: Promise.all(running) };
}

function fillDocument({ document, canvas }: WebPage, markup: string): HTMLScriptElement[] {
  const existing = new Map<string, HTMLElement>([
    ["html", document.documentElement],
    ["head", document.head],
    ["body", document.body],
    ["canvas", canvas],
  ]);
  const scripts: HTMLScriptElement[] = [];
  parseMarkup(document.body, markup, {
    create(tag) {
      const element = existing.get(tag) ?? document.createParsed(tag);
      if (tag === "canvas") existing.delete(tag);
      return element;
    },
    finish(element, contentStart) {
      if (element.localName === "title") document.title = element.textContent;
      if (!(element instanceof HTMLScriptElement)) return;
      element.firstLine = markup.slice(0, contentStart).split("\n").length - 1;
      scripts.push(element);
    },
  });
  // What stands in <html> but in neither of its parts belongs to the body.
  const { documentElement, head, body } = document;
  body.append(...documentElement.childNodes.filter((node) => node !== head && node !== body));
  for (const { id } of descendantsOf(document)) if (id && !(id in globalThis)) nameGlobally(id);
  return scripts;
}

/** A browser makes each id a global, unless a script takes the name. */
function nameGlobally(id: string): void {
  Object.defineProperty(globalThis, id, {
    configurable: true,
    get: () => globalThis.document?.getElementById(id) ?? undefined,
    set: (value) => Object.defineProperty(globalThis, id, { value, writable: true, configurable: true }),
  });
}
