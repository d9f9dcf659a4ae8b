// The two private buses of a program: a session bus, on which it asks for the other, and the accessibility bus.
import { once } from "node:events";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Budget } from "../../../budget.js";
import { lacksDescriptors, messageOf, SetupError } from "../../../errors.js";
import {
  BUS_DAEMON,
  BusConnection,
  type BusService,
  LARGEST_BUS_MESSAGE,
  REGISTRY,
} from "../../accessibility/bus-connection.js";
import { Finder } from "../../accessibility/finder.js";
import type { ProgramScreen } from "../../accessibility/screen.js";
import type { Environment } from "./environment.js";
import { createPrivateFolder } from "./private-folder.js";
import { Program } from "./program.js";

export type RunningBuses = ProgramBuses & { finderFor(screen: ProgramScreen): Finder };

const REMEDY = "Install the packages dbus-daemon and at-spi2-core.";
const LIMITS = {
  max_message_size: LARGEST_BUS_MESSAGE,
  max_incoming_bytes: 4 * LARGEST_BUS_MESSAGE,
  max_outgoing_bytes: 4 * LARGEST_BUS_MESSAGE,
  max_completed_connections: 256,
  max_replies_per_connection: 8192,
  max_match_rules_per_connection: 4096,
};

/** Each daemon runs under the reaper, as a program does, and its program pays for what comes over the buses. */
export class ProgramBuses {
  /** What leads a program to these buses, and away from the desktop's. */
  readonly env: Environment;
  /** It goes when a daemon ends. */
  readonly #folder: string;
  readonly #daemons: Program[] = [];
  readonly #connections: BusConnection[] = [];
  #closed = false;

  static async start(env: Environment, budget: Budget, givenUp: AbortSignal): Promise<RunningBuses> {
    const buses = new ProgramBuses(env, budget);
    givenUp.addEventListener("abort", () => buses.close());
    try {
      const bus = await buses.#start();
      givenUp.throwIfAborted();
      return Object.assign(buses, { finderFor: (screen: ProgramScreen) => new Finder(screen, bus) });
    } catch (error) {
      await buses.close();
      throw error;
    }
  }

  private constructor(
    private readonly outerEnv: Environment,
    private readonly budget: Budget,
  ) {
    this.#folder = createPrivateFolder(outerEnv);
    this.env = {
      DBUS_SESSION_BUS_ADDRESS: this.#addressOf("session"),
      // Qt 6.4 stays silent if it is given the address this way.
      AT_SPI_BUS_ADDRESS: undefined,
      NO_AT_BRIDGE: undefined,
      GTK_A11Y: undefined,
      ACCESSIBILITY_ENABLED: "1",
      GNOME_ACCESSIBILITY: "1",
    };
  }

  /** Resolves with our connection to the accessibility bus. */
  async #start(): Promise<BusConnection> {
    const services = `<servicedir>${escapeXml(serviceFolder(this.outerEnv))}</servicedir>`;
    // The session bus starts no services: portals and dconf would reach the user's own desktop and files.
    const [session, accessibility] = await Promise.all([
      this.#startBus("session", "", launcherService(this.#addressOf("accessibility"))),
      this.#startBus("accessibility", services),
    ]);
    const byName = { ...BUS_DAEMON, signature: "su" };
    const [, registry] = await Promise.all([
      session.call({ ...byName, member: "RequestName", body: ["org.a11y.Bus", 0] }),
      accessibility.call({ ...byName, member: "StartServiceByName", body: [REGISTRY, 0] }),
    ]);
    if (registry.errorName)
      throw new SetupError(`The accessibility registry did not start: ${registry.body?.[0]}. ${REMEDY}`);
    return accessibility;
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const connection of this.#connections) connection.close();
    for (const daemon of this.#daemons) daemon.stop();
    await Promise.all(this.#daemons.map(({ ended }) => ended));
    rmSync(this.#folder, { recursive: true, force: true });
  }

  async #startBus(type: string, more: string, service?: BusService): Promise<BusConnection> {
    const folder = this.#folder;
    const file = join(folder, `${type}.conf`);
    writeFileSync(file, configuration(type, this.#addressOf(type), more));
    const env = {
      ...this.outerEnv,
      ...this.env,
      AT_SPI_BUS_ADDRESS: this.#addressOf("accessibility"),
      DISPLAY: undefined,
      WAYLAND_DISPLAY: undefined,
    };
    const args = [`--config-file=${file}`, "--nofork", "--print-address"];
    const daemon = new Program("dbus-daemon", args, { env, cwd: folder, stdio: "pipe", folder });
    this.#daemons.push(daemon);
    daemon.stderr?.resume();
    try {
      await daemon.started;
      const listening = daemon.stdout && once(daemon.stdout, "data");
      if (!(await Promise.race([listening, daemon.ended.then(() => false)])))
        throw new Error(`dbus-daemon ended: ${daemon.lastErrors}`);
    } catch (cause) {
      if (lacksDescriptors(cause)) throw cause;
      throw new SetupError(`There is no bus for accessibility. ${messageOf(cause)} ${REMEDY}`, { cause });
    }
    const connection = await BusConnection.open(join(folder, type), this.budget, service);
    this.#connections.push(connection);
    if (this.#closed) connection.close();
    return connection;
  }

  #addressOf(type: string): string {
    const bytes = Buffer.from(join(this.#folder, type)).toString("latin1");
    const escaped = bytes.replace(/[^\w/.-]/g, (byte) => `%${Buffer.from(byte, "latin1").toString("hex")}`);
    return `unix:path=${escaped}`;
  }
}

/** What toolkits ask of at-spi-bus-launcher. That program itself would change the user's settings. */
function launcherService(address: string): BusService {
  const status = { IsEnabled: true, ScreenReaderEnabled: false };
  return ({ member, body }) => {
    if (member === "GetAddress") return { signature: "s", body: [address] };
    const properties = Object.entries(status).map(([name, value]) => [name, ["b", value]] as const);
    if (member === "GetAll") return { signature: "a{sv}", body: [properties] };
    const [, value] = properties.find(([name]) => name === body?.[1]) ?? [];
    return member === "Get" && value ? { signature: "v", body: [value] } : undefined;
  };
}

function serviceFolder(env: Environment): string {
  const roots = [...(env.XDG_DATA_DIRS?.split(":") ?? []), "/usr/local/share", "/usr/share"];
  const folders = roots.map((root) => join(root, "dbus-1/accessibility-services"));
  const found = folders.find((folder) => existsSync(join(folder, `${REGISTRY}.service`)));
  if (found) return found;
  throw new SetupError(`The accessibility registry (${REGISTRY}.service) was not found. ${REMEDY}`);
}

function configuration(type: string, address: string, more: string): string {
  const limits = Object.entries(LIMITS).map(([name, value]) => `<limit name="${name}">${value}</limit>`);
  return `<busconfig>
    <type>${type}</type><listen>${address}</listen><auth>EXTERNAL</auth>${more}${limits.join("")}
    <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
  </busconfig>`;
}

function escapeXml(text: string): string {
  return text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
}
