// The control socket of `mullion run --control`.
import { once } from "node:events";
import { lstatSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { join, resolve } from "node:path";
import { type App, FileError } from "../../index.js";
import { controlMethods } from "./methods.js";
import { type RpcMethod, RpcServer } from "./rpc-server.js";

export class ControlSocket {
  /** Requests wait until this is called. */
  serve: (app: App) => void = () => {};
  readonly #methods: Map<string, RpcMethod>;
  #server: RpcServer | undefined;

  /** With no path, it listens once `prepare` has been given the command's private folder. */
  static async open(path: string | undefined, quit: () => void): Promise<ControlSocket> {
    const socket = new ControlSocket(quit);
    if (path === undefined) return socket;
    await clear(resolve(path));
    socket.#server = new RpcServer(resolve(path), socket.#methods);
    await socket.#server.listening();
    return socket;
  }

  private constructor(quit: () => void) {
    const app = new Promise<App>((resolve) => {
      this.serve = resolve;
    });
    this.#methods = controlMethods(app, quit);
  }

  /** The requests that have no answer yet. */
  get pending(): string[] {
    return this.#server?.pending ?? [];
  }

  readonly prepare = (folder: string): Record<string, string> => {
    this.#server ??= new RpcServer(join(folder, "control"), this.#methods);
    return { MULLION_CONTROL: this.#server.path };
  };

  async close(): Promise<void> {
    await this.#server?.close();
  }
}

/** Removes the socket that a killed run has left, and nothing else. */
async function clear(path: string): Promise<void> {
  let isSocket: boolean;
  try {
    isSocket = lstatSync(path).isSocket();
  } catch {
    return;
  }
  if (!isSocket) {
    throw new FileError(
      `--control would replace ${path}, which is not a socket. Name another path, or put -- before the command.`,
    );
  }
  const probe = connect(path);
  const isStale = await once(probe, "connect").then(
    () => false,
    (error) => error.code === "ECONNREFUSED",
  );
  probe.destroy();
  if (!isStale) throw new FileError(`Something else is listening at ${path}. Give --control another path.`);
  rmSync(path, { force: true });
}
