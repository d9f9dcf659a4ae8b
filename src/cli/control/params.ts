import { invalid } from "../../check.js";
import { InvalidArgumentError, type WaitOptions } from "../../index.js";
import type { RpcParams } from "./rpc-server.js";

/** A request that waits holds one of the socket's few connections. */
const LONGEST_WAIT_MS = 3_600_000;

/** A request's parameters. Each is checked for its type as it is read, and the library checks its value. */
export class Params {
  readonly wait: WaitOptions;

  constructor(
    private readonly values: RpcParams,
    known: readonly string[],
    signal: AbortSignal,
  ) {
    const names = [...known, "timeout"];
    const unknown = Object.keys(values).find((name) => !names.includes(name));
    if (unknown !== undefined) throw invalid("A parameter", `one of ${names.join(", ")}`, unknown);
    const timeout = this.number("timeout");
    if (timeout !== undefined && timeout > LONGEST_WAIT_MS)
      throw invalid("timeout", "at most an hour", timeout);
    this.wait = { signal, timeout };
  }

  /** Null counts as left out, which is how most languages write that. */
  value(name: string): unknown {
    return this.values[name] ?? undefined;
  }

  string(name: string): string | undefined {
    const value = this.value(name);
    if (value === undefined || typeof value === "string") return value;
    throw invalid(name, "a string", value);
  }

  number(name: string): number | undefined {
    const value = this.value(name);
    if (value === undefined || typeof value === "number") return value;
    throw invalid(name, "a number", value);
  }

  boolean(name: string): boolean | undefined {
    const value = this.value(name);
    if (value === undefined || typeof value === "boolean") return value;
    throw invalid(name, "true or false", value);
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.value(name);
    const choice = choices.find((each) => each === value);
    if (choice === value) return choice;
    throw invalid(name, `one of ${choices.join(", ")}`, value);
  }
}

export function missing(what: string): never {
  throw new InvalidArgumentError(`This request needs ${what}.`);
}
