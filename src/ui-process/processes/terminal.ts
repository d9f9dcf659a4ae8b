// Prints what children say. Node writes process.stdout synchronously, so a talkative child and a slow reader
// would together block the UI process; these writes happen off the main thread, and drop what cannot wait.
import { write } from "node:fs";

const MAX_WAITING_BYTES = 2 ** 20;
const RETRY_MS = 20;

class Terminal {
  #waiting: Buffer[] = [];
  #waitingBytes = 0;
  #droppedBytes = 0;
  #writing = false;

  constructor(private readonly fd: number) {}

  print(text: string | Buffer): void {
    const bytes = typeof text === "string" ? Buffer.from(text) : text;
    if (this.#waitingBytes > MAX_WAITING_BYTES) {
      this.#droppedBytes += bytes.length;
      return;
    }
    this.#waiting.push(bytes);
    this.#waitingBytes += bytes.length;
    if (!this.#writing) this.#writeWaiting();
  }

  #writeWaiting(): void {
    if (this.#droppedBytes > 0) {
      this.#waiting.push(Buffer.from(`\n[${this.#droppedBytes} bytes of output were dropped]\n`));
    }
    const bytes = Buffer.concat(this.#waiting);
    [this.#waiting, this.#waitingBytes, this.#droppedBytes] = [[], 0, 0];
    this.#writing = bytes.length > 0;
    if (this.#writing) this.#write(bytes);
  }

  #write(bytes: Buffer): void {
    write(this.fd, bytes, (error, written) => {
      if (error?.code === "EAGAIN") setTimeout(() => this.#write(bytes), RETRY_MS);
      else if (!error && written < bytes.length) this.#write(bytes.subarray(written));
      else this.#writeWaiting();
    });
  }
}

export const stdout: Terminal = new Terminal(1);
export const stderr: Terminal = new Terminal(2);
