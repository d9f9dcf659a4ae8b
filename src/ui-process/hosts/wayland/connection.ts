import { isAbsolute, join } from "node:path";
import { HostError, messageOf } from "../../../errors.js";
import { Listeners } from "../../../listeners.js";
import { ClientConnection } from "../../../wayland/client-connection.js";

/** Our connection to the host compositor. */
export class HostConnection extends ClientConnection {
  /** The connection broke or was closed. */
  readonly onEnd = new Listeners<[reason: "lost" | "closed"]>();

  /** `name` is the value of WAYLAND_DISPLAY. */
  static connect(name: string, env: NodeJS.ProcessEnv): HostConnection {
    if (!isAbsolute(name) && !env.XDG_RUNTIME_DIR) {
      throw new HostError(`WAYLAND_DISPLAY "${name}" is not a full path, and XDG_RUNTIME_DIR is not set`);
    }
    const path = isAbsolute(name) ? name : join(env.XDG_RUNTIME_DIR ?? "", name);
    try {
      return new HostConnection(path);
    } catch (cause) {
      throw new HostError(`no compositor answers at ${path} (${messageOf(cause)})`, { cause });
    }
  }

  private constructor(path: string) {
    super(path, { hasSinks: true });
    this.onLost.add(() => this.onEnd.emit("lost"));
  }

  /** Calls back when the host has handled every request so far, or never if the connection ends. */
  roundTrip(done: () => void): void {
    this.display.sync().listen({ done });
  }

  override close(): void {
    if (!this.error) this.onEnd.emit("closed");
    super.close();
  }
}
