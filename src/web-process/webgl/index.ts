// WebGL, as the rest of the web process sees it.
import { InvalidStateError } from "../../errors.js";
import { type ImportableMemory, importBuffer } from "../gl/imported-memory.js";
import type { RenderTarget } from "../gl/render-target.js";
import type { CanvasContext, CanvasContextOptions, ContextKind } from "./canvas-context.js";
import { CONTEXT_RECIPES, contextClass } from "./context-classes.js";
import { WebGLActiveInfo, WebGLContextEvent, WebGLObject, WebGLShaderPrecisionFormat } from "./handles.js";
import { Lifecycle, lifecycleOf } from "./lifecycle.js";
import { BufferRecord, RECORD_CLASSES } from "./objects.js";

export function isContextKind(name: string): name is ContextKind {
  return Object.hasOwn(CONTEXT_RECIPES, name);
}

/** What `canvas.getContext(kind, attributes)` does the first time. */
export function createCanvasContext<Target extends RenderTarget>(
  kind: ContextKind,
  options: CanvasContextOptions<Target>,
): CanvasContext<Target> {
  // The class gets its members at run time, from tables generated from the very type that it is cast to.
  return new Lifecycle(kind, contextClass(kind), options) as unknown as CanvasContext<Target>;
}

/** Defines WebGL2RenderingContext, WebGLBuffer and the other classes that a browser has as globals. */
export function installWebGLGlobals(scope: object = globalThis): void {
  const define = (name: string, value: unknown): void => {
    Object.defineProperty(scope, name, { value, writable: true, configurable: true });
  };
  const plain = [WebGLObject, WebGLActiveInfo, WebGLShaderPrecisionFormat, WebGLContextEvent];
  for (const Class of [...plain, ...RECORD_CLASSES.map(({ Handle }) => Handle)]) define(Class.name, Class);
  for (const kind of Object.keys(CONTEXT_RECIPES).filter(isContextKind)) {
    const { name } = CONTEXT_RECIPES[kind];
    const set = (value: unknown): void => define(name, value);
    Object.defineProperty(scope, name, { get: () => contextClass(kind), set, configurable: true });
  }
}

/**
 * A buffer of `gl` whose storage is `byteLength` bytes of shared memory, after the import header. Its size
 * is fixed. Throws a DriverError if the device cannot import memory.
 */
export function wrapSharedBuffer(gl: object, memory: ImportableMemory, byteLength: number): WebGLBuffer {
  const state = lifecycleOf(gl).enter();
  if (!state) throw new InvalidStateError("A shared buffer cannot be used in a WebGL context that is lost.");
  const imported = importBuffer(state.context, memory, byteLength);
  const buffer = Object.assign(new BufferRecord(state, imported.name), {
    imported,
    size: byteLength,
    used: true,
  });
  state.importedBuffers.add(buffer);
  return buffer.handle;
}
