import { type Mapping, system } from "./system.js";

/** Zero-filled, writable memory that can be sent to another process and can never shrink. */
export class SharedMemory {
  readonly fd: number;
  readonly mapping: Mapping;
  #closed = false;

  /** The name shows in /proc/PID/maps. */
  constructor(name: string, size: number) {
    this.fd = system().tieToThread(system().createSealedMemory(name, size));
    try {
      this.mapping = new (system().Mapping)(this.fd, size, true);
    } catch (error) {
      system().close(this.fd);
      throw error;
    }
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.mapping.close();
    system().close(this.fd);
  }
}
