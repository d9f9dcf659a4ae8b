import {
  ARRAY_TYPES,
  type ArrayType,
  type ArrayTypeName,
  type TypedArray,
} from "../../compute/array-types.js";
import { BUFFER_DATA_OFFSET } from "../../compute/messages.js";
import { DriverError } from "../../errors.js";
import { type Mapping, system } from "../../system/system.js";
import type { ImportableMemory } from "../gl/imported-memory.js";

export interface ReceivedMemory {
  readonly fd: number;
  readonly size: number;
}

/** The memory of a shared buffer, in a web process. */
export class AttachedMemory {
  readonly array: TypedArray;
  readonly #memory: ReceivedMemory;
  readonly #mapping: Mapping;
  readonly #importable: boolean;
  #closed = false;

  /** Takes the descriptor over. */
  constructor(memory: ReceivedMemory, typeName: ArrayTypeName, importable: boolean) {
    this.#memory = memory;
    this.#importable = importable;
    try {
      this.#mapping = new (system().Mapping)(memory.fd, memory.size, true);
    } catch (error) {
      system().close(memory.fd);
      throw error;
    }
    const type: ArrayType = ARRAY_TYPES[typeName];
    this.array = new type(this.#mapping.bytes(BUFFER_DATA_OFFSET));
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** Has `importer` make the memory the storage of a GL buffer. Undefined if it must be copied instead. */
  import<Imported>(
    importer: (memory: ImportableMemory, byteLength: number) => Imported,
  ): Imported | undefined {
    if (!this.#importable) return undefined;
    // The importer writes the first page, which `array` and its mapping keep out of reach.
    const { fd, size } = this.#memory;
    const mapping = new (system().Mapping)(fd, size, true);
    try {
      return importer({ fd, mapping }, size - BUFFER_DATA_OFFSET);
    } catch (error) {
      if (error instanceof DriverError) return undefined;
      throw error;
    } finally {
      mapping.close();
    }
  }

  close(): void {
    this.#closed = true;
    this.#mapping.close();
    system().close(this.#memory.fd);
  }
}
