import { messageOf, SceneError } from "../../errors.js";
import { isObject } from "../../shape.js";

/** From a specifier, or a prefix that ends in "/", to a URL. The longest comes first. */
type Rules = readonly (readonly [string, string])[];

export const isUrlLike = (specifier: string): boolean => /^(\.{0,2}\/|(file|https?|blob):)/.test(specifier);

const covers = (key: string, text: string): boolean =>
  key === text || (key.endsWith("/") && text.startsWith(key));

/** A page's `<script type="importmap">`s. */
export class ImportMap {
  /** By the URL of the modules that they apply to, longest first. The last is empty, and applies to all. */
  #scopes: (readonly [string, Rules])[] = [];

  add(json: string, base: string): void {
    const rulesOf = (table: unknown): Rules =>
      Object.entries(isObject(table) ? table : {})
        .map(
          ([key, to]) =>
            [isUrlLike(key) ? new URL(key, base).href : key, new URL(String(to), base).href] as const,
        )
        .sort(([a], [b]) => b.length - a.length);
    try {
      const { imports, scopes = {} } = JSON.parse(json);
      for (const [scope, table] of Object.entries(scopes))
        this.#scopes.push([new URL(scope, base).href, rulesOf(table)]);
      this.#scopes.push(["", rulesOf(imports)]);
    } catch (error) {
      throw new SceneError(`The import map of ${base} is not valid: ${messageOf(error)}`);
    }
    this.#scopes.sort(([a], [b]) => b.length - a.length);
  }

  resolve(specifier: string, parentUrl: string): string | undefined {
    for (const [scope, rules] of this.#scopes) {
      if (scope !== "" && !covers(scope, parentUrl)) continue;
      const text = isUrlLike(specifier) ? new URL(specifier, parentUrl).href : specifier;
      const rule = rules.find(([key]) => covers(key, text));
      if (rule) return rule[1] + text.slice(rule[0].length);
    }
    return undefined;
  }
}
