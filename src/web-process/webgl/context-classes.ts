// WebGLRenderingContext and its kin. Each has some 800 members, so it is put together on first use.
import type { ContextKind } from "./canvas-context.js";
import * as GL from "./constants.js";
import * as generated from "./generated/methods.js";
import { defineConstants, named } from "./handles.js";
import { lifecycleOf, RenderingContext } from "./lifecycle.js";

const ATTRIBUTES = {
  get canvas() {
    return lifecycleOf(this).canvas;
  },
  get drawingBufferWidth() {
    return lifecycleOf(this).drawingBufferSize.width;
  },
  get drawingBufferHeight() {
    return lifecycleOf(this).drawingBufferSize.height;
  },
  get drawingBufferFormat() {
    return lifecycleOf(this).attributes.alpha ? GL.RGBA8 : GL.RGB8;
  },
  // Assigning a colour space that is not supported leaves the old one, as in a browser.
  get drawingBufferColorSpace() {
    return "srgb";
  },
  set drawingBufferColorSpace(_) {},
  get unpackColorSpace() {
    return "srgb";
  },
  set unpackColorSpace(_) {},
};

interface Recipe {
  readonly name: string;
  readonly parent?: ContextKind;
  readonly constants: readonly object[];
  readonly members: readonly object[];
}

export const CONTEXT_RECIPES: Readonly<Record<ContextKind, Recipe>> = {
  webgl: {
    name: "WebGLRenderingContext",
    constants: [generated.COMMON_CONSTANTS],
    members: [ATTRIBUTES, generated.COMMON_METHODS, generated.WEBGL1_OVERLOADS_METHODS],
  },
  webgl2: {
    name: "WebGL2RenderingContext",
    constants: [generated.COMMON_CONSTANTS, generated.WEBGL2_CONSTANTS],
    members: [
      ATTRIBUTES,
      generated.COMMON_METHODS,
      generated.WEBGL2_METHODS,
      generated.WEBGL2_OVERLOADS_METHODS,
    ],
  },
  "webgl2-compute": {
    name: "WebGL2ComputeRenderingContext",
    parent: "webgl2",
    constants: [generated.COMPUTE_CONSTANTS],
    members: [generated.COMPUTE_METHODS],
  },
};

const classes = new Map<ContextKind, typeof RenderingContext>();

export function contextClass(kind: ContextKind): typeof RenderingContext {
  const existing = classes.get(kind);
  if (existing) return existing;
  const { name, parent, constants, members } = CONTEXT_RECIPES[kind];
  const Class = class extends (parent ? contextClass(parent) : RenderingContext) {};
  // This comes first: once a property of a class has been read, V8 will not let it become a hash table.
  for (const table of constants) defineConstants(Class, table);
  named(name, Class);
  // The base class lends only its private field, and WebIDL shows none.
  if (!parent) Object.setPrototypeOf(Class.prototype, Object.prototype);
  for (const table of constants) defineConstants(Class.prototype, table);
  for (const table of members)
    Object.defineProperties(Class.prototype, Object.getOwnPropertyDescriptors(table));
  classes.set(kind, Class);
  return Class;
}
