// What one program's connections say, and what they do wrong.
import { DESCRIPTOR_REMEDY, lacksDescriptors } from "../../errors.js";
import { WlDisplayError } from "../../wayland/generated/enums.js";
import { describeMessage, type LoggedMessage, MessageLog } from "../../wayland/message-log.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Client } from "../../wayland/server-client.js";
import { type Breach, StrictClient } from "./strict-client.js";
import { STRICT_RULES, type StrictRule } from "./strict-rules.js";

/** Something that a program did against the protocol. */
export interface ProtocolProblem {
  /** "protocol-error" if Mullion always disconnects a client for it, or else the strict rule. */
  readonly kind: StrictRule | "protocol-error";
  /** The process that made the connection. */
  readonly pid: number;
  /** Such as "wl_surface@3.commit". Undefined if no one request was at fault. */
  readonly request: string | undefined;
  /** The number of the wl_surface that it concerns, as WAYLAND_DEBUG prints it. */
  readonly surface: number | undefined;
  /** What was wrong. */
  readonly message: string;
  /** What the program should do instead. */
  readonly remedy: string;
  /** The compositors that are known to end a client for it. */
  readonly enforcedBy: readonly string[];
}

/** A request or an event of a program's. */
export interface ProtocolMessage {
  /** As `Date.now()` gives it. */
  readonly time: number;
  /** As WAYLAND_DEBUG prints it. */
  readonly text: string;
}

/** True disconnects a client for a strict rule, and "report" only notes it. */
type Strictness = boolean | "report";

const MOST_PROBLEMS = 256;

export class ProtocolWatch {
  readonly #problems = new Map<string, ProtocolProblem>();
  readonly #log: MessageLog | undefined;
  readonly #checks = new Map<number, StrictClient>();
  /** Those that a strict rule has ended. */
  readonly #refused = new WeakMap<Client, ProtocolProblem>();
  #reading: LoggedMessage | undefined;
  #stopReading: (() => void) | undefined;

  /** @param onDisconnect Hears of each problem that a client is disconnected for. */
  constructor(
    private readonly strict: Strictness,
    history: boolean,
    private readonly onDisconnect: (problem: ProtocolProblem) => void,
  ) {
    this.#log = strict || history ? new MessageLog(Boolean(strict)) : undefined;
  }

  get problems(): ProtocolProblem[] {
    this.#read();
    return [...this.#problems.values()];
  }

  get messages(): ProtocolMessage[] {
    return this.#log?.recent().map((message) => ({ time: message[0], text: describeMessage(message) })) ?? [];
  }

  follow(client: Client): void {
    this.#log?.follow(client);
    if (this.strict) this.#check(client);
    client.onDisconnect.add(() => {
      this.#read();
      const problem = this.#refused.get(client) ?? this.#errorOf(client);
      this.#checks.delete(client.handle);
      if (this.#checks.size === 0) this.#stopReading?.();
      if (problem) this.onDisconnect(problem);
    });
  }

  #check(client: Client): void {
    const breach: Breach = (kind, surface, message) => {
      const [, , , target, name] = this.#reading ?? [];
      const request = target && `${target.interface}@${target.id}.${name}`;
      const problem = { kind, pid: client.pid, request, surface, message, ...STRICT_RULES[kind] };
      this.#add(problem);
      if (this.strict !== true || this.#refused.has(client)) return;
      this.#refused.set(client, problem);
      const text = `${request} breaks the strict rule ${kind}: ${message}`;
      client.fail(new ProtocolError(undefined, WlDisplayError.invalidMethod, text));
    };
    if (this.#checks.size === 0) this.#stopReading = client.server.onHandled.add(this.#read);
    this.#checks.set(client.handle, new StrictClient(breach));
  }

  readonly #read = (): void => {
    for (const message of this.#log?.takeUnread() ?? []) {
      this.#reading = message;
      this.#checks.get(message[1])?.read(message);
    }
  };

  #errorOf({ error, pid, handle, failedRequest: request }: Client): ProtocolProblem | undefined {
    if (!error) return undefined;
    const [, id] = /@(\d+)/.exec(request ?? "") ?? [];
    const surface = request?.startsWith("wl_surface@")
      ? Number(id)
      : this.#checks.get(handle)?.surfaceOf(Number(id));
    const remedy = lacksDescriptors(error)
      ? DESCRIPTOR_REMEDY
      : "Correct the request. Run the program with WAYLAND_DEBUG=1 to see what led up to it.";
    return this.#add({
      kind: "protocol-error",
      pid,
      request,
      surface,
      message: error,
      remedy,
      enforcedBy: ["Mullion"],
    });
  }

  /** Each kind is kept once for each surface. */
  #add(problem: ProtocolProblem): ProtocolProblem {
    const key = `${problem.pid} ${problem.kind} ${problem.surface}`;
    if (this.#problems.size < MOST_PROBLEMS && !this.#problems.has(key)) this.#problems.set(key, problem);
    return problem;
  }
}
