import type { TypedArray } from "../../compute/array-types.js";
import { ClosedError } from "../../errors.js";
import { wrapSharedBuffer } from "../webgl/index.js";
import type { AttachedMemory } from "./attached-memory.js";

/** A context of either version of WebGL. */
type AnyContext = WebGLRenderingContext | WebGL2RenderingContext;

/** What a page receives when the UI process puts a `SharedBuffer` in its props, a call or a message. */
export interface PageBuffer<Elements extends TypedArray = TypedArray> {
  /** The shared memory itself. It becomes empty when the UI process closes the buffer. */
  readonly array: Elements;
  /**
   * A WebGL buffer with the memory's present contents, to draw from. It is the same object each time, but
   * ask for it in every frame: where the driver cannot share the memory, this is what copies it.
   */
  glBuffer(gl: AnyContext): WebGLBuffer;
}

export function createPageBuffer(memory: AttachedMemory): PageBuffer {
  const { array } = memory;
  const wrapped = new WeakMap<AnyContext, { readonly buffer: WebGLBuffer; readonly shared: boolean }>();

  function glBuffer(gl: AnyContext): WebGLBuffer {
    if (gl.isContextLost()) return gl.createBuffer();
    let entry = wrapped.get(gl);
    if (!entry || !gl.isBuffer(entry.buffer)) {
      if (memory.closed) throw new ClosedError("The shared buffer was closed by the UI process.");
      const shared = memory.import((importable, byteLength) => wrapSharedBuffer(gl, importable, byteLength));
      entry = { buffer: shared ?? gl.createBuffer(), shared: shared !== undefined };
      wrapped.set(gl, entry);
    }
    if (!entry.shared && !memory.closed) {
      const previous: WebGLBuffer | null = gl.getParameter(gl.ARRAY_BUFFER_BINDING);
      gl.bindBuffer(gl.ARRAY_BUFFER, entry.buffer);
      gl.bufferData(gl.ARRAY_BUFFER, array, gl.STREAM_DRAW);
      gl.bindBuffer(gl.ARRAY_BUFFER, previous);
    }
    return entry.buffer;
  }

  return { array, glBuffer };
}
