import { invalidEnum } from "./refusal.js";

/**
 * What a context can do: "webgl" always, "webgl1" or "webgl2", "compute", "stages" for geometry and
 * tessellation, and the names of the extensions that the page has enabled.
 */
export type Features = ReadonlySet<string>;

/** Whether any of the features in a list, separated by spaces, is present. */
export function hasAny(features: Features, needs: string): boolean {
  return features.has(needs) || needs.split(" ").some((need) => features.has(need));
}

/** The values that an argument may have. The driver accepts more than WebGL allows. */
export class EnumSet {
  readonly #what: string;
  readonly #needs = new Map<number, string>();

  /** Each key lists the features, any of which allows its values. */
  constructor(what: string, groups: Readonly<Record<string, readonly number[]>>) {
    this.#what = what;
    for (const [needs, values] of Object.entries(groups)) {
      for (const value of values) this.#needs.set(value, needs);
    }
  }

  has({ features }: { features: Features }, value: number): boolean {
    const needs = this.#needs.get(value);
    return needs === "webgl" || (needs !== undefined && hasAny(features, needs));
  }

  check(context: { features: Features }, value: number): void {
    if (!this.has(context, value)) throw invalidEnum(this.#what, value);
  }
}

/** `count` consecutive values. */
export const run = (first: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index);
