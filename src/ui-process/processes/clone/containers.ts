// The values of a structured clone that hold others, and what V8 needs for each thing that is put in them.

/** It is being filled. */
export interface Container {
  readonly value: object;
  /** The tag that ends it. */
  readonly end: string;
  /** Returns what that costs, in bytes. */
  add(item: unknown): number;
  finish(): void;
}

/** An element of an array that has grown, or a property that lies in its object. */
const SLOT_BYTES = 16;
/** An entry of a hash table, which may be three quarters empty. */
const ENTRY_BYTES = 96;
/** A hidden class, and our own note of it. */
const SHAPE_BYTES = 400;
/** V8 keeps an object with more properties than this in a hash table. */
const MOST_SHAPED = 16;
/** It makes room for every index up to one that is this near the last, however few are used. */
const NEAR_INDEX = 1024;
/** Past here it does so only while many are used. */
const SMALL_INDEX = 8192;
const LONGEST_ARRAY = 2 ** 32 - 1;

/** The orders of keys that have been seen. Objects that have the same keys share a hidden class. */
export type Shapes = Map<string, Shapes>;

export const HOLE = Symbol("hole");

export class Properties implements Container {
  #key: string | number | undefined;
  #shapes: Shapes;
  #names = 0;
  #lastIndex = -1;
  #room = 0;

  constructor(
    readonly value: object,
    readonly end: string,
    shapes: Shapes,
  ) {
    this.#shapes = shapes;
  }

  add(item: unknown): number {
    const key = this.#key;
    if (key === undefined) {
      this.#key = keyOf(item);
      return 0;
    }
    this.#key = undefined;
    const target = this.value as Record<string | number, unknown>;
    if (item === HOLE || (key === "length" && Array.isArray(target))) throw malformed("a property");
    // Assigning would run a setter, such as that of __proto__.
    if (typeof key === "number" || !(key in target)) target[key] = item;
    else
      Object.defineProperty(target, key, {
        value: item,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    return typeof key === "number" ? this.#costOfIndex(key) : this.#costOfName(key);
  }

  finish(): void {
    if (this.#key !== undefined) throw malformed("a property");
  }

  /** Whether the next item is a key, which is not kept if another object has it too. */
  get wantsKey(): boolean {
    return this.#key === undefined;
  }

  #costOfName(name: string): number {
    const text = 2 * name.length;
    if (++this.#names > MOST_SHAPED) return ENTRY_BYTES + 2 * SLOT_BYTES + text;
    const known = this.#shapes.get(name);
    const next: Shapes = known ?? new Map();
    if (!known) this.#shapes.set(name, next);
    this.#shapes = next;
    return known ? SLOT_BYTES : SHAPE_BYTES + text;
  }

  #costOfIndex(index: number): number {
    const gap = Math.abs(index - this.#lastIndex);
    const room = this.#room;
    this.#lastIndex = index;
    if (index >= SMALL_INDEX || index >= room + NEAR_INDEX)
      return Math.min(gap * SLOT_BYTES, 2 * ENTRY_BYTES);
    if (index >= room) this.#room = 1.5 * index + 17;
    return 8 * (this.#room - room);
  }
}

/** Its elements come in order, and then any other properties. */
export class DenseArray extends Properties {
  declare readonly value: unknown[];
  #left: number;

  constructor(
    private readonly length: number,
    shapes: Shapes,
  ) {
    // One that grows has room for at least 17.
    super(length <= MOST_SHAPED ? new Array(length) : [], "$", shapes);
    this.#left = length;
  }

  override get wantsKey(): boolean {
    return this.#left === 0 && super.wantsKey;
  }

  override add(item: unknown): number {
    if (this.#left === 0) return super.add(item);
    const index = this.length - this.#left--;
    if (item !== HOLE) this.value[index] = item;
    return SLOT_BYTES;
  }

  override finish(): void {
    if (this.#left > 0) throw malformed("an array");
    super.finish();
    lengthen(this.value, this.length);
  }
}

export class SparseArray extends Properties {
  declare readonly value: unknown[];

  constructor(
    private readonly length: number,
    shapes: Shapes,
  ) {
    super([], "@", shapes);
  }

  override finish(): void {
    super.finish();
    lengthen(this.value, this.length);
  }
}

/** V8 makes room for up to 32 million holes at once, unless the array has been longer still. */
function lengthen(array: unknown[], length: number): void {
  if (length <= array.length) return;
  if (length > 2 * array.length + MOST_SHAPED) array.length = LONGEST_ARRAY;
  array.length = length;
}

export class MapEntries implements Container {
  readonly value = new Map<unknown, unknown>();
  readonly end = ":";
  #key: unknown = HOLE;

  add(item: unknown): number {
    const key = this.#key;
    if (item === HOLE) throw malformed("a Map");
    if (key !== HOLE) this.value.set(key, item);
    this.#key = key === HOLE ? item : HOLE;
    return ENTRY_BYTES / 2;
  }

  finish(): void {
    if (this.#key !== HOLE) throw malformed("a Map");
  }
}

export class SetEntries implements Container {
  readonly value = new Set<unknown>();
  readonly end = ",";

  add(item: unknown): number {
    if (item === HOLE) throw malformed("a Set");
    this.value.add(item);
    return ENTRY_BYTES / 2;
  }

  finish(): void {}
}

/** Each of its items follows a tag of its own, which says what `field` is. */
export class ErrorFields implements Container {
  readonly value: Error;
  readonly end = ".";
  field: "message" | "stack" | "cause" | undefined;

  constructor(type: new () => Error) {
    this.value = new type();
    this.#define("stack", undefined);
  }

  add(item: unknown): number {
    const { field } = this;
    if (!field || item === HOLE || (field !== "cause" && typeof item !== "string"))
      throw malformed("an Error");
    this.#define(field, item);
    this.field = undefined;
    return SLOT_BYTES;
  }

  finish(): void {}

  #define(field: string, value: unknown): void {
    Object.defineProperty(this.value, field, { value, writable: true, configurable: true });
  }
}

function keyOf(item: unknown): string | number {
  if (typeof item === "number") return item === item >>> 0 ? item : String(item);
  if (typeof item !== "string") throw malformed("a key");
  const first = item.charCodeAt(0);
  const isIndex = first >= 48 && first <= 57 && String(Number(item) >>> 0) === item;
  return isIndex ? Number(item) : item;
}

export function malformed(what: string): Error {
  return new Error(`${what} is malformed`);
}
