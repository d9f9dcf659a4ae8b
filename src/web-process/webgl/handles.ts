// The objects that pages hold. They are opaque, and only this module can make them.
import type { ObjectRecord } from "./objects.js";

/** The first argument of every constructor that a page may not call. */
export const INTERNAL: unique symbol = Symbol("internal");

export function checkInternal(key: unknown): void {
  if (key !== INTERNAL) throw new TypeError("Illegal constructor");
}

/** Names a class as WebIDL does, whatever a bundler renames it to. */
export function named<Class extends { prototype: object }>(name: string, type: Class): Class {
  Object.defineProperty(type, "name", { value: name });
  Object.defineProperty(type.prototype, Symbol.toStringTag, { value: name, configurable: true });
  return type;
}

let readRecord: (value: object) => ObjectRecord | undefined;

export class WebGLObject {
  readonly #record: ObjectRecord;

  constructor(key: typeof INTERNAL, record: ObjectRecord) {
    checkInternal(key);
    this.#record = record;
  }

  static {
    readRecord = (value) => (#record in value ? value.#record : undefined);
  }
}

/** The record behind a handle, or undefined if `value` is no handle. */
export function recordOf(value: unknown): ObjectRecord | undefined {
  return typeof value === "object" && value !== null ? readRecord(value) : undefined;
}

export const handleClass = (name: string): typeof WebGLObject => named(name, class extends WebGLObject {});

export class WebGLActiveInfo {
  constructor(
    key: typeof INTERNAL,
    readonly name: string,
    readonly size: number,
    readonly type: number,
  ) {
    checkInternal(key);
  }
}

export class WebGLShaderPrecisionFormat {
  constructor(
    key: typeof INTERNAL,
    readonly rangeMin: number,
    readonly rangeMax: number,
    readonly precision: number,
  ) {
    checkInternal(key);
  }
}

export class WebGLContextEvent extends Event {
  readonly statusMessage: string;

  constructor(type: string, init: WebGLContextEventInit = {}) {
    super(type, init);
    this.statusMessage = init.statusMessage ?? "";
  }
}

named("WebGLObject", WebGLObject);
named("WebGLActiveInfo", WebGLActiveInfo);
named("WebGLShaderPrecisionFormat", WebGLShaderPrecisionFormat);
named("WebGLContextEvent", WebGLContextEvent);

export function defineConstants(object: object, constants: object): void {
  // V8 copies a fast object's layout for each read-only property, which takes 100 ms for a context's.
  // Deleting any property but the last makes it a hash table, until it is used as a prototype.
  Object.assign(object, { first: 0, second: 0 });
  Reflect.deleteProperty(object, "first");
  Reflect.deleteProperty(object, "second");
  for (const [name, value] of Object.entries(constants)) {
    Object.defineProperty(object, name, { value, enumerable: true });
  }
}
