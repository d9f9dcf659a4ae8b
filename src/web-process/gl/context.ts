import { DriverError, messageOf } from "../../errors.js";
import { type Gl, glAddon, type NativeContext, type NativeLinker } from "./addon.js";
import type { Device } from "./device.js";
import { queuedGl } from "./queue.js";

/** EGL has a current context for each thread, and each thread has its own copy of this module. */
let current: GlContext | undefined;
let switches = 0;

/** A GLES context with no surface. */
export class GlContext {
  readonly device: Device;
  /** Higher for the context that became current later. */
  lastUse = 0;
  readonly #gl = queuedGl();
  readonly #native: NativeContext;
  #closed = false;

  /** It shares no objects with any other context, unless with `shareWith`. */
  constructor(device: Device, shareWith?: GlContext) {
    this.device = device;
    try {
      this.#native = new (glAddon().Context)(device.display, shareWith ? shareWith.#native : undefined);
    } catch (cause) {
      throw new DriverError(`The graphics driver cannot make a context: ${messageOf(cause)}.`, { cause });
    }
  }

  /** Whether the driver keeps shaders and vertex fetches inside their buffers. */
  get robust(): boolean {
    return this.#native.robust;
  }

  /** Whether a reset of the GPU has lost the context and every object in it. It makes the context current. */
  wasReset(): boolean {
    this.use();
    return this.#native.wasReset();
  }

  get closed(): boolean {
    return this.#closed;
  }

  /**
   * Makes the context current, which costs one comparison if it already is, and returns the commands.
   * Call it again after anything that may have used another context.
   */
  use(): Gl {
    if (current !== this) {
      this.#gl.runQueue();
      this.#native.makeCurrent();
      current = this;
      this.lastUse = ++switches;
    }
    return this.#gl;
  }

  /** Close it before the context. */
  createLinker(): NativeLinker {
    return new (glAddon().Linker)(this.#native);
  }

  /** Frees the context and every GL object in it. */
  close(): void {
    this.#gl.runQueue();
    if (current === this) current = undefined;
    this.#closed = true;
    this.#native.close();
  }
}
