import { readFileSync } from "node:fs";
import { finished } from "node:stream/promises";
import type { Request, UiMessage, WebMessage } from "../../control.js";
import type { Crash } from "../../crash.js";
import { ClosedError, ProcessExitedError } from "../../errors.js";
import { Listeners } from "../../listeners.js";
import type { Client } from "../../wayland/server-client.js";
import type { Grant } from "../compositor/mullion-view.js";
import { ChildStreams } from "./child-streams.js";
import { ControlChannel } from "./control-channel.js";
import { FileBroker } from "./file-broker.js";
import type { Launched } from "./launch.js";
import { errorFrom } from "./remote-error.js";
import { confinedPid } from "./sandbox.js";
import { signalNumbered, signalProcess } from "./signals.js";

/** How long its pipes may stay open after it has exited, held by something that it started. */
const DRAIN_MS = 500;
/** How long it may live on without its Wayland connection. One that is exiting has a status worth having. */
const DISCONNECTED_MS = 2000;

export interface Exit {
  /** Undefined if it was closed. */
  readonly crash: Crash | undefined;
  /** What anything that waited for it rejects with. */
  readonly error: Error;
}

/** The operating system's side of a web process: its channels, its requests and its end. */
export class WebChild {
  /** Gets all but answers. */
  readonly onMessage = new Listeners<[WebMessage]>();
  readonly onExit = new Listeners<[Exit]>();
  /** Resolves, after `onExit`, when the process is gone. */
  readonly gone: Promise<Exit>;
  /** Only a sandboxed process has one. */
  readonly broker: FileBroker | undefined;
  exit: Exit | undefined;
  pid: number;
  readonly #launched: Launched;
  readonly #channel: ControlChannel;
  readonly #streams: ChildStreams;
  readonly #requests = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  #lastRequest = 0;
  #reaped = false;
  #closing = false;
  /** Why we killed it, if it was for a fault. */
  #fault: string | undefined;
  #disconnected: NodeJS.Timeout | undefined;

  constructor(
    launched: Launched,
    readonly client: Client,
    readonly grant: Grant,
    readonly sandboxed: boolean,
  ) {
    this.#launched = launched;
    this.pid = launched.pid;
    this.broker = sandboxed
      ? new FileBroker(client.budget, (id, contents) => this.send({ type: "file", id, contents }))
      : undefined;
    this.#streams = new ChildStreams(launched.stdout, launched.stderr);
    this.#channel = new ControlChannel(launched.fromChild, launched.toChild, client.budget, {
      receive: (message) => this.#receive(message),
      malformed: (reason) => this.fail(`sent a malformed control message (${reason})`),
    });
    client.onDisconnect.add(() => {
      if (this.#reaped) return;
      if (client.error) this.fail(`made a protocol error (${client.error})`);
      else this.#disconnected = setTimeout(() => this.fail("closed its Wayland connection"), DISCONNECTED_MS);
    });
    this.gone = this.#awaitEnd();
  }

  /** False from the moment that it is known to be ending. */
  get running(): boolean {
    return !this.#reaped && !this.#closing && this.#fault === undefined;
  }

  get lastErrors(): string {
    return this.#streams.lastErrors;
  }

  /** Whether a signal has suspended it. */
  get stopped(): boolean {
    try {
      return /\) [Tt] /.test(readFileSync(`/proc/${this.pid}/stat`, "latin1"));
    } catch {
      return false;
    }
  }

  /** Wayland events that are queued go first, so that the process can handle the two in order. */
  send(message: UiMessage): void {
    if (this.exit) throw this.exit.error;
    this.client.server.flush();
    this.#channel.send(message);
  }

  /** It has no timeout, but rejects when the process ends. */
  request(request: Request): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastRequest;
      this.send({ type: "request", id, request });
      this.#requests.set(id, { resolve, reject });
    });
  }

  kill(signal: NodeJS.Signals): boolean {
    return !this.#reaped && signalProcess(this.pid, signal);
  }

  /** Ends it as a crash. The reason completes "the process ...". */
  fail(reason: string): void {
    if (!this.running) return;
    this.#fault = reason;
    this.#killGroup();
  }

  /** A page has nothing to save, and one that hangs must end too, so it is simply killed. */
  async close(): Promise<void> {
    if (this.running) {
      this.#closing = true;
      this.#killGroup();
    }
    await this.gone;
  }

  #killGroup(): void {
    signalProcess(-this.#launched.pid, "SIGKILL");
  }

  #receive(message: WebMessage): void {
    if (message.type !== "resolved" && message.type !== "rejected") {
      if (message.type === "ready" && this.sandboxed) this.pid = confinedPid(this.#launched.pid) ?? this.pid;
      if (message.type !== "read-file") this.onMessage.emit(message);
      else if (!this.broker?.ask(message.id, message.path))
        this.fail("asked for files that it may not ask for");
      return;
    }
    const request = this.#requests.get(message.id);
    this.#requests.delete(message.id);
    if (!request) this.fail("sent a malformed control message (it answers no request)");
    else if (message.type === "resolved") request.resolve(message.value);
    else request.reject(errorFrom(message.error));
  }

  async #awaitEnd(): Promise<Exit> {
    const status = await this.#launched.exited;
    this.#reaped = true;
    clearTimeout(this.#disconnected);
    this.#killGroup();
    await this.#drain();
    this.client.disconnect();
    this.grant.close();
    const crash = this.#closing ? undefined : this.#crashOf(status);
    const said = this.lastErrors && ` Its last output was:\n${this.lastErrors}`;
    const error = crash
      ? new ProcessExitedError(`Web process ${this.pid} ended: ${crash.reason}.${said}`)
      : new ClosedError(`Web process ${this.pid} is closed.`);
    const exit = { crash, error };
    this.exit = exit;
    for (const { reject } of this.#requests.values()) reject(error);
    this.#requests.clear();
    this.onExit.emit(exit);
    return exit;
  }

  async #drain(): Promise<void> {
    const { stdout, stderr, fromChild, toChild } = this.#launched;
    this.#streams.hurry();
    await this.#channel.hurry();
    const options = { writable: false, signal: AbortSignal.timeout(DRAIN_MS) };
    await Promise.allSettled([stdout, stderr, fromChild].map((stream) => finished(stream, options)));
    for (const stream of [stdout, stderr, fromChild, toChild]) stream.destroy();
    await this.#channel.hurry();
  }

  #crashOf(status: Pick<Crash, "code" | "signal">): Crash {
    // bwrap reports a signal as a shell does.
    const relayed = this.sandboxed ? signalNumbered((status.code ?? 0) - 128) : undefined;
    const { code, signal } = relayed ? { code: undefined, signal: relayed } : status;
    return {
      reason: this.#fault ?? (signal ? `killed by ${signal}` : `exited with status ${code}`),
      code,
      signal,
    };
  }
}
