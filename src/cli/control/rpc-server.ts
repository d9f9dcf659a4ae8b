// JSON-RPC 2.0 over a Unix socket, a message to a line. Each connection has one request in hand at a time, and is
// not read meanwhile, so nothing queues here. All connections share one budget, of time and of unread answers.
import { once } from "node:events";
import { createServer, type Server, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Budget } from "../../budget.js";
import { messageOf } from "../../errors.js";
import { FileError, InvalidArgumentError, MullionError } from "../../index.js";

export type RpcParams = Readonly<Record<string, unknown>>;
export type RpcMethod = (params: RpcParams, signal: AbortSignal) => Promise<unknown>;

type RequestId = string | number | null;

const LONGEST_REQUEST = 2 ** 20;
const LONGEST_SOCKET_PATH = 107;
const MOST_CONNECTIONS = 64;
/** A click that ends the program should still be answered. */
const FAREWELL_MS = 500;
const UNREAD = "The answers that drivers have not read would take more than 128 MiB.";
const NEWLINE = 10;
const RpcCode = {
  parse: -32700,
  request: -32600,
  method: -32601,
  params: -32602,
  internal: -32603,
  failed: -32000,
};

export class RpcServer {
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();
  readonly #inHand = new Map<Promise<unknown>, string>();
  readonly #closed = new AbortController();
  readonly #budget = new Budget();
  #lastTurn: Promise<unknown> = Promise.resolve();

  /** The socket exists when this returns, unless `listening` is going to reject. */
  constructor(
    readonly path: string,
    private readonly methods: ReadonlyMap<string, RpcMethod>,
  ) {
    if (Buffer.byteLength(path) > LONGEST_SOCKET_PATH)
      throw new InvalidArgumentError(
        `A socket's path may have ${LONGEST_SOCKET_PATH} bytes, and ${path} is longer.`,
      );
    this.#server = createServer({ allowHalfOpen: true }, (socket) => void this.#serve(socket));
    this.#server.on("error", () => {});
    // A chmod would come too late for whoever was waiting to connect.
    const mask = process.umask(0o177);
    try {
      this.#server.listen(path);
    } finally {
      process.umask(mask);
    }
  }

