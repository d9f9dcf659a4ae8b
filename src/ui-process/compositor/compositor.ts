import { Budget } from "../../budget.js";
import { Listeners } from "../../listeners.js";
import { WlCompositor, type WlSurface } from "../../wayland/generated/server.js";
import { WaylandServer } from "../../wayland/server.js";
import type { Client } from "../../wayland/server-client.js";
import { addSubject, deliverNotices, forgetSubject } from "../buffers/frame-loop.js";
import type { ClientOutputs } from "./client-outputs.js";
import { addFractionalScale } from "./fractional-scale.js";
import { OutputLayout } from "./output-layout.js";
import { addPresentationTime } from "./presentation-time.js";
import { RegionBuilder } from "./region.js";
import { addShm } from "./shm.js";
import { addSinglePixelBuffer } from "./single-pixel-buffer.js";
import { addSubcompositor } from "./subsurface.js";
import { Surface } from "./surface.js";
import { Transactions } from "./transactions.js";
import { setUrgencies } from "./urgencies.js";
import { addViewporter } from "./viewporter.js";
import { addXdgOutput } from "./xdg-output.js";

/** What a client sees that has no view of its own, such as a web process. */
const NOMINAL_MODE = { width: 800, height: 600, scale: 1, refreshInterval: 1000 / 60 };

interface ClientState {
  readonly outputs: ClientOutputs;
  readonly transactions: Transactions;
}

/** The embedded Wayland compositor: surfaces and their buffers. Shells, the seat and views build on it. */
export class Compositor {
  readonly server = new WaylandServer();
  readonly onSurface = new Listeners<[Surface]>();
  /** Whether buffers may go to a host, which makes it worth sealing clients' pools. */
  sealsPools = false;
  readonly #id = addSubject({ hear: () => this.server.flush() });
  readonly #nominalOutputs: OutputLayout;
  readonly #clients = new WeakMap<Client, ClientState>();

  constructor() {
    this.server.onFrameNotices.add(deliverNotices);
    this.server.addGlobal(WlCompositor, (compositor) =>
      compositor.implement({
        createSurface: (resource) => this.#createSurface(resource),
        createRegion: (resource) => resource.implement(new RegionBuilder(resource)),
      }),
    );
    setUrgencies(this.server);
    addShm(this);
    addSubcompositor(this);
    addViewporter(this);
    this.#nominalOutputs = new OutputLayout(this.server, NOMINAL_MODE);
    addXdgOutput(this);
    addFractionalScale(this);
    addSinglePixelBuffer(this);
    addPresentationTime(this);
  }

  /** Serves a connected socket, and takes its descriptor. */
  addClient(fd: number, budget: Budget = new Budget(), layout: OutputLayout = this.#nominalOutputs): Client {
    const client = this.server.addClient(fd, budget);
    this.#clients.set(client, { outputs: layout.admit(client), transactions: new Transactions(budget) });
    return client;
  }

  outputsOf(client: Client): ClientOutputs {
    return this.#stateOf(client).outputs;
  }

  close(): void {
    this.server.close();
    forgetSubject(this.#id);
  }

  #stateOf(client: Client): ClientState {
    const state = this.#clients.get(client);
    if (!state) throw new Error("The client was not added through Compositor.addClient.");
    return state;
  }

  #createSurface(resource: WlSurface): void {
    const { budget } = resource.client;
    const { transactions } = this.#stateOf(resource.client);
    budget.take("surfaces");
    resource.onDispose(() => budget.giveBack("surfaces"));
    this.onSurface.emit(new Surface(resource, transactions, this.#id));
  }
}
