// How a shared buffer travels in props, arguments and messages. Its only enumerable property is its id
// under this key, so structured cloning leaves a plain reference, which the web process replaces.
import { EventEmitter } from "node:events";
import { cannotSend } from "../control-framing.js";

export const REFERENCE_KEY = "mullion:sharedBuffer";

export interface BufferReference {
  readonly [REFERENCE_KEY]: number;
}

export interface FoundReference {
  readonly reference: BufferReference;
  /** Puts something else in its place. */
  replace(value: unknown): void;
}

/** The library's own objects, under the names that a bundler may give their classes. */
const HANDLE_CLASS = /^_?(UIProcess|WebProcess|Window|View|Page|Tabs)\d*$/;

function isReference(value: object): value is BufferReference {
  return REFERENCE_KEY in value;
}

/** Finds the references among `values`, at any depth of objects, arrays, maps and sets. It refuses a view and its kin. */
export function findReferences(values: unknown[]): FoundReference[] {
  const found: FoundReference[] = [];
  // A set visits what is added to it on the way, and each thing once, so cycles and depth are harmless.
  const containers = new Set<object>([values]);
  const visit = (value: unknown, replace: (value: unknown) => void): void => {
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return;
    const [, handle] = (value instanceof EventEmitter && HANDLE_CLASS.exec(value.constructor.name)) || [];
    if (handle) throw cannotSend(`A ${handle} stays in the UI process.`);
    if (isReference(value)) found.push({ reference: value, replace });
    else containers.add(value);
  };
  for (const container of containers) {
    if (container instanceof Map) {
      for (const [key, value] of container) visit(value, (other) => container.set(key, other));
    } else if (container instanceof Set) {
      for (const value of container) visit(value, (other) => container.delete(value) && container.add(other));
    } else if (Array.isArray(container)) {
      container.forEach((value, index) => {
        if (typeof value === "object") visit(value, (other) => Reflect.set(container, index, other));
      });
    } else {
      for (const [key, value] of Object.entries(container)) {
        visit(value, (other) => Reflect.set(container, key, other));
      }
    }
  }
  return found;
}