  /** The requests that have no answer yet. */
  get pending(): string[] {
    return [...this.#inHand.values()];
  }

  async listening(): Promise<void> {
    if (this.#server.listening) return;
    const [cause] = await once(this.#server, "error");
    throw new FileError(`Cannot listen at ${this.path}: ${messageOf(cause)}`, { cause });
  }

  /** Also removes the socket. */
  async close(): Promise<void> {
    this.#server.close();
    const answered = (): Promise<unknown> =>
      Promise.race([Promise.all(this.#inHand.keys()), sleep(FAREWELL_MS, 0, { ref: false })]);
    await answered();
    this.#closed.abort();
    await answered();
    for (const socket of this.#sockets) socket.destroy();
  }

  async #serve(socket: Socket): Promise<void> {
    socket.on("error", () => {});
    if (this.#sockets.size >= MOST_CONNECTIONS) {
      socket.write(
        failure(null, RpcCode.failed, `The socket takes ${MOST_CONNECTIONS} connections at a time.`),
      );
      return socket.destroySoon();
    }
    const gone = new AbortController();
    const abort = (): void => gone.abort();
    this.#sockets.add(socket);
    socket.on("close", abort);
    const closing = this.#closed.signal;
    try {
      for await (const line of linesOf(socket)) {
        if (closing.aborted) break;
        const { text, answer } = await this.#inTurn(() =>
          this.#take(line, AbortSignal.any([gone.signal, closing])),
        );
        const written = answer.then((reply) => (reply ? this.#send(socket, reply) : undefined));
        this.#inHand.set(written, text);
        await written.finally(() => this.#inHand.delete(written));
      }
    } catch {
      // The other side has hung up.
    }
    this.#sockets.delete(socket);
    socket.destroy();
  }

  /** One request starts in a turn of the loop, however many have come, so that frames get their share. */
  #inTurn<Result>(start: () => Result): Promise<Result> {
    let began = 0;
    const started = this.#lastTurn.then(() => {
      began = performance.now();
      return start();
    });
    const rest = async (): Promise<void> => {
      await new Promise(setImmediate);
      const pause = this.#budget.spend(performance.now() - began);
      if (pause > 0) await sleep(pause);
    };
    this.#lastTurn = started.then(rest, rest);
    return started;
  }

  async #send(socket: Socket, reply: string): Promise<void> {
    const bytes = Buffer.from(reply);
    const fits = this.#budget.canSpare("bufferedBytes", bytes.length);
    const sent = fits ? bytes : Buffer.from(failure(null, RpcCode.failed, UNREAD));
    this.#budget.take("bufferedBytes", sent.length);
    await new Promise((resolve) => socket.write(sent, resolve));
    this.#budget.giveBack("bufferedBytes", sent.length);
  }

  #take(
    line: Buffer | undefined,
    signal: AbortSignal,
  ): { text: string; answer: Promise<string | undefined> } {
    const refuse = (
      id: RequestId,
      code: number,
      text: string,
    ): { text: string; answer: Promise<string> } => ({
      text,
      answer: Promise.resolve(failure(id, code, text)),
    });
    if (!line) return refuse(null, RpcCode.request, `A request may have at most ${LONGEST_REQUEST} bytes.`);
    let request: unknown;
    try {
      request = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(line));
    } catch (error) {
      return refuse(null, RpcCode.parse, `A request must be one line of JSON in UTF-8: ${messageOf(error)}`);
    }
    if (!isRecord(request))
      return refuse(null, RpcCode.request, "A request must be an object. There are no batches.");
    const { jsonrpc, id = null, method, params = {} } = request;
    if (id !== null && typeof id !== "string" && typeof id !== "number")
      return refuse(null, RpcCode.request, '"id" must be a string or a number.');
    if (jsonrpc !== "2.0" || typeof method !== "string")
      return refuse(id, RpcCode.request, 'A request needs "jsonrpc": "2.0" and a "method".');
    const answer = this.#call(id, method, params, signal);
    const isNotification = !("id" in request);
    return {
      text: line.subarray(0, 200).toString(),
      answer: isNotification ? answer.then(() => undefined) : answer,
    };
  }

  async #call(id: RequestId, name: string, params: unknown, signal: AbortSignal): Promise<string> {
    const method = this.methods.get(name);
    if (!method)
      return failure(
        id,
        RpcCode.method,
        `There is no such method. Use ${[...this.methods.keys()].join(", ")}.`,
      );
    if (!isRecord(params)) return failure(id, RpcCode.params, '"params" must be an object.');
    try {
      return `${JSON.stringify({ jsonrpc: "2.0", id, result: (await method(params, signal)) ?? null })}\n`;
    } catch (error) {
      if (!(error instanceof MullionError)) return failure(id, RpcCode.internal, messageOf(error));
      const code = error instanceof InvalidArgumentError ? RpcCode.params : RpcCode.failed;
      const ending = this.#closed.signal.aborted ? "The run has ended. " : "";
      return failure(id, code, ending + error.message, { code: error.code });
    }
  }
}

/** Undefined stands for a line that is too long, as soon as it is. The rest of that line is dropped. */
async function* linesOf(socket: Socket): AsyncGenerator<Buffer | undefined> {
  // One buffer, since a line that came a byte at a time would otherwise be a million of them.
  const line = Buffer.allocUnsafeSlow(LONGEST_REQUEST);
  let length = 0;
  for await (const chunk of socket.iterator({ destroyOnReturn: false })) {
    for (let start = 0; start < chunk.length; ) {
      const found: number = chunk.indexOf(NEWLINE, start);
      const end: number = found < 0 ? chunk.length : found;
      const fitted = length <= LONGEST_REQUEST;
      if (fitted) chunk.copy(line, length, start, end);
      length += end - start;
      start = end + 1;
      if (fitted && length > LONGEST_REQUEST) yield undefined;
      if (found < 0) break;
      if (length > 0 && length <= LONGEST_REQUEST) yield line.subarray(0, length);
      length = 0;
    }
  }
  if (length > 0 && length <= LONGEST_REQUEST) yield line.subarray(0, length);
}

function failure(id: RequestId, code: number, message: string, data?: object): string {
  return `${JSON.stringify({ jsonrpc: "2.0", id, error: { code, message, data } })}\n`;
}

function isRecord(value: unknown): value is RpcParams {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
