import { HostError } from "../../../errors.js";
import { Listeners } from "../../../listeners.js";
import { answerOf } from "../answer.js";
import type {
  EglDisplay,
  Host,
  HostKeyboard,
  HostWindow,
  HostWindowListener,
  HostWindowOptions,
} from "../host.js";
import { HostConnection } from "./connection.js";
import { Globals } from "./globals.js";
import { WaylandSeat } from "./seat.js";
import type { WaylandTextInput } from "./text-input.js";
import { WaylandWindow } from "./wayland-window.js";

export class WaylandHost implements Host {
  readonly name = "wayland";
  readonly keyboard: HostKeyboard;
  readonly inputMethod: WaylandTextInput;
  readonly selections: Host["selections"];
  readonly onLost = new Listeners<[HostError]>();

  /** Takes one round trip, and a second where the host can name its device. */
  static async open(name: string, env: NodeJS.ProcessEnv): Promise<WaylandHost> {
    const connection = HostConnection.connect(name, env);
    const roundTrip = (): Promise<void> =>
      answerOf(connection, `the compositor at "${name}"`, (done) => connection.roundTrip(done));
    try {
      await roundTrip();
      const globals = new Globals(connection, env);
      const host = new WaylandHost(name, globals, new WaylandSeat(globals, env));
      if (globals.dmabuf) await roundTrip();
      return host;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  private constructor(
    name: string,
    private readonly globals: Globals,
    private readonly seat: WaylandSeat,
  ) {
    this.keyboard = seat.keyboardSettings;
    this.inputMethod = seat.textInput;
    this.selections = { clipboard: seat.clipboard, primary: seat.primary };
    globals.connection.onLost.add((cause) => {
      const what = cause.code === undefined ? "went away" : `disconnected us (${cause.message})`;
      this.onLost.emit(new HostError(`The Wayland compositor at "${name}" ${what}.`, { cause }));
    });
  }

  get eglDisplay(): EglDisplay {
    const { connection } = this.globals;
    connection.shareWithDriver();
    return { platform: "wayland", display: connection.display.address };
  }

  get device(): string | undefined {
    return this.globals.dmabuf?.device;
  }

  async createWindow(options: HostWindowOptions, listener: HostWindowListener): Promise<HostWindow> {
    if (this.globals.connection.error)
      throw new HostError("The connection to the Wayland compositor has ended.");
    return WaylandWindow.open(this.globals, this.seat, options, listener);
  }

  close(): void {
    this.globals.connection.close();
  }
}
