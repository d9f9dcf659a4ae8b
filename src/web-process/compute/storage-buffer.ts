import type { GlContext } from "../gl/context.js";
import * as GL from "../gl/generated/constants.js";
import { importBuffer } from "../gl/imported-memory.js";
import { createName, deleteName } from "../gl/queries.js";
import type { AttachedMemory } from "./attached-memory.js";

/** The GL buffer through which kernels reach shared memory. */
export interface StorageBuffer {
  readonly name: number;
  /** Makes it hold what the memory holds. */
  upload(): void;
  /** Makes the memory hold what kernels wrote, once they have finished. */
  download(): void;
  close(): void;
}

/** The memory itself where the driver can import it, and otherwise a copy. */
export function createStorageBuffer(context: GlContext, memory: AttachedMemory): StorageBuffer {
  const imported = memory.import((importable, byteLength) => importBuffer(context, importable, byteLength));
  if (imported) return { ...imported, upload() {}, download() {} };

  const { array } = memory;
  const gl = context.use();
  // An import that the driver refused leaves an error behind.
  gl.getError();
  const name = createName(gl.genBuffers);
  gl.bindBuffer(GL.COPY_WRITE_BUFFER, name);
  gl.bufferData(GL.COPY_WRITE_BUFFER, array.byteLength, null, GL.DYNAMIC_READ);
  return {
    name,
    upload() {
      context.use().bindBuffer(GL.COPY_WRITE_BUFFER, name);
      gl.bufferSubData(GL.COPY_WRITE_BUFFER, 0, array.byteLength, array);
    },
    download() {
      context.use().bindBuffer(GL.COPY_WRITE_BUFFER, name);
      gl.getBufferSubData(GL.COPY_WRITE_BUFFER, 0, array);
    },
    close: () => deleteName(context.use().deleteBuffers, name),
  };
}
