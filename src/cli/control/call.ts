// The client's side of the control socket, for `mullion ctl`.
import { existsSync } from "node:fs";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { MullionError, messageOf } from "../../errors.js";
import { ClosedError, InvalidArgumentError } from "../../index.js";

/** A driver outside may start together with the run. */
const START_PATIENCE_MS = 5000;
const DEFAULT_TIMEOUT_MS = 30_000;
/** The run itself ends a request that takes too long, unless it has been stopped. */
const GRACE_MS = 5000;

/** An error that the run has answered with. */
export class RefusalError extends MullionError {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

export async function call(
  path: string | undefined,
  method: string,
  params: { timeout?: number | undefined },
): Promise<unknown> {
  if (!path) {
    throw new InvalidArgumentError(
      "MULLION_CONTROL is not set. Run this under `mullion run --control`, or give --socket PATH.",
    );
  }
  const { timeout = DEFAULT_TIMEOUT_MS } = params;
  const deadline = performance.now() + Math.min(timeout, START_PATIENCE_MS);
  while (!existsSync(path) && performance.now() < deadline) await sleep(20);
  const socket = connect(path).setEncoding("utf8");
  socket.setTimeout(Math.min(2 ** 31 - 1, timeout + GRACE_MS), () =>
    socket.destroy(new Error("it does not answer")),
  );
  socket.end(`${JSON.stringify({ jsonrpc: "2.0", id: 1, method, params })}\n`);
  let reply: { result?: unknown; error?: { message: string; data?: { code: string } } };
  try {
    let text = "";
    for await (const chunk of socket) {
      text += chunk;
      if (chunk.endsWith("\n")) break;
    }
    if (text === "") throw new Error("it ended before it answered");
    reply = JSON.parse(text);
  } catch (cause) {
    throw new ClosedError(
      `Cannot use the run at ${path}: ${messageOf(cause)}. Check that it is still going.`,
      { cause },
    );
  }
  if (reply.error)
    throw new RefusalError(reply.error.message, reply.error.data?.code ?? "ERR_INVALID_ARGUMENT");
  return reply.result;
}
